/* The command line of smaf convert. */
#pragma once

#include <smaf/writer.h>

#include <stdbool.h>
#include <stdint.h>

enum conversion {
    MIDI_TO_SMAF = 1 << 0,
    SOUND_TO_SMAF = 1 << 1,
    SMAF_TO_SMAF = 1 << 2,
    SMAF_TO_MIDI = 1 << 3,
};

struct convert_options {
    const char *input, *output;
    const char *title, *artist, *bank; /* NULL unless given */
    uint32_t max_ms;                   /* 0 unless given */
    unsigned given;                    /* a bit for each option, in the order of --help */
    bool help;                         /* was asked for, and has been printed */
};

/* Sets the writer's options too. Returns an exit status, and has reported any failure. */
int convert_options_parse(struct convert_options *options, struct smaf_writer *writer, int argc,
                          char **argv);

/* Reports an option that would have no effect on this conversion. Returns an exit status. */
int convert_options_check(const struct convert_options *options, enum conversion conversion);
