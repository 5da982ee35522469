/* The inside of a synthesiser, shared by synth.c, notes.c and render.c. */
#pragma once

#include "synth/edit.h"
#include "synth/effects.h"
#include "synth/pool.h"
#include "synth/sound.h"
#include "synth/store.h"
#include "synth/stream.h"
#include "synth/synth.h"

/* Where the universal master volume starts, and changes no level. */
#define UNIVERSAL_VOLUME_UNITY 100

/* A result of level_of_note, kept because its logarithms would be much of a note's start. */
struct known_level {
    float gain;
    uint8_t master;
    bool is_set;
};

struct synth {
    struct page_bus mix;

    struct pool fm, pcm;
    struct streams streams;
    struct channel channels[EVENT_CHANNELS];
    uint64_t gliding; /* a bit for each channel whose gains are on their way */
    uint8_t master_volume, universal_volume, headroom;
    const struct channel *filter_channel; /* NULL for all */
    struct effects *effects;              /* NULL unless it was made as an MA-7 */
    uint64_t now;                         /* the next frame to be rendered */

    struct synth_config config;
    const struct kernel *kernel;
    struct synth_tables tables;
    struct known_level note_levels[SOUND_KINDS][128]; /* by velocity */
    struct store store;
    const struct patch_edit *edits; /* one for each MIDI channel, or NULL */

    struct workspace work;
};

/* In its 32-voice mode the MA-3 refuses a patch of four operators. */
static inline bool synth_has_two_operators_only(const struct synth *synth)
{
    return synth->config.chip == CHIP_MA3 && synth->fm.count > 16;
}

/* edit.c: `patch` itself, which may be NULL, or a copy in `room` with the channel's edits. */
const struct patch *edit_apply(const struct synth *synth, const struct channel *channel,
                               const struct patch *patch, struct patch *room);

static inline unsigned synth_master_volume(const struct synth *synth)
{
    return synth->headroom ? level_with_headroom(synth->master_volume, synth->headroom)
                           : synth->master_volume;
}

/* notes.c */

/* Finds the patch of a key, and for a PCM patch its wave. NULL if it makes no sound. */
const struct patch *notes_find_patch(const struct synth *synth, const struct channel *channel,
                                     unsigned key, const struct wave **wave);

void notes_on(struct synth *synth, const struct event *event);
void notes_off(struct synth *synth, const struct event *event);
void notes_start_stream(struct synth *synth, const struct event *event, uint32_t elapsed_ms);
void notes_write_register(struct synth *synth, unsigned index, unsigned value);
float notes_gain(struct synth *synth, enum sound_kind kind, unsigned velocity);
