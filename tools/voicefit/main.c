/* voicefit: measures the player, and improves the built-in bank by search. See docs/voices.md. */
#include <getopt.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>

#include "base/macros.h"
#include "common/cli.h"
#include "tools/voicefit/fit.h"
#include "tools/voicefit/measure.h"
#include "tools/voicefit/sketch.h"
#include "tools/voicefit/table.h"

/* A trial on the real synthesiser costs about this many sketches. */
#define SKETCHES_PER_PLAY 10

static const char help[] =
    "Usage: voicefit [OPTION]... programs|drums|waves REFERENCE BANK [NUMBER]...\n"
    "  or:  voicefit [-v] measure REFERENCE [PATTERN]...\n"
    "Fits the sounds that it was built with, or those of the NUMBERs, to the folder REFERENCE,\n"
    "and writes their table under BANK, which is lib/synth/builtin. Or measures the player on\n"
    "the whole folder, or on the probes, songs and groups whose names match a PATTERN.\n\n"
    "  -t, --trials N  candidates for each sound (default: 200000)\n"
    "  -s, --seed N    for the search's chance (default: 1)\n"
    "  -v, --verbose   measure: show each song, and each segment of a probe\n"
    "  -h, --help      show this help\n"
    "  -V, --version   show the version";

struct fit_session {
    struct tables tables;
    const char *reference, *bank;
    long trials;
};

static void report(int number, const char *name, float distance)
{
    printf("%3d %5.2f dB  %s\n", number, distance, name);
    fflush(stdout);
}

static bool fit_program(struct fit_session *session, struct takes *takes, int number)
{
    struct patch *programs = session->tables.programs;

    if (!takes_load_program(takes, session->reference, number))
        return false;
    report(number, table_voice_name(&programs[number]),
           fit_fm(&programs[number], takes, programs, BUILTIN_PROGRAMS, session->trials));
    table_save_programs(&session->tables, session->bank);
    return true;
}

static bool fit_drum(struct fit_session *session, struct takes *takes, int key)
{
    struct patch *drums = session->tables.drums;
    struct patch *drum = &drums[key - BUILTIN_FIRST_DRUM];

    if (!takes_load_drum(takes, session->reference, key))
        return false;
    fit_pan(drum, takes->takes);
    report(key, table_voice_name(drum),
           drum->is_pcm ? fit_pcm(drum, takes, session->trials / SKETCHES_PER_PLAY)
                        : fit_fm(drum, takes, drums, BUILTIN_DRUMS, session->trials));
    table_save_drums(&session->tables, session->bank);
    return true;
}

static bool fit_rom_wave(struct fit_session *session, struct takes *takes, int number)
{
    struct recipe *recipe = &session->tables.waves[number];

    if (!takes_load_wave(takes, session->reference, number, session->tables.drums, BUILTIN_DRUMS))
        return false;
    report(number, recipe->name, fit_wave(recipe, takes, session->trials));
    table_save_waves(&session->tables, session->bank);
    return true;
}

static const struct kind {
    const char *name;
    int first, last;
    bool (*fit)(struct fit_session *session, struct takes *takes, int number);
} kinds[] = {
    {"programs", 0, BUILTIN_PROGRAMS - 1, fit_program},
    {"drums", BUILTIN_FIRST_DRUM, BUILTIN_LAST_DRUM, fit_drum},
    {"waves", 0, BANK_ROM_WAVES - 1, fit_rom_wave},
};

static int fit_all(struct fit_session *session, const struct kind *kind, char **numbers, int count)
{
    sketch_prepare();
    tables_init(&session->tables);
    for (int i = 0; i < (count ? count : kind->last - kind->first + 1); i++) {
        struct takes takes = {0};
        long number = kind->first + i;

        if (count && !cli_parse_integer("NUMBER", numbers[i], kind->first, kind->last, &number))
            return EXIT_USAGE;
        bool is_fitted = kind->fit(session, &takes, (int)number);

        takes_free(&takes);
        if (!is_fitted)
            return EXIT_FAILURE;
    }
    return EXIT_SUCCESS;
}

int main(int argc, char **argv)
{
    static const struct option options[] = {
        {"trials", required_argument, NULL, 't'}, {"seed", required_argument, NULL, 's'},
        {"verbose", no_argument, NULL, 'v'},      {"help", no_argument, NULL, 'h'},
        {"version", no_argument, NULL, 'V'},      {0},
    };
    static struct fit_session session = {.trials = 200000};
    long seed = 1;
    bool is_verbose = false;

    for (int option; (option = getopt_long(argc, argv, ":t:s:vhV", options, NULL)) != -1;) {
        if (option == 'h')
            return puts(help) < 0;
        if (option == 'V')
            return cli_version();
        if (option == 'v')
            is_verbose = true;
        else if (option != 't' && option != 's')
            return cli_option_error(option, argv);
        else if (!cli_parse_integer(option == 't' ? "--trials" : "--seed", optarg, 0, INT_MAX,
                                    option == 't' ? &session.trials : &seed))
            return EXIT_USAGE;
    }
    spectrum_prepare();
    if (argc - optind >= 2 && strcmp(argv[optind], "measure") == 0)
        return cli_finish(measure(&(struct measurement){argv[optind + 1], argv + optind + 2,
                                                        argc - optind - 2, is_verbose}));
    for (size_t i = 0; argc - optind >= 3 && i < ARRAY_SIZE(kinds); i++) {
        if (strcmp(argv[optind], kinds[i].name) == 0) {
            session.reference = argv[optind + 1];
            session.bank = argv[optind + 2];
            srand48(seed);
            return cli_finish(fit_all(&session, &kinds[i], argv + optind + 3, argc - optind - 3));
        }
    }
    return cli_usage_error("name programs, drums or waves, and two folders; or measure, and one");
}
