/* voicefit: improves the built-in bank's tables by search. See docs/voices.md. */
#include <getopt.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>

#include "common/cli.h"
#include "tools/voicefit/fit.h"
#include "tools/voicefit/sketch.h"
#include "tools/voicefit/table.h"

#define PROGRAMS_PER_PROBE 16
/* A trial on the real synthesiser costs about this many sketches. */
#define SKETCHES_PER_PLAY 20

static const char help[] =
    "Usage: voicefit [OPTION]... programs|drums|waves PROBES BANK [NUMBER]...\n"
    "Fits the voices that it was built with, or those of the NUMBERs, to the recordings in the\n"
    "directory PROBES, and writes their table under BANK, which is lib/synth/builtin.\n\n"
    "  -t, --trials N  candidates for each voice (default: 200000)\n"
    "  -s, --seed N    for the search's chance (default: 1)\n"
    "  -h, --help      show this help\n"
    "  -V, --version   show the version";

struct fit_session {
    struct tables tables;
    const char *probes, *bank;
    long trials;
};

static void report(int number, const char *name, float distance)
{
    printf("%3d %5.2f dB  %s\n", number, distance, name);
    fflush(stdout);
}

static bool fit_program(struct fit_session *session, int number)
{
    static struct reference references[SKETCH_TAKES];
    struct patch *programs = session->tables.programs;
    struct probe probe;
    char name[32];
    int count = 0;

    snprintf(name, sizeof(name), "bank-programs-%03d", number - number % PROGRAMS_PER_PROBE);
    bool loaded = probe_load(&probe, session->probes, name);
    for (unsigned i = 0; loaded && i < probe.take_count && count < SKETCH_TAKES; i++)
        if (probe.takes[i].program == number)
            reference_init(&references[count++], &probe.takes[i]);
    if (count > 0) {
        report(number, table_voice_name(&programs[number]),
               fit_fm(&programs[number], references, count, programs, BUILTIN_PROGRAMS,
                      session->trials));
        table_save_programs(&session->tables, session->bank);
    }
    probe_free(&probe);
    return loaded;
}

static bool fit_drum(struct fit_session *session, int note)
{
    struct patch *drums = session->tables.drums;
    struct patch *drum = &drums[note - BUILTIN_FIRST_DRUM];
    struct reference reference;
    struct probe probe;
    bool loaded = probe_load(&probe, session->probes, "bank-drums");

    for (unsigned i = 0; loaded && i < probe.take_count; i++) {
        if (probe.takes[i].note->number != note)
            continue;
        reference_init(&reference, &probe.takes[i]);
        fit_pan(drum, &probe.takes[i]);
        report(note, table_voice_name(drum),
               drum->is_pcm ? fit_pcm(drum, &reference, session->trials / SKETCHES_PER_PLAY / 4)
                            : fit_fm(drum, &reference, 1, drums, BUILTIN_DRUMS, session->trials));
        table_save_drums(&session->tables, session->bank);
    }
    probe_free(&probe);
    return loaded;
}

static bool fit_rom_wave(struct fit_session *session, int number)
{
    struct recipe *recipe = &session->tables.waves[number];
    struct reference reference;
    struct probe probe;
    bool loaded = probe_load(&probe, session->probes, "bank-rom-waves");

    if (loaded && (unsigned)number < probe.take_count) {
        reference_init(&reference, &probe.takes[number]);
        report(number, recipe->name, fit_wave(recipe, &reference, session->trials));
        table_save_waves(&session->tables, session->bank);
    }
    probe_free(&probe);
    return loaded;
}

static const struct kind {
    const char *name;
    int first, last;
    bool (*fit)(struct fit_session *session, int number);
} kinds[] = {
    {"programs", 0, BUILTIN_PROGRAMS - 1, fit_program},
    {"drums", BUILTIN_FIRST_DRUM, BUILTIN_LAST_DRUM, fit_drum},
    {"waves", 0, BANK_ROM_WAVES - 1, fit_rom_wave},
};

static int fit_all(struct fit_session *session, const struct kind *kind, char **numbers, int count)
{
    spectrum_prepare();
    sketch_prepare();
    tables_init(&session->tables);
    for (int i = 0; i < (count ? count : kind->last - kind->first + 1); i++) {
        long number = kind->first + i;

        if (count && !cli_parse_integer("NUMBER", numbers[i], kind->first, kind->last, &number))
            return EXIT_USAGE;
        if (!kind->fit(session, (int)number))
            return EXIT_FAILURE;
    }
    return EXIT_SUCCESS;
}

int main(int argc, char **argv)
{
    static const struct option options[] = {
        {"trials", required_argument, NULL, 't'},
        {"seed", required_argument, NULL, 's'},
        {"help", no_argument, NULL, 'h'},
        {"version", no_argument, NULL, 'V'},
        {0},
    };
    static struct fit_session session = {.trials = 200000};
    long seed = 1;

    for (int option; (option = getopt_long(argc, argv, ":t:s:hV", options, NULL)) != -1;) {
        if (option == 'h')
            return puts(help) < 0;
        if (option == 'V')
            return cli_version();
        if (option != 't' && option != 's')
            return cli_option_error(option, argv);
        if (!cli_parse_integer(option == 't' ? "--trials" : "--seed", optarg, 0, INT_MAX,
                               option == 't' ? &session.trials : &seed))
            return EXIT_USAGE;
    }
    for (size_t i = 0; argc - optind >= 3 && i < ARRAY_SIZE(kinds); i++) {
        if (strcmp(argv[optind], kinds[i].name) == 0) {
            session.probes = argv[optind + 1];
            session.bank = argv[optind + 2];
            srand48(seed);
            return cli_finish(fit_all(&session, &kinds[i], argv + optind + 3, argc - optind - 3));
        }
    }
    return cli_usage_error("name programs, drums or waves, and the two directories");
}
