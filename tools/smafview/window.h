/* A resizable window that shows frames with square pixels. Functions report their own failure. */
#pragma once

#include <stdbool.h>

#include <SDL.h>

#include <smaf/framebuffer.h>

struct window {
    SDL_Window *frame;
    SDL_Renderer *renderer;
    SDL_Texture *texture;
    int width, height; /* of the texture */
    int scale;         /* of the window's size to the picture's; 0 to choose one */
    bool is_fitted;    /* the user has not resized it, so it follows the picture's size */
    bool is_blank;     /* no playback owns the screen */
};

/* The window is hidden until the first frame. */
bool window_open(struct window *window, int scale, bool fullscreen);
void window_close(struct window *window);

void window_set_title(struct window *window, const char *title);

bool window_show(struct window *window, const struct smaf_frame *frame);

/* False if the user closes the window. */
bool window_handle(struct window *window, const SDL_Event *event);
