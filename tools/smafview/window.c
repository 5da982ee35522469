#include "tools/smafview/window.h"

#include <stdio.h>

#include "base/text.h"
#include "common/cli.h"

#define COMFORTABLE_SIDE 512

static bool fail(const char *what)
{
    cli_error("cannot %s: %s", what, SDL_GetError());
    return false;
}

/* Where there is no display SDL falls back on a driver that shows nothing. */
static bool is_invisible(void)
{
    const char *driver = SDL_GetCurrentVideoDriver();
    return !SDL_GetHint(SDL_HINT_VIDEODRIVER) &&
           (strcmp(driver, "offscreen") == 0 || strcmp(driver, "dummy") == 0);
}

bool window_open(struct window *window, int scale, bool fullscreen)
{
    *window = (struct window){.scale = scale, .is_fitted = true};
    /* It is a small window that may stay open all day, not a game. */
    SDL_SetHint(SDL_HINT_VIDEO_ALLOW_SCREENSAVER, "1");
    SDL_SetHint(SDL_HINT_VIDEO_X11_NET_WM_BYPASS_COMPOSITOR, "0");
    if (SDL_Init(SDL_INIT_VIDEO) < 0)
        return fail("open a window");
    if (is_invisible()) {
        cli_error("cannot open a window: there is no display");
        return false;
    }

    Uint32 flags = SDL_WINDOW_HIDDEN | SDL_WINDOW_RESIZABLE | SDL_WINDOW_ALLOW_HIGHDPI |
                   (fullscreen ? SDL_WINDOW_FULLSCREEN_DESKTOP : 0);
    window->frame =
        SDL_CreateWindow("smafview", SDL_WINDOWPOS_CENTERED, SDL_WINDOWPOS_CENTERED, 1, 1, flags);
    if (window->frame)
        window->renderer = SDL_CreateRenderer(window->frame, -1, 0);
    return window->renderer || fail("open a window");
}

void window_close(struct window *window)
{
    if (window->renderer)
        SDL_DestroyRenderer(window->renderer);
    if (window->frame)
        SDL_DestroyWindow(window->frame);
    SDL_Quit();
}

void window_set_title(struct window *window, const char *title)
{
    char safe[200], whole[256];
    text_copy_safe(safe, sizeof(safe), title);
    snprintf(whole, sizeof(whole), "%s - smafview", safe);
    SDL_SetWindowTitle(window->frame, whole);
}

static void repaint(struct window *window)
{
    if (!window->texture)
        return;
    SDL_RenderClear(window->renderer);
    if (!window->is_blank)
        SDL_RenderCopy(window->renderer, window->texture, NULL, NULL);
    SDL_RenderPresent(window->renderer);
}

static int scale_of(const struct window *window)
{
    int comfortable = COMFORTABLE_SIDE / MAX(window->width, window->height);
    return window->scale != 0 ? window->scale : MAX(comfortable, 1);
}

/* The first picture opens it in the middle of the screen. Later ones keep its middle in place. */
static void fit_to_picture(struct window *window)
{
    int width = window->width * scale_of(window), height = window->height * scale_of(window);
    int x = SDL_WINDOWPOS_CENTERED, y = SDL_WINDOWPOS_CENTERED;

    if (!(SDL_GetWindowFlags(window->frame) & SDL_WINDOW_HIDDEN)) {
        int old_width, old_height;
        SDL_GetWindowPosition(window->frame, &x, &y);
        SDL_GetWindowSize(window->frame, &old_width, &old_height);
        x += (old_width - width) / 2;
        y += (old_height - height) / 2;
    }
    SDL_SetWindowSize(window->frame, width, height);
    SDL_SetWindowPosition(window->frame, x, y);
}

static bool take_size(struct window *window, int width, int height)
{
    if (window->texture)
        SDL_DestroyTexture(window->texture);
    window->texture = SDL_CreateTexture(window->renderer, SDL_PIXELFORMAT_RGB888,
                                        SDL_TEXTUREACCESS_STREAMING, width, height);
    if (!window->texture)
        return false;
    window->width = width;
    window->height = height;
    if (window->is_fitted)
        fit_to_picture(window);
    SDL_RenderSetLogicalSize(window->renderer, width, height);
    SDL_ShowWindow(window->frame);
    return true;
}

bool window_show(struct window *window, const uint32_t *pixels, int width, int height,
                 size_t stride)
{
    bool is_resized = width != window->width || height != window->height;

    if ((is_resized && !take_size(window, width, height)) ||
        SDL_UpdateTexture(window->texture, NULL, pixels, (int)stride) < 0)
        return fail("show a frame");
    window->is_blank = false;
    repaint(window);
    return true;
}

void window_blank(struct window *window)
{
    window->is_blank = true;
    repaint(window);
}

static void toggle_fullscreen(struct window *window)
{
    bool is_full = SDL_GetWindowFlags(window->frame) & SDL_WINDOW_FULLSCREEN;
    SDL_SetWindowFullscreen(window->frame, is_full ? 0 : SDL_WINDOW_FULLSCREEN_DESKTOP);
}

void window_handle(struct window *window, const SDL_Event *event)
{
    if (event->type == SDL_WINDOWEVENT) {
        if (event->window.event == SDL_WINDOWEVENT_RESIZED && window->texture)
            window->is_fitted = event->window.data1 == window->width * scale_of(window) &&
                                event->window.data2 == window->height * scale_of(window);
        repaint(window);
    }
    SDL_Keycode key = event->type == SDL_KEYDOWN ? event->key.keysym.sym : SDLK_UNKNOWN;
    if (key == SDLK_f || key == SDLK_F11)
        toggle_fullscreen(window);
}
