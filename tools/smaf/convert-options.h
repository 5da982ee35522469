/* The command line of smaf convert. */
#pragma once

#include <smaf/writer.h>

#include <stdbool.h>
#include <stdint.h>

#include "tools/smaf/batch.h"

#define CONVERT_WRITER_OPTIONS (SMAF_WRITER_RING_OUT + 1)

enum conversion {
    MIDI_TO_SMAF = 1 << 0,
    SOUND_TO_SMAF = 1 << 1,
    SMAF_TO_SMAF = 1 << 2,
    SMAF_TO_MIDI = 1 << 3,
};

enum file_type {
    FILE_UNSTATED,
    FILE_SMAF,
    FILE_MIDI,
    FILE_OTHER
};

struct convert_options {
    char **inputs;
    int input_count;
    struct batch batch;                      /* has the output, and the bank as its other input */
    enum file_type to;                       /* by --to */
    const char *title, *artist;              /* NULL unless given */
    unsigned values[CONVERT_WRITER_OPTIONS]; /* by enum smaf_writer_option */
    unsigned given;                          /* a bit for each option */
    bool help;                               /* was asked for, and has been printed */
};

/* By an extension with no dot, such as "mid". */
enum file_type convert_type_of_extension(const char *extension);

/* Returns an exit status, and has reported any failure. */
int convert_options_parse(struct convert_options *options, int argc, char **argv);

/* Reports an option that would have no effect on this conversion. Returns an exit status. */
int convert_options_check(const struct convert_options *options, enum conversion conversion);
