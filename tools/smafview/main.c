/* smafview: plays files in a window, or shows the daemon's framebuffer. */
#include <getopt.h>
#include <stdlib.h>

#include "common/cli.h"
#include "common/input.h"
#include "tools/smafview/view.h"

#define RUNNING (-1) /* in place of an exit status */
#define MAX_SCALE 16

static const char help[] =
    "Usage: smafview [OPTION]... [FILE|FOLDER]...\n"
    "Plays files in a window, with their graphics or a live picture of their channels.\n"
    "With no file, it shows the graphics of whatever smafd plays.\n\n"
    "  -l, --loops N       play each file N times, or \"forever\"\n"
    "  -x, --scale N       open the window at N times the picture's size, 1 to 16\n"
    "  -f, --fullscreen    fill the screen\n"
    "  -D, --device NAME   play to this sound device, as smafd --device does\n"
    "  -s, --socket PATH   use the daemon at this socket\n"
    "  -e, --error-dialog  show a failure in a dialog, for when there is no terminal\n"
    "      --encoding NAME the encoding of titles, where a file does not tell it truly\n"
    "  -h, --help          show this help\n"
    "  -V, --version       show the version\n\n"
    "Keys: Space pause, Left/Right seek, N next, B back, F full screen, Q quit";

static const struct option long_options[] = {
    {"loops", required_argument, NULL, 'l'},
    {"scale", required_argument, NULL, 'x'},
    {"fullscreen", no_argument, NULL, 'f'},
    {"device", required_argument, NULL, 'D'},
    {"socket", required_argument, NULL, 's'},
    {"error-dialog", no_argument, NULL, 'e'},
    {"encoding", required_argument, NULL, INPUT_ENCODING_OPTION},
    {"help", no_argument, NULL, 'h'},
    {"version", no_argument, NULL, 'V'},
    {0},
};

static int take_option(struct view_options *options, int option, char **argv)
{
    switch (option) {
    case 'l':
        options->has_loops = true;
        return cli_parse_loops(optarg, &options->loops) ? RUNNING : EXIT_USAGE;
    case 'x':
        return cli_parse_integer("--scale", optarg, 1, MAX_SCALE, &options->scale) ? RUNNING
                                                                                   : EXIT_USAGE;
    case 'f':
        options->is_fullscreen = true;
        return RUNNING;
    case 'D':
        options->device = optarg;
        return RUNNING;
    case 's':
        options->socket = optarg;
        return RUNNING;
    case 'e':
        options->has_error_dialog = true;
        return RUNNING;
    case 'h':
        puts(help);
        return EXIT_SUCCESS;
    case 'V':
        return cli_version();
    default:
        return input_take_option(option, argv) ? RUNNING : EXIT_USAGE;
    }
}

static int run(int argc, char **argv)
{
    struct view_options options = {.loops = 1};

    for (int option;
         (option = getopt_long(argc, argv, ":l:x:fD:s:ehV", long_options, NULL)) != -1;) {
        int status = take_option(&options, option, argv);
        if (status != RUNNING)
            return status;
    }
    if (optind == argc && (options.has_loops || options.device))
        return cli_usage_error("%s needs a file", options.device ? "--device" : "--loops");
    if (options.device && options.socket)
        return cli_usage_error("a running daemon has its own device; give --device or --socket");
    return view_run(&options, argv + optind, argc - optind);
}

int main(int argc, char **argv)
{
    return cli_finish(run(argc, argv));
}
