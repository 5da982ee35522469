/* smafview: a window onto the daemon's framebuffer. */
#include <getopt.h>
#include <stdlib.h>
#include <string.h>

#include "base/limits.h"
#include "common/cli.h"
#include "common/input.h"
#include "common/reply.h"
#include "tools/smafview/watcher.h"
#include "tools/smafview/window.h"

#define RUNNING (-1) /* in place of an exit status */

static const char help[] =
    "Usage: smafview [OPTION]... [FILE]\n"
    "Shows the graphics of whatever smafd plays. Given a FILE, plays it and ends with it.\n\n"
    "  -l, --loops N      play FILE N times, or \"forever\"\n"
    "  -x, --scale N      open the window at N times the picture's size, 1 to 16\n"
    "  -f, --fullscreen   fill the screen\n"
    "  -s, --socket PATH  the daemon's socket\n"
    "  -h, --help         show this help\n"
    "  -V, --version      show the version\n\n"
    "Keys: F for full screen, Q or Escape to quit.";

struct viewer {
    const char *file, *socket, *loops;
    long scale;
    bool fullscreen;

    struct smaf_framebuffer *framebuffer;
    struct smaf_client *client; /* NULL if there is no file */
    struct window window;
};

static int parse_options(struct viewer *viewer, int argc, char **argv)
{
    static const struct option options[] = {
        {"loops", required_argument, NULL, 'l'},
        {"scale", required_argument, NULL, 'x'},
        {"fullscreen", no_argument, NULL, 'f'},
        {"socket", required_argument, NULL, 's'},
        {"help", no_argument, NULL, 'h'},
        {"version", no_argument, NULL, 'V'},
        {0},
    };
    long loops;
    for (int option; (option = getopt_long(argc, argv, ":l:x:fs:hV", options, NULL)) != -1;) {
        if (option == 'l') {
            viewer->loops = optarg;
            if (strcmp(optarg, "forever") != 0 &&
                !cli_parse_integer("--loops", optarg, 1, LIMIT_LOOPS, &loops))
                return EXIT_USAGE;
        } else if (option == 'x') {
            if (!cli_parse_integer("--scale", optarg, 1, 16, &viewer->scale))
                return EXIT_USAGE;
        } else if (option == 'f') {
            viewer->fullscreen = true;
        } else if (option == 's') {
            viewer->socket = optarg;
        } else if (option == 'h') {
            puts(help);
            return EXIT_SUCCESS;
        } else {
            return option == 'V' ? cli_version() : cli_option_error(option, argv);
        }
    }
    if (argc - optind > 1)
        return cli_usage_error("one file at a time");
    viewer->file = argv[optind];
    return viewer->loops && !viewer->file ? cli_usage_error("--loops needs a file") : RUNNING;
}

static int play(struct viewer *viewer, const struct buffer *content)
{
    struct smaf_error error;
    if (smaf_client_connect(&viewer->client, viewer->socket, &error) < 0)
        return cli_error("%s", error.message);

    const char *const fields[] = {"role", "media", "loops", viewer->loops ? viewer->loops : "1",
                                  NULL};
    int result = smaf_client_play_data(viewer->client, content->data, content->size, fields);
    return result < 0 ? cli_error("cannot reach the daemon: %s", strerror(-result)) : RUNNING;
}

static int take_message(struct viewer *viewer, const struct smaf_message *message)
{
    const char *name = input_name(viewer->file);
    const char *cause = smaf_message_get(message, "message");
    const char *warning = smaf_message_get(message, "warning");
    const char *title = smaf_message_get(message, "title");

    if (strcmp(smaf_message_kind(message), "error") == 0)
        return cli_error("%s: %s", name, cause ? cause : "the daemon refuses it");
    if (strcmp(smaf_message_kind(message), "ok") == 0)
        window_set_title(&viewer->window, title && *title ? title : basename(name));
    if (warning)
        cli_warning("%s: %s", name, warning);
    if (!reply_has(message, "type", "ended"))
        return RUNNING;
    if (reply_has(message, "reason", "finished") || reply_has(message, "reason", "stopped"))
        return EXIT_SUCCESS;
    cause = cause ? cause : smaf_message_get(message, "reason");
    return cli_error("%s: ended early: %s", name, cause ? cause : "");
}

static int take_news(struct viewer *viewer)
{
    const struct smaf_message *message;
    int result = 0;
    while (viewer->client && (result = smaf_client_receive(viewer->client, &message, 0)) > 0) {
        int status = take_message(viewer, message);
        if (status != RUNNING)
            return status;
    }

    const struct smaf_frame *frame = NULL;
    if (result == 0)
        result = smaf_framebuffer_read(viewer->framebuffer, &frame);
    if (result < 0)
        return cli_error("lost the daemon: %s", strerror(-result));
    return !frame || window_show(&viewer->window, frame) ? RUNNING : EXIT_FAILURE;
}

static void ask_for_news(const struct viewer *viewer, struct watcher *watcher)
{
    struct pollfd watched[WATCHED] = {
        {.fd = smaf_framebuffer_fd(viewer->framebuffer), .events = POLLIN}, {.fd = -1}};
    if (viewer->client) {
        watched[1].fd = smaf_client_fd(viewer->client);
        watched[1].events = smaf_client_events(viewer->client);
    }
    watcher_arm(watcher, watched);
}

static int handle_events(struct viewer *viewer)
{
    struct watcher watcher;
    if (!watcher_start(&watcher))
        return cli_error("cannot wait for frames: %s", SDL_GetError());
    ask_for_news(viewer, &watcher);

    int status = RUNNING;
    for (SDL_Event event; status == RUNNING;) {
        if (!SDL_WaitEvent(&event)) {
            status = cli_error("%s", SDL_GetError());
        } else if (event.type != SDL_USEREVENT) {
            status = window_handle(&viewer->window, &event) ? RUNNING : EXIT_SUCCESS;
        } else if ((status = take_news(viewer)) == RUNNING) {
            ask_for_news(viewer, &watcher);
        }
    }
    watcher_stop(&watcher);
    return status;
}

/* The sound starts last, so that the window misses none of it. */
static int view(struct viewer *viewer, const struct buffer *content)
{
    struct smaf_error error;
    if (smaf_framebuffer_open(&viewer->framebuffer, viewer->socket, &error) < 0)
        return cli_error("%s", error.message);

    int status = EXIT_FAILURE;
    if (window_open(&viewer->window, (int)viewer->scale, viewer->fullscreen))
        status = viewer->file ? play(viewer, content) : RUNNING;
    if (status == RUNNING)
        status = handle_events(viewer);

    smaf_client_free(viewer->client);
    window_close(&viewer->window);
    smaf_framebuffer_close(viewer->framebuffer);
    return status;
}

int main(int argc, char **argv)
{
    struct viewer viewer = {0};
    struct buffer content = {0};
    struct smaf_error error;

    int status = parse_options(&viewer, argc, argv);
    if (status == RUNNING && viewer.file &&
        input_read(viewer.file, LIMIT_FILE_BYTES, &content, &error) < 0)
        status = cli_error("%s: %s", input_name(viewer.file), error.message);
    if (status == RUNNING)
        status = view(&viewer, &content);
    buffer_free(&content);
    return cli_finish(status);
}
