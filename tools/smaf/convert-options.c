#include "tools/smaf/convert-options.h"

#include <getopt.h>
#include <math.h>
#include <stdlib.h>
#include <strings.h>

#include "base/limits.h"
#include "common/cli.h"

static const char help[] =
    "Usage: smaf convert [OPTION]... IN OUT\n"
    "Makes a SMAF ringtone (OUT.mmf) of a MIDI file or a recording, or a MIDI file (OUT.mid)\n"
    "of a SMAF file. Names whatever it drops, and whatever a handset would refuse.\n"
    "IN or OUT may be - for standard input or output.\n\n"
    "      --title TEXT     set the title\n"
    "      --artist TEXT    set the artist\n"
    "To SMAF:\n"
    "      --chip CHIP      ma3 (the default), or for a recording ma2\n"
    "      --compress       Huffman-code the sequence\n"
    "      --volume N       the master volume, 1-127 (default: the loudest that is clean)\n"
    "      --max-seconds N  take only the first N seconds\n"
    "From MIDI:\n"
    "      --voices N       16 FM voices of up to four operators, or 32 of two\n"
    "                       (default: 32 only if the song needs them)\n"
    "      --time-base MS   4 (the default), 5, 10 or 20\n"
    "      --bank FILE      embed the voices that the song uses from a .vm3 bank\n"
    "      --karaoke        show the lyrics, wiped as they are sung\n"
    "From a recording:\n"
    "      --rate HZ        4000-16000; the MA-2 has 4000 and 8000 (default: the best that fits)\n"
    "To MIDI:\n"
    "      --keep-voices    send the file's voices and waves as exclusives, for smafd's port\n\n"
    "  -h, --help           show this help";

enum {
    TITLE,
    ARTIST,
    CHIP,
    COMPRESS,
    VOLUME,
    MAX_SECONDS,
    VOICES,
    TIME_BASE,
    BANK,
    KARAOKE,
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
    [TITLE] = {"--title", TO_SMAF | SMAF_TO_MIDI, .takes = "text"},
    [ARTIST] = {"--artist", TO_SMAF | SMAF_TO_MIDI, .takes = "text"},
    [CHIP] = {"--chip", TO_SMAF, SMAF_WRITER_CHIP, "ma2 or ma3"},
    [COMPRESS] = {"--compress", TO_SMAF, SMAF_WRITER_COMPRESS, NULL},
    [VOLUME] = {"--volume", IMPORTS, SMAF_WRITER_VOLUME, "1 to 127"},
    [MAX_SECONDS] = {"--max-seconds", IMPORTS, SMAF_WRITER_MAX_MS, "a number"},
    [VOICES] = {"--voices", MIDI_TO_SMAF, SMAF_WRITER_FM_VOICES, "16 or 32"},
    [TIME_BASE] = {"--time-base", MIDI_TO_SMAF, SMAF_WRITER_TIME_BASE_MS, "4, 5, 10 or 20"},
    [BANK] = {"--bank", MIDI_TO_SMAF, .takes = "a file"},
    [KARAOKE] = {"--karaoke", MIDI_TO_SMAF, SMAF_WRITER_KARAOKE, NULL},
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

static bool apply(struct convert_options *options, struct smaf_writer *writer, unsigned which)
{
    const struct setting *setting = &settings[which];
    unsigned value = setting->takes ? number_of(optarg) : 1;
    double seconds;

    options->given |= 1U << which;
    if (which == TITLE || which == ARTIST || which == BANK) {
        *(which == TITLE    ? &options->title
          : which == ARTIST ? &options->artist
                            : &options->bank) = optarg;
        return true;
    }
    if (which == MAX_SECONDS) {
        if (!cli_parse_number(setting->name, optarg, 0.001, LIMIT_LENGTH_MS / 1000.0, &seconds))
            return false;
        value = options->max_ms = (uint32_t)lround(seconds * 1000);
    } else if (which == CHIP) {
        value = strcasecmp(optarg, "ma2") == 0 ? 2 : strcasecmp(optarg, "ma3") == 0 ? 3 : 0;
        options->given = (options->given & ~(1U << ONLY_MA2)) | (unsigned)(value == 2) << ONLY_MA2;
    }
    if (value != 0 && smaf_writer_set(writer, setting->option, value) == 0)
        return true;
    cli_usage_error("%s takes %s, not '%s'", setting->name, setting->takes, optarg);
    return false;
}

int convert_options_parse(struct convert_options *options, struct smaf_writer *writer, int argc,
                          char **argv)
{
    struct option long_options[SETTINGS + 2] = {[SETTINGS] = {"help", no_argument, NULL, 'h'}};

    for (int i = 0; i < SETTINGS; i++)
        long_options[i] = (struct option){settings[i].name + 2,
                                          settings[i].takes ? required_argument : no_argument, NULL,
                                          FIRST_CODE + i};
    for (int code; (code = getopt_long(argc, argv, ":h", long_options, NULL)) != -1;) {
        if (code == 'h') {
            puts(help);
            options->help = true;
            return EXIT_SUCCESS;
        }
        if (code < FIRST_CODE)
            return cli_option_error(code, argv);
        if (!apply(options, writer, (unsigned)(code - FIRST_CODE)))
            return EXIT_USAGE;
    }
    if (argc - optind != 2)
        return cli_usage_error("convert needs one input and one output");
    if (options->given & 1U << ONLY_MA2 && options->given & 1U << COMPRESS)
        return cli_usage_error("the MA-2 does not take --compress");
    options->input = argv[optind];
    options->output = argv[optind + 1];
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
