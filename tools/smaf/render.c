/* smaf render: the command line, and which file goes where. */
#include <errno.h>
#include <getopt.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/limits.h"
#include "common/cli.h"
#include "common/input.h"
#include "common/output.h"
#include "tools/smaf/commands.h"
#include "tools/smaf/mixdown.h"

#define MIN_RATE_HZ 4000
#define MAX_RATE_HZ 192000
#define MAX_SECONDS 1e9
#define CLEAR_LINE "\r\033[K"

static const char help[] =
    "Usage: smaf render [OPTION]... FILE -o OUT\n"
    "  or:  smaf render [OPTION]... FILE... -o DIRECTORY\n"
    "Plays SMAF or MIDI files into 16-bit stereo sound files. FILE and OUT may be -.\n\n"
    "  -o, --output OUT     a .wav, .flac or .ogg file, or a directory\n"
    "  -f, --format NAME    wav, flac or ogg (default: by OUT's extension, else wav)\n"
    "  -r, --rate HZ        the sample rate, 4000 to 192000 (default: 48000)\n"
    "  -l, --loops N        play N times with no gap; 0 goes on until --max-seconds\n"
    "  -t, --max-seconds N  stop after N seconds\n"
    "  -b, --bank FILE      lay a Yamaha .vm3 voice bank over the built-in one\n"
    "  -q, --quiet          show no progress\n"
    "  -h, --help           show this help";

struct render_job {
    struct mixdown mixdown;
    const char *output, *format, *bank_path;
    bool quiet, wants_help;
    bool to_directory;
    char **inputs;
    int count, current;
};

static bool take_option(struct render_job *job, int option, char **argv)
{
    long number = 0;
    bool valid = true;

    switch (option) {
    case 'o':
        job->output = optarg;
        break;
    case 'f':
        job->format = optarg;
        break;
    case 'r':
        valid = cli_parse_integer("--rate", optarg, MIN_RATE_HZ, MAX_RATE_HZ, &number);
        job->mixdown.rate_hz = (uint32_t)number;
        break;
    case 'l':
        valid = cli_parse_integer("--loops", optarg, 0, LIMIT_LOOPS, &number);
        job->mixdown.loops = (unsigned)number;
        break;
    case 't':
        return cli_parse_number("--max-seconds", optarg, 0, MAX_SECONDS, &job->mixdown.max_seconds);
    case 'b':
        job->bank_path = optarg;
        break;
    case 'q':
        job->quiet = true;
        break;
    case 'h':
        job->wants_help = true;
        break;
    default:
        cli_option_error(option, argv);
        return false;
    }
    return valid;
}

static bool names_directory(const char *path)
{
    struct stat status;

    if (cli_is_dash(path))
        return false;
    return basename(path)[0] == '\0' || (stat(path, &status) == 0 && S_ISDIR(status.st_mode));
}

static int settle_output(struct render_job *job)
{
    enum sound_format *format = &job->mixdown.format;
    const char *extension = cli_extension_of(job->output);

    job->to_directory = names_directory(job->output);
    bool has_extension = !job->to_directory && extension[0];
    bool known = has_extension && sound_format_parse(extension + 1, format);

    if (job->count > 1 && (known || cli_is_dash(job->output)))
        return cli_usage_error("with several files, -o must name a directory");
    job->to_directory |= job->count > 1;

    if (job->format && !sound_format_parse(job->format, format))
        return cli_usage_error("--format must be wav, flac or ogg, not %s", job->format);
    if (!job->format && !job->to_directory && has_extension && !known)
        return cli_usage_error("%s does not end in .wav, .flac or .ogg; rename it or give --format",
                               job->output);
    if (output_refuses_terminal(job->output))
        return EXIT_USAGE;
    return EXIT_SUCCESS;
}

static void show_progress(void *context, unsigned percent)
{
    const struct render_job *job = context;

    fprintf(stderr, CLEAR_LINE "Rendering %d of %d: %u%%", job->current + 1, job->count, percent);
}

static bool same_stem(const char *first, const char *second)
{
    size_t length = (size_t)(cli_extension_of(first) - basename(first));

    return length == (size_t)(cli_extension_of(second) - basename(second)) &&
           memcmp(basename(first), basename(second), length) == 0;
}

/* Reports why the current file may not be written to `path`, if it may not. */
static bool would_lose_data(const struct render_job *job, const char *path)
{
    const char *input = job->inputs[job->current];
    bool exists = cli_is_dash(path) || access(path, F_OK) == 0;
    bool is_input = exists && job->bank_path && output_is_input(path, job->bank_path);

    for (int i = 0; exists && !is_input && i < job->count; i++)
        is_input = output_is_input(path, job->inputs[i]);
    if (is_input) {
        cli_error("%s: will not write over an input file", output_name(path));
        return true;
    }
    for (int i = 0; exists && i < job->current; i++) {
        if (same_stem(input, job->inputs[i])) {
            cli_error("%s: skipped, because %s also goes to %s", input, job->inputs[i], path);
            return true;
        }
    }
    return false;
}

static int render_to(const struct render_job *job, const char *path)
{
    struct smaf_error error;

    if (would_lose_data(job, path))
        return EXIT_FAILURE;
    struct smaf_document *document = input_load_and_report(job->inputs[job->current]);
    if (!document)
        return EXIT_FAILURE;

    int result = mixdown_write(&job->mixdown, document, path, &error);
    smaf_document_free(document);
    if (job->mixdown.progress)
        fputs(CLEAR_LINE, stderr);
    return result < 0 ? cli_error("%s: %s", output_name(path), error.message) : EXIT_SUCCESS;
}

static int render_into_directory(const struct render_job *job)
{
    const char *input = job->inputs[job->current];
    const char *name = cli_is_dash(input) ? "stdin" : basename(input);
    char *path = NULL;

    if (asprintf(&path, "%s%s%.*s.%s", job->output, basename(job->output)[0] ? "/" : "",
                 (int)(cli_extension_of(name) - name), name,
                 sound_format_name(job->mixdown.format)) < 0)
        return cli_error("%s", strerror(ENOMEM));

    int status = render_to(job, path);
    if (status == EXIT_SUCCESS && job->count > 1 && !job->quiet && !job->mixdown.progress) {
        fprintf(stderr, "[%d/%d] ", job->current + 1, job->count);
        cli_print_safe(stderr, path);
        fputc('\n', stderr);
    }
    free(path);
    return status;
}

static int render_all(struct render_job *job)
{
    int failures = 0;

    if (!job->quiet && isatty(STDERR_FILENO)) {
        job->mixdown.progress = show_progress;
        job->mixdown.context = job;
    }
    if (!job->to_directory)
        return render_to(job, job->output);

    if (mkdir(job->output, ACCESSPERMS) < 0 && !(errno == EEXIST && names_directory(job->output)))
        return cli_error("%s: cannot make the directory: %s", job->output, strerror(errno));
    for (; job->current < job->count; job->current++)
        failures += render_into_directory(job) != EXIT_SUCCESS;
    if (failures > 0 && job->count > 1)
        cli_error("%d of %d files failed", failures, job->count);
    return failures > 0 ? EXIT_FAILURE : EXIT_SUCCESS;
}

static int render_with_bank(struct render_job *job)
{
    struct smaf_bank *bank = NULL;

    if (job->bank_path) {
        bank = input_load_bank_and_report(job->bank_path);
        if (!bank)
            return EXIT_FAILURE;
    }
    job->mixdown.bank = bank;
    int status = render_all(job);
    smaf_bank_free(bank);
    return status;
}

int command_render(int argc, char **argv)
{
    static const struct option options[] = {
        {"output", required_argument, NULL, 'o'},
        {"format", required_argument, NULL, 'f'},
        {"rate", required_argument, NULL, 'r'},
        {"loops", required_argument, NULL, 'l'},
        {"max-seconds", required_argument, NULL, 't'},
        {"bank", required_argument, NULL, 'b'},
        {"quiet", no_argument, NULL, 'q'},
        {"help", no_argument, NULL, 'h'},
        {0},
    };
    struct render_job job = {
        .mixdown = {.rate_hz = SMAF_RATE, .loops = 1, .max_seconds = INFINITY}};

    for (int option; (option = getopt_long(argc, argv, ":o:f:r:l:t:b:qh", options, NULL)) != -1;)
        if (!take_option(&job, option, argv))
            return EXIT_USAGE;
    if (job.wants_help) {
        puts(help);
        return EXIT_SUCCESS;
    }
    job.inputs = argv + optind;
    job.count = argc - optind;
    if (job.count == 0)
        return cli_usage_error("render needs a file");
    if (!job.output || !job.output[0])
        return cli_usage_error("render needs -o and a file or directory to write to");
    if (job.mixdown.loops == SMAF_LOOP_FOREVER && isinf(job.mixdown.max_seconds))
        return cli_usage_error("--loops 0 never ends; add --max-seconds");

    int status = settle_output(&job);
    return status == EXIT_SUCCESS ? render_with_bank(&job) : status;
}
