#include "tools/smafview/view.h"

#include <stdlib.h>
#include <string.h>

#include <smaf/framebuffer.h>

#include "common/cli.h"
#include "common/duration.h"
#include "tools/smafview/panel.h"
#include "tools/smafview/watcher.h"
#include "tools/smafview/window.h"

#define RUNNING (-1) /* in place of an exit status */
#define REDRAW_MS 33
#define PAUSED_REDRAW_MS 500 /* another client may resume it */

struct view {
    struct jukebox jukebox; /* its client is NULL if there are no files */
    struct smaf_framebuffer *framebuffer;
    struct window window;
    struct song_panel panel;
    uint64_t redraw_time_ms;
};

static void on_song(void *context)
{
    struct view *view = context;
    struct smaf_document *document = view->jukebox.document;
    bool has_graphics = smaf_document_get(document, SMAF_DOCUMENT_HAS_GRAPHICS);

    window_set_title(&view->window, jukebox_title(&view->jukebox));
    panel_set_song(&view->panel, has_graphics ? NULL : document);
    view->redraw_time_ms = 0;
}

static bool show_panel(struct view *view)
{
    return window_show(&view->window, view->panel.canvas.pixels[0], CANVAS_WIDTH, CANVAS_HEIGHT,
                       sizeof(view->panel.canvas.pixels[0]));
}

static bool draw_panel(struct view *view)
{
    struct jukebox *jukebox = &view->jukebox;
    uint64_t now_ms = duration_now_ms();

    if (!view->panel.document || jukebox->is_over || now_ms < view->redraw_time_ms)
        return true;
    panel_draw(&view->panel, jukebox, jukebox_position_ms(jukebox));
    view->redraw_time_ms = now_ms + (jukebox->is_paused ? PAUSED_REDRAW_MS : REDRAW_MS);
    jukebox_update(jukebox);
    return show_panel(view);
}

static bool take_frame(struct view *view)
{
    const struct smaf_frame *frame;
    int result = smaf_framebuffer_read(view->framebuffer, &frame);

    if (result < 0)
        cli_error("lost the daemon: %s", strerror(-result));
    if (result <= 0 || view->panel.document)
        return result >= 0;
    if (frame->playback_id == 0 && view->window.texture) {
        window_blank(&view->window);
        return true;
    }
    return window_show(&view->window, frame->pixels, (int)frame->width, (int)frame->height,
                       frame->stride);
}

static enum jukebox_action action_of(const SDL_Event *event)
{
    SDL_Keycode key = event->type == SDL_KEYDOWN ? event->key.keysym.sym : SDLK_UNKNOWN;

    switch (key) {
    case SDLK_LEFT:
        return JUKEBOX_REWIND;
    case SDLK_RIGHT:
        return JUKEBOX_FORWARD;
    case SDLK_ESCAPE:
        return JUKEBOX_QUIT;
    default:
        return event->type == SDL_QUIT ? JUKEBOX_QUIT : jukebox_action_of(key);
    }
}

static void ask_for_news(const struct view *view, struct watcher *watcher)
{
    const struct smaf_client *client = view->jukebox.client;
    struct pollfd watched[WATCHED] = {
        {.fd = smaf_framebuffer_fd(view->framebuffer), .events = POLLIN}, {.fd = -1}};

    if (client) {
        watched[1].fd = smaf_client_fd(client);
        watched[1].events = smaf_client_events(client);
    }
    watcher_arm(watcher, watched);
}

static int handle_event(struct view *view, struct watcher *watcher, const SDL_Event *event)
{
    enum jukebox_action action = action_of(event);

    window_handle(&view->window, event);
    if (action != JUKEBOX_NOTHING) {
        jukebox_act(&view->jukebox, action);
        view->redraw_time_ms = 0;
    }
    if (event->type == SDL_USEREVENT) {
        if (view->jukebox.client)
            jukebox_update(&view->jukebox);
        if (!view->jukebox.is_over && !take_frame(view))
            return EXIT_FAILURE;
        ask_for_news(view, watcher);
    }
    if (!draw_panel(view))
        return EXIT_FAILURE;
    return view->jukebox.is_over ? EXIT_SUCCESS : RUNNING;
}

static int wait_ms(const struct view *view)
{
    uint64_t now_ms = duration_now_ms();

    if (!view->panel.document)
        return -1;
    return view->redraw_time_ms > now_ms ? (int)(view->redraw_time_ms - now_ms) : 0;
}

static int handle_events(struct view *view)
{
    struct watcher watcher;
    if (!watcher_start(&watcher))
        return cli_error("cannot wait for frames: %s", SDL_GetError());

    /* The sound starts only now, so that the window misses none of it. */
    int status = handle_event(view, &watcher, &(SDL_Event){.type = SDL_USEREVENT});
    while (status == RUNNING) {
        SDL_Event event;
        int timeout_ms = wait_ms(view);
        if (SDL_WaitEventTimeout(&event, timeout_ms))
            status = handle_event(view, &watcher, &event);
        else if (timeout_ms >= 0)
            status = handle_event(view, &watcher, &(SDL_Event){.type = SDL_FIRSTEVENT});
        else
            status = cli_error("%s", SDL_GetError());
    }
    watcher_stop(&watcher);
    return status;
}

static int show(struct view *view, const struct view_options *options)
{
    struct smaf_error error;
    int status = EXIT_FAILURE;

    if (smaf_framebuffer_open(&view->framebuffer, jukebox_socket(&view->jukebox), &error) < 0)
        return cli_error("%s", error.message);
    private_daemon_hide(&view->jukebox.daemon);
    if (window_open(&view->window, (int)options->scale, options->is_fullscreen))
        status = handle_events(view);
    window_close(&view->window);
    smaf_framebuffer_close(view->framebuffer);
    return status;
}

static void show_error(struct view *view)
{
    SDL_Event event;

    panel_draw_error(&view->panel, cli_last_error());
    if (window_open(&view->window, 1, false) && show_panel(view)) {
        window_set_title(&view->window, "Cannot play");
        while (SDL_WaitEvent(&event) && action_of(&event) != JUKEBOX_QUIT)
            window_handle(&view->window, &event);
    }
    window_close(&view->window);
}

int view_run(const struct view_options *options, char *const *files, int count)
{
    struct view *view = calloc(1, sizeof(*view));
    int status = EXIT_FAILURE;

    if (!view)
        return cli_error("out of memory");
    view->jukebox = (struct jukebox){.socket = options->socket,
                                     .device = options->device,
                                     .loops = options->loops,
                                     .on_song = on_song,
                                     .context = view};
    if (count == 0 || jukebox_open(&view->jukebox, files, count))
        status = show(view, options);
    if (jukebox_close(&view->jukebox) != EXIT_SUCCESS)
        status = EXIT_FAILURE;
    if (status != EXIT_SUCCESS && options->has_error_dialog)
        show_error(view);
    panel_close(&view->panel);
    free(view);
    return status;
}
