/* smaf frames: the command line. */
#include <getopt.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/limits.h"
#include "common/cli.h"
#include "common/input.h"
#include "common/output.h"
#include "tools/smaf/commands.h"
#include "tools/smaf/film.h"

static const char help[] =
    "Usage: smaf frames [OPTION]... FILE -o DIRECTORY\n"
    "  or:  smaf frames [OPTION]... FILE -o OUT.y4m\n"
    "Draws a file's graphics as 000000.png, 000001.png and so on, or as a Y4M video.\n"
    "FILE may be -; with -o - the video goes to standard output.\n\n"
    "  -o, --output OUT  a directory, a .y4m file or -\n"
    "  -r, --fps N       frames a second, 0.01 to 1000 (default: 25)\n"
    "  -s, --size WxH    the screen, unscaled (default: the file's, else 120x130)\n"
    "  -c, --256-colors  reduce images to the 256 colours of a handset\n"
    "  -F, --font NAME   the font family to prefer for text\n"
    "  -h, --help        show this help";

struct frames_job {
    const char *input, *output, *font;
    double fps;
    unsigned width, height, flags;
    bool wants_help;
};

static bool parse_size(struct frames_job *job, char *text)
{
    char *cross = strpbrk(text, "xX");
    if (!cross) {
        cli_usage_error("--size must be like 240x320, not %s", text);
        return false;
    }
    *cross = '\0';
    long width = 0, height = 0;
    bool valid =
        cli_parse_integer("the width in --size", text, 1, LIMIT_SCREEN_SIDE, &width) &&
        cli_parse_integer("the height in --size", cross + 1, 1, LIMIT_SCREEN_SIDE, &height);
    job->width = (unsigned)width;
    job->height = (unsigned)height;
    return valid;
}

static bool take_option(struct frames_job *job, int option, char **argv)
{
    switch (option) {
    case 'o':
        job->output = optarg;
        return true;
    case 'r':
        return cli_parse_number("--fps", optarg, 0.01, 1000, &job->fps);
    case 's':
        return parse_size(job, optarg);
    case 'c':
        job->flags |= SMAF_GRAPHICS_256_COLORS;
        return true;
    case 'F':
        job->font = optarg;
        return true;
    case 'h':
        job->wants_help = true;
        return true;
    default:
        cli_option_error(option, argv);
        return false;
    }
}

static bool names_video(const char *path)
{
    return cli_is_dash(path) || strcasecmp(cli_extension_of(path), ".y4m") == 0;
}

static int write_frames(const struct frames_job *job, const struct smaf_document *document)
{
    struct smaf_error error;
    struct smaf_graphics *graphics;
    if (smaf_graphics_new(&graphics, document, job->width, job->height, job->flags, job->font,
                          &error) < 0)
        return cli_error("%s: %s", input_name(job->input), error.message);
    for (size_t i = 0; smaf_graphics_warning(graphics, i); i++)
        cli_warning("%s: %s", input_name(job->input), smaf_graphics_warning(graphics, i));

    struct film film = {
        .graphics = graphics,
        .length_ms = MAX(smaf_document_length_ms(document), smaf_graphics_length_ms(graphics)),
        .rate_millihertz = (uint32_t)lround(job->fps * 1000),
        .input = job->input,
    };
    int status = names_video(job->output) ? film_write_y4m(&film, job->output)
                                          : film_write_pngs(&film, job->output);
    smaf_graphics_free(graphics);
    return status;
}

int command_frames(int argc, char **argv)
{
    static const struct option options[] = {
        {"output", required_argument, NULL, 'o'},
        {"fps", required_argument, NULL, 'r'},
        {"size", required_argument, NULL, 's'},
        {"256-colors", no_argument, NULL, 'c'},
        {"font", required_argument, NULL, 'F'},
        {"help", no_argument, NULL, 'h'},
        {0},
    };
    struct frames_job job = {.fps = 25, .flags = SMAF_GRAPHICS_FORCE_SIZE};

    for (int option; (option = getopt_long(argc, argv, ":o:r:s:cF:h", options, NULL)) != -1;) {
        if (!take_option(&job, option, argv))
            return EXIT_USAGE;
    }
    if (job.wants_help) {
        puts(help);
        return EXIT_SUCCESS;
    }
    if (argc - optind != 1)
        return cli_usage_error("frames needs one file");
    if (!job.output || !job.output[0])
        return cli_usage_error("frames needs -o and a directory or .y4m file to write to");
    if (output_refuses_terminal(job.output))
        return EXIT_USAGE;

    job.input = argv[optind];
    struct smaf_document *document = input_load_and_report(job.input);
    if (!document)
        return EXIT_FAILURE;
    int status = write_frames(&job, document);
    smaf_document_free(document);
    return status;
}
