#include "tools/smaf/convert-options.h"

#include <getopt.h>
#include <math.h>
#include <stdlib.h>
#include <strings.h>

#include "base/limits.h"
#include "common/cli.h"
#include "common/input.h"

static const char help[] =
    "Usage: smaf convert [OPTION]... IN OUT\n"
    "  or:  smaf convert [OPTION]... FILE|DIR... OUTDIR\n"
    "Makes a SMAF ringtone (OUT.mmf) of a MIDI file or a recording, or a MIDI file (OUT.mid)\n"
    "of a SMAF file. Names whatever it drops, and whatever a handset would refuse.\n"
    "IN or OUT may be - for standard input or output.\n\n"
    "      --to FORMAT      mmf or mid (default: by OUT's name, else SMAF becomes MIDI\n"
    "                       and the rest SMAF)\n"
    "      --title TEXT     set the title\n"
    "      --artist TEXT    set the artist\n" INPUT_ENCODING_HELP
    "  -j, --jobs N         convert N files at once (default: one for each processor)\n"
    "  -q, --quiet          show no progress\n"
    "To SMAF:\n"
    "      --chip CHIP      ma3 (the default), or for a recording ma2\n"
    "      --compress       Huffman-code the sequence\n"
    "      --volume N       the master volume, 1-127 (default: the loudest that is clean)\n"
    "      --start TIME     leave out what comes before TIME, such as 500ms, 2s or 1:30\n"
    "      --max-seconds TIME  take no more than this\n"
    "From MIDI:\n"
    "      --voices N       16 FM voices of up to four operators, or 32 of two\n"
    "                       (default: 32 only if the song needs them)\n"
    "      --time-base MS   4 (the default), 5, 10 or 20\n"
    "      --bank FILE      embed the voices that the song uses from a bank\n"
    "      --karaoke        show the lyrics, wiped as they are sung\n"
    "      --ring-out       lengthen the song until its last notes have died away\n"
    "From a recording:\n"
    "      --rate HZ        4000-16000; the MA-2 has 4000 and 8000 (default: the best that fits)\n"
    "To MIDI:\n"
    "      --keep-voices    send the file's voices and waves as exclusives, for smafd's port\n\n"
    "  -h, --help           show this help";

enum {
    TO,
    TITLE,
    ARTIST,
    CHIP,
    COMPRESS,
    VOLUME,
    START,
    MAX_SECONDS,
    VOICES,
    TIME_BASE,
    BANK,
    KARAOKE,
    RING_OUT,
    RATE,
    KEEP_VOICES,
    SETTINGS,
    ONLY_MA2 = SETTINGS, /* a bit of `given`, for --chip ma2 */
};

#define FIRST_CODE 0x100 /* getopt's value for the first of them */
#define IMPORTS (MIDI_TO_SMAF | SOUND_TO_SMAF)
#define TO_SMAF (IMPORTS | SMAF_TO_SMAF)

static const struct setting {
    const char *name;
    unsigned conversions;
    enum smaf_writer_option option; /* for a flag or a whole number */
    const char *takes;              /* NULL for a flag */
} settings[] = {
    [TO] = {"--to", TO_SMAF | SMAF_TO_MIDI, .takes = "mmf or mid"},
    [TITLE] = {"--title", TO_SMAF | SMAF_TO_MIDI, .takes = "text"},
    [ARTIST] = {"--artist", TO_SMAF | SMAF_TO_MIDI, .takes = "text"},
    [CHIP] = {"--chip", TO_SMAF, SMAF_WRITER_CHIP, "ma2 or ma3"},
    [COMPRESS] = {"--compress", TO_SMAF, SMAF_WRITER_COMPRESS, NULL},
    [VOLUME] = {"--volume", IMPORTS, SMAF_WRITER_VOLUME, "1 to 127"},
    [START] = {"--start", IMPORTS, SMAF_WRITER_START_MS, "a time"},
    [MAX_SECONDS] = {"--max-seconds", IMPORTS, SMAF_WRITER_MAX_MS, "a time"},
    [VOICES] = {"--voices", MIDI_TO_SMAF, SMAF_WRITER_FM_VOICES, "16 or 32"},
    [TIME_BASE] = {"--time-base", MIDI_TO_SMAF, SMAF_WRITER_TIME_BASE_MS, "4, 5, 10 or 20"},
    [BANK] = {"--bank", MIDI_TO_SMAF, .takes = "a file"},
    [KARAOKE] = {"--karaoke", MIDI_TO_SMAF, SMAF_WRITER_KARAOKE, NULL},
    [RING_OUT] = {"--ring-out", MIDI_TO_SMAF, SMAF_WRITER_RING_OUT, NULL},
    [RATE] = {"--rate", SOUND_TO_SMAF, SMAF_WRITER_RATE_HZ, "4000 to 16000"},
    [KEEP_VOICES] = {"--keep-voices", SMAF_TO_MIDI, SMAF_WRITER_KEEP_VOICES, NULL},
    [ONLY_MA2] = {"--chip ma2", SOUND_TO_SMAF, .takes = NULL},
};

/* 0 for anything that is not a small whole number. */
static unsigned number_of(const char *text)
{
    char *end;
    long number = strtol(text, &end, 10);
    return *end == '\0' && number > 0 && number <= UINT16_MAX ? (unsigned)number : 0;
}

enum file_type convert_type_of_extension(const char *extension)
{
    static const struct {
        const char *extension;
        enum file_type type;
    } types[] = {
        {"mmf", FILE_SMAF},  {"smaf", FILE_SMAF}, {"mid", FILE_MIDI},
        {"midi", FILE_MIDI}, {"smf", FILE_MIDI},
    };

    for (size_t i = 0; i < ARRAY_SIZE(types); i++)
        if (strcasecmp(extension, types[i].extension) == 0)
            return types[i].type;
    return FILE_OTHER;
}

static bool refuse_value(const struct setting *setting)
{
    cli_usage_error("%s takes %s, not '%s'", setting->name, setting->takes, optarg);
    return false;
}

static bool take_time(struct convert_options *options, const struct setting *setting,
                      double least_seconds)
{
    double seconds;

    if (!cli_parse_time(setting->name, optarg, least_seconds, LIMIT_LENGTH_MS / 1000.0, &seconds))
        return false;
    options->values[setting->option] = (unsigned)lround(seconds * 1000);
    return true;
}

/* `judge` is a writer that only says which values it takes. */
static bool take_setting(struct convert_options *options, struct smaf_writer *judge, unsigned which)
{
    const struct setting *setting = &settings[which];
    unsigned value = setting->takes ? number_of(optarg) : 1;

    options->given |= 1U << which;
    switch (which) {
    case TO:
        options->to = convert_type_of_extension(optarg);
        return options->to != FILE_OTHER || refuse_value(setting);
    case TITLE:
        options->title = optarg;
        return true;
    case ARTIST:
        options->artist = optarg;
        return true;
    case BANK:
        options->batch.other_input = optarg;
        return true;
    case START:
    case MAX_SECONDS:
        return take_time(options, setting, which == START ? 0 : 0.001);
    case CHIP:
        value = strcasecmp(optarg, "ma2") == 0 ? 2 : strcasecmp(optarg, "ma3") == 0 ? 3 : 0;
        options->given = (options->given & ~(1U << ONLY_MA2)) | (unsigned)(value == 2) << ONLY_MA2;
        break;
    default:
        break;
    }
    options->values[setting->option] = value;
    return (value != 0 && smaf_writer_set(judge, setting->option, value) == 0) ||
           refuse_value(setting);
}

static bool take_option(struct convert_options *options, struct smaf_writer *judge, int code,
                        char **argv)
{
    if (code >= FIRST_CODE && code < FIRST_CODE + SETTINGS)
        return take_setting(options, judge, (unsigned)(code - FIRST_CODE));
    if (code == 'j')
        return batch_parse_jobs(&options->batch, optarg);
    options->batch.is_quiet |= code == 'q';
    options->help = code == 'h';
    return code == 'q' || code == 'h' || input_take_option(code, argv);
}

static int take_options(struct convert_options *options, int argc, char **argv)
{
    struct option long_options[SETTINGS + 5] = {
        [SETTINGS] = {"help", no_argument, NULL, 'h'},
        {"jobs", required_argument, NULL, 'j'},
        {"quiet", no_argument, NULL, 'q'},
        {"encoding", required_argument, NULL, INPUT_ENCODING_OPTION},
    };
    struct smaf_writer *judge;
    bool is_valid = true;

    for (int i = 0; i < SETTINGS; i++)
        long_options[i] = (struct option){settings[i].name + 2,
                                          settings[i].takes ? required_argument : no_argument, NULL,
                                          FIRST_CODE + i};
    if (smaf_writer_new(&judge) < 0)
        return cli_error("out of memory");
    for (int code; is_valid && !options->help &&
                   (code = getopt_long(argc, argv, ":hj:q", long_options, NULL)) != -1;)
        is_valid = take_option(options, judge, code, argv);
    smaf_writer_free(judge);
    return is_valid ? EXIT_SUCCESS : EXIT_USAGE;
}

int convert_options_parse(struct convert_options *options, int argc, char **argv)
{
    int status = take_options(options, argc, argv);

    if (options->help)
        puts(help);
    if (status != EXIT_SUCCESS || options->help)
        return status;
    if (argc - optind < 2 || !argv[argc - 1][0])
        return cli_usage_error("convert needs an input and an output");
    if (options->given & 1U << ONLY_MA2 && options->given & 1U << COMPRESS)
        return cli_usage_error("the MA-2 does not take --compress");
    options->inputs = argv + optind;
    options->input_count = argc - optind - 1;
    options->batch.output = argv[argc - 1];
    return EXIT_SUCCESS;
}

int convert_options_check(const struct convert_options *options, enum conversion conversion)
{
    const char *name = conversion == MIDI_TO_SMAF    ? "MIDI to SMAF"
                       : conversion == SOUND_TO_SMAF ? "a recording to SMAF"
                       : conversion == SMAF_TO_SMAF  ? "SMAF to SMAF"
                                                     : "SMAF to MIDI";

    for (size_t i = 0; i < ARRAY_SIZE(settings); i++)
        if (options->given & 1U << i && !(settings[i].conversions & conversion))
            return cli_usage_error("%s does not apply when converting %s", settings[i].name, name);
    return EXIT_SUCCESS;
}
