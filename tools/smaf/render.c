/* smaf render: the command line. */
#include <getopt.h>
#include <stdlib.h>
#include <string.h>

#include "common/cli.h"
#include "common/input.h"
#include "tools/smaf/commands.h"
#include "tools/smaf/mixdown.h"

#define MAX_SECONDS 1e9
#define MIN_GAIN_DB (-60)
#define MAX_GAIN_DB 40
#define FORMAT_NAMES "wav, flac, ogg, opus or mp3"

static const char help[] =
    "Usage: smaf render [OPTION]... FILE -o OUT\n"
    "  or:  smaf render [OPTION]... FILE|FOLDER... -o FOLDER\n"
    "Plays SMAF or MIDI files into stereo sound files, with their tags.\n"
    "A TIME is such as 500ms, 2s or 1:30. FILE and OUT may be -.\n\n"
    "  -o, --output OUT     a .wav, .flac, .ogg, .opus or .mp3 file, or a folder\n"
    "  -f, --format NAME    " FORMAT_NAMES " (default: by OUT, else wav)\n"
    "  -r, --rate HZ        the sample rate, 4000 to 192000 (default: 48000)\n"
    "  -l, --loops N        play N times with no gap, or \"forever\" until --max-seconds\n"
    "      --start TIME     leave out what comes before this time\n"
    "  -t, --max-seconds TIME  write no more than this\n"
    "  -g, --gain DB        make it louder or softer, from -60 to 40 decibels\n"
    "  -n, --normalize      make it as loud as it can be without clipping\n"
    "  -c, --channels LIST  play only these channels, such as 1,3-5\n"
    "  -b, --bank FILE      lay a voice bank over the built-in one\n"
    "  -j, --jobs N         render N files at once (default: one for each processor)\n"
    "  -q, --quiet          show no progress\n" INPUT_ENCODING_HELP
    "  -h, --help           show this help";

enum {
    OPTION_START = INPUT_ENCODING_OPTION + 1
};

struct render_job {
    struct mixdown mixdown;
    struct batch batch;
    const char *format;
    bool has_gain, wants_help;
};

static bool parse_channels(const char *text, uint64_t *muted)
{
    *muted = UINT64_MAX;
    for (const char *at = text;;) {
        char *end;
        long first = strtol(at, &end, 10);
        long last = *end == '-' ? strtol(end + 1, &end, 10) : first;

        if (first < 1 || last < first || last > SMAF_CHANNELS || (*end && *end != ',')) {
            cli_usage_error("--channels takes numbers from 1 to %d, such as 1,3-5, not '%s'",
                            SMAF_CHANNELS, text);
            return false;
        }
        for (long channel = first; channel <= last; channel++)
            *muted &= ~(UINT64_C(1) << (channel - 1));
        if (!*end)
            return true;
        at = end + 1;
    }
}

/* It may be written with its unit, as -6dB. */
static bool parse_gain(char *text, double *gain_db)
{
    size_t length = strlen(text);

    if (length > 2 && strcasecmp(text + length - 2, "dB") == 0)
        text[length - 2] = '\0';
    return cli_parse_number("--gain", text, MIN_GAIN_DB, MAX_GAIN_DB, gain_db);
}

static bool take_sound_option(struct render_job *job, int option, char **argv)
{
    struct mixdown *mixdown = &job->mixdown;
    long rate_hz;

    switch (option) {
    case 'r':
        if (!cli_parse_integer("--rate", optarg, SMAF_MIN_RATE, SMAF_MAX_RATE, &rate_hz))
            return false;
        mixdown->rate_hz = (uint32_t)rate_hz;
        return true;
    case 'l':
        mixdown->loops = SMAF_LOOP_FOREVER;
        return strcmp(optarg, "0") == 0 || cli_parse_loops(optarg, &mixdown->loops);
    case OPTION_START:
        return cli_parse_time("--start", optarg, 0, MAX_SECONDS, &mixdown->start_seconds);
    case 't':
        return cli_parse_time("--max-seconds", optarg, 0, MAX_SECONDS, &mixdown->max_seconds);
    case 'g':
        job->has_gain = true;
        return parse_gain(optarg, &mixdown->gain_db);
    case 'n':
        mixdown->normalizes = true;
        return true;
    case 'c':
        return parse_channels(optarg, &mixdown->muted);
    default:
        return input_take_option(option, argv);
    }
}

static bool take_option(struct render_job *job, int option, char **argv)
{
    switch (option) {
    case 'o':
        job->batch.output = optarg;
        return true;
    case 'f':
        job->format = optarg;
        return true;
    case 'b':
        job->batch.other_input = optarg;
        return true;
    case 'j':
        return batch_parse_jobs(&job->batch, optarg);
    case 'q':
        job->batch.is_quiet = true;
        return true;
    case 'h':
        job->wants_help = true;
        return true;
    default:
        return take_sound_option(job, option, argv);
    }
}

static int settle_output(struct render_job *job, bool is_many)
{
    enum sound_format *format = &job->mixdown.format;
    const char *output = job->batch.output, *extension = cli_extension_of(output);
    bool has_extension = !batch_names_folder(output) && extension[0];
    bool is_known = has_extension && sound_format_parse(extension + 1, format);

    if (is_many && (is_known || cli_is_dash(output)))
        return cli_usage_error("with several files or a folder, -o must name a directory");
    job->batch.to_folder = is_many || batch_names_folder(output);

    if (job->format && !sound_format_parse(job->format, format))
        return cli_usage_error("--format must be " FORMAT_NAMES ", not %s", job->format);
    if (!job->format && !job->batch.to_folder && has_extension && !is_known)
        return cli_usage_error("%s does not end in .wav, .flac, .ogg, .opus or .mp3; rename it or "
                               "give --format",
                               output);
    if (!sound_format_check_rate(*format, job->mixdown.rate_hz) || output_refuses_terminal(output))
        return EXIT_USAGE;
    job->batch.extension = sound_format_extension(*format);
    return EXIT_SUCCESS;
}

static int render_file(void *mixdown, const struct batch_item *item)
{
    struct smaf_document *document = input_load_and_report(item->input);
    int status = document ? mixdown_save(mixdown, document, item) : EXIT_FAILURE;

    smaf_document_free(document);
    return status;
}

static int render_all(struct render_job *job, char **arguments, int count)
{
    const char *bank_path = job->batch.other_input;
    struct smaf_bank *bank = NULL;

    if (count == 0)
        return cli_usage_error("render needs a file");
    if (!job->batch.output || !job->batch.output[0])
        return cli_usage_error("render needs -o and a file or directory to write to");
    if (job->mixdown.loops == SMAF_LOOP_FOREVER && isinf(job->mixdown.max_seconds))
        return cli_usage_error("--loops forever never ends; add --max-seconds");
    if (job->has_gain && job->mixdown.normalizes)
        return cli_usage_error("--normalize chooses the gain; leave out --gain");
    int status = settle_output(job, batch_is_many(arguments, count));
    if (status != EXIT_SUCCESS)
        return status;
    if (bank_path && !(bank = input_load_bank_and_report(bank_path)))
        return EXIT_FAILURE;

    job->mixdown.bank = bank;
    status = batch_run(&job->batch, arguments, count);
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
        {"start", required_argument, NULL, OPTION_START},
        {"max-seconds", required_argument, NULL, 't'},
        {"gain", required_argument, NULL, 'g'},
        {"normalize", no_argument, NULL, 'n'},
        {"channels", required_argument, NULL, 'c'},
        {"bank", required_argument, NULL, 'b'},
        {"jobs", required_argument, NULL, 'j'},
        {"quiet", no_argument, NULL, 'q'},
        {"encoding", required_argument, NULL, INPUT_ENCODING_OPTION},
        {"help", no_argument, NULL, 'h'},
        {0},
    };
    static const char letters[] = ":o:f:r:l:t:g:nc:b:j:qh";
    struct render_job job = {
        .mixdown = MIXDOWN_DEFAULTS,
        .batch = {.kinds = FILE_KIND_SONG,
                  .run = render_file,
                  .context = &job.mixdown,
                  .verb = "Rendering",
                  .jobs = batch_count_processors()},
    };

    for (int option; (option = getopt_long(argc, argv, letters, options, NULL)) != -1;)
        if (!take_option(&job, option, argv))
            return EXIT_USAGE;
    if (job.wants_help) {
        puts(help);
        return EXIT_SUCCESS;
    }
    return render_all(&job, argv + optind, argc - optind);
}
