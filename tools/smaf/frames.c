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
#include "tools/smaf/video.h"

#define FORMAT_NAMES "png, y4m, mp4, webm or gif"

static const char help[] =
    "Usage: smaf frames [OPTION]... FILE -o OUT\n"
    "  or:  smaf frames [OPTION]... FILE|FOLDER... -o FOLDER\n"
    "Draws a file's graphics as 000000.png, 000001.png and so on, or as a video.\n"
    "MP4 and WebM have the sound too. They and GIF need ffmpeg.\n"
    "FILE may be -; with -o - a Y4M video goes to standard output.\n\n"
    "  -o, --output OUT     a .mp4, .webm, .gif or .y4m file, or a folder\n"
    "  -f, --format NAME    " FORMAT_NAMES " (default: by OUT, else png)\n"
    "  -r, --fps N          frames a second, 0.01 to 1000 (default: 25)\n"
    "  -s, --size WxH       the screen, unscaled (default: the file's, else 120x130)\n"
    "  -c, --256-colors     reduce images to the 256 colours of a handset\n"
    "  -F, --font NAME      the font family to prefer for text\n"
    "  -j, --jobs N         draw N files at once (default: one for each processor)\n"
    "  -q, --quiet          show no progress\n" INPUT_ENCODING_HELP
    "  -h, --help           show this help";

struct frames_job {
    struct batch batch;
    const char *format, *font;
    const struct video_format *video; /* NULL for PNG and Y4M */
    bool is_y4m;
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
        job->batch.output = optarg;
        return true;
    case 'f':
        job->format = optarg;
        return true;
    case 'j':
        return batch_parse_jobs(&job->batch, optarg);
    case 'q':
        job->batch.is_quiet = true;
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
        return input_take_option(option, argv);
    }
}

static int draw_document(const struct frames_job *job, const struct batch_item *item,
                         const struct smaf_document *document)
{
    struct smaf_error error;
    struct smaf_graphics *graphics;

    input_report_losses(item->input, document);
    if (smaf_graphics_new(&graphics, document, job->width, job->height, job->flags, job->font,
                          &error) < 0)
        return cli_error("%s: %s", input_name(item->input), error.message);
    for (size_t i = 0; smaf_graphics_warning(graphics, i); i++)
        cli_warning("%s: %s", input_name(item->input), smaf_graphics_warning(graphics, i));

    struct film film = {
        .graphics = graphics,
        .length_ms = MAX(smaf_document_length_ms(document), smaf_graphics_length_ms(graphics)),
        .rate_millihertz = (uint32_t)lround(job->fps * 1000),
        .item = item,
    };
    int status = job->video    ? video_save(job->video, &film, document)
                 : job->is_y4m ? film_save_y4m(&film)
                               : film_save_pngs(&film);
    smaf_graphics_free(graphics);
    return status;
}

static int draw_file(void *job, const struct batch_item *item)
{
    struct smaf_document *document;
    struct smaf_error error;
    int status = BATCH_SKIPPED;

    if (input_load(item->input, &document, &error) < 0)
        return cli_error("%s: %s", input_name(item->input), error.message);
    if (!item->is_from_folder || smaf_document_get(document, SMAF_DOCUMENT_HAS_GRAPHICS))
        status = draw_document(job, item, document);
    smaf_document_free(document);
    return status;
}

/* False if it is not the name of a format of video. */
static bool choose_video(struct frames_job *job, const char *name)
{
    job->is_y4m = strcasecmp(name, "y4m") == 0;
    job->video = video_find_format(name);
    return job->is_y4m || job->video;
}

/* Such a name is surely meant for a video, and not for a folder of pictures. */
static bool is_other_video(const char *extension)
{
    static const char *const others[] = {".mkv", ".avi", ".mov", ".m4v", ".3gp", ".mpg", ".ogv"};

    for (size_t i = 0; i < ARRAY_SIZE(others); i++)
        if (strcasecmp(extension, others[i]) == 0)
            return true;
    return false;
}

static int settle_output(struct frames_job *job, bool is_many)
{
    const char *output = job->batch.output;
    const char *extension = batch_names_folder(output) ? "" : cli_extension_of(output);
    bool names_video = cli_is_dash(output) ? choose_video(job, "y4m")
                                           : *extension && choose_video(job, extension + 1);

    if (job->format && !choose_video(job, job->format) && strcasecmp(job->format, "png") != 0)
        return cli_usage_error("--format must be " FORMAT_NAMES ", not %s", job->format);
    if (!job->format && is_other_video(extension))
        return cli_usage_error("%s: a video must end in .mp4, .webm, .gif or .y4m", output);
    if (is_many && names_video)
        return cli_usage_error("with several files or a folder, -o must name a directory");
    if (cli_is_dash(output) && !job->is_y4m)
        return cli_usage_error("only a Y4M video can go to standard output");
    if (output_refuses_terminal(output))
        return EXIT_USAGE;

    job->batch.extension = job->video ? job->video->extension : job->is_y4m ? ".y4m" : "";
    job->batch.to_folder = is_many || (*job->batch.extension && batch_names_folder(output));
    return !job->video || video_check_ffmpeg(job->video) ? EXIT_SUCCESS : EXIT_FAILURE;
}

int command_frames(int argc, char **argv)
{
    static const struct option options[] = {
        {"output", required_argument, NULL, 'o'},
        {"format", required_argument, NULL, 'f'},
        {"fps", required_argument, NULL, 'r'},
        {"size", required_argument, NULL, 's'},
        {"256-colors", no_argument, NULL, 'c'},
        {"font", required_argument, NULL, 'F'},
        {"jobs", required_argument, NULL, 'j'},
        {"quiet", no_argument, NULL, 'q'},
        {"encoding", required_argument, NULL, INPUT_ENCODING_OPTION},
        {"help", no_argument, NULL, 'h'},
        {0},
    };
    struct frames_job job = {
        .batch = {.kinds = FILE_KIND_SMAF,
                  .run = draw_file,
                  .context = &job,
                  .wanted = "graphics",
                  .verb = "Drawing",
                  .jobs = batch_count_processors()},
        .fps = 25,
        .flags = SMAF_GRAPHICS_FORCE_SIZE,
    };

    for (int option; (option = getopt_long(argc, argv, ":o:f:r:s:cF:j:qh", options, NULL)) != -1;) {
        if (!take_option(&job, option, argv))
            return EXIT_USAGE;
    }
    if (job.wants_help) {
        puts(help);
        return EXIT_SUCCESS;
    }
    if (optind == argc)
        return cli_usage_error("frames needs a file");
    if (!job.batch.output || !job.batch.output[0])
        return cli_usage_error("frames needs -o and a directory or a video file to write to");

    int status = settle_output(&job, batch_is_many(argv + optind, argc - optind));
    return status == EXIT_SUCCESS ? batch_run(&job.batch, argv + optind, argc - optind) : status;
}
