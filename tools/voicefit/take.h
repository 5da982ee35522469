/* What the search knows of a sound: some notes, and the band levels that the chip gave for them. */
#pragma once

#include "model/patch.h"
#include "tools/voicefit/reference.h"

#define MAX_TAKE_NOTES 12
/* A segment of a probe, and the études of the six toms. */
#define MAX_TAKES 7

/* Times are in frames from the take's start. */
struct take_note {
    int on, off;
    int damper_off; /* the later of `off` and the pedal's release */
    int cut;        /* when a controller silences it */
    uint8_t key;
    uint8_t modulation; /* the wheel's step */
    float gain;         /* the peak of one carrier at full level */
};

struct take {
    struct smaf_document *document;
    struct segment segment;
    struct take_note notes[MAX_TAKE_NOTES];
    int note_count;
    /* Only in an étude is each note the first of its voice, so that its LFO starts with it. */
    bool is_etude;
    const struct patch *drum; /* for a wave's take, the built-in drum that plays it, or NULL */
    float share;              /* of the distance of all the takes together */

    int channel;      /* the louder one; the other differs only by the pan */
    float balance_db; /* left over right */
    struct spectrogram levels;
    float floor_db;
};

struct takes {
    struct take takes[MAX_TAKES];
    int count;
};

/*
 * Each adds what `directory`, a reference folder, has of one sound. It reports a failure and
 * returns false; call takes_free either way.
 */
bool takes_load_program(struct takes *takes, const char *directory, int program);
bool takes_load_drum(struct takes *takes, const char *directory, int key);
bool takes_load_wave(struct takes *takes, const char *directory, int number,
                     const struct patch *drums, int drum_count);
void takes_free(struct takes *takes);

/* Sets the notes' gains, which depend on the patch's address and pan. */
void takes_find_gains(struct takes *takes, const struct patch *patch);

/*
 * Plays the takes on the real synthesiser, with this patch and this ROM wave unless they are NULL.
 * Only the reference's audible cells divide the sum of differences, so that a search cannot dilute
 * its errors with faint noise.
 */
float takes_distance(const struct takes *takes, const struct patch *patch,
                     const struct wave *rom_wave);
