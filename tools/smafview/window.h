/* A resizable window that shows pictures with square pixels. Functions report their own failure. */
#pragma once

#include <stdbool.h>

#include <SDL.h>

struct window {
    SDL_Window *frame;
    SDL_Renderer *renderer;
    SDL_Texture *texture;
    int width, height; /* of the texture */
    int scale;         /* of the window's size to the picture's; 0 to choose one */
    bool is_fitted;    /* the user has not resized it, so it follows the picture's size */
    bool is_blank;     /* no playback owns the screen */
};

/* The window is hidden until the first picture, and then opens in the middle of the screen. */
bool window_open(struct window *window, int scale, bool fullscreen);
void window_close(struct window *window);

void window_set_title(struct window *window, const char *title);

/* Pixels are XRGB8888, in rows `stride` bytes apart. */
bool window_show(struct window *window, const uint32_t *pixels, int width, int height,
                 size_t stride);

/* Turns it black, at the size that it has. */
void window_blank(struct window *window);

/* Takes resizes and the keys for full screen. */
void window_handle(struct window *window, const SDL_Event *event);
