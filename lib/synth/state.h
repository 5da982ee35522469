/* The inside of a synthesiser, shared by synth.c, notes.c and render.c. */
#pragma once

#include "synth/pool.h"
#include "synth/sound.h"
#include "synth/store.h"
#include "synth/stream.h"
#include "synth/synth.h"

/* Where the universal master volume starts, and changes no level. */
#define UNIVERSAL_VOLUME_UNITY 100

struct synth {
    struct pool fm, pcm;
    struct streams streams;
    struct channel channels[EVENT_CHANNELS];
    uint64_t gliding; /* a bit for each channel whose gains are on their way */
    uint8_t master_volume, universal_volume;
    uint64_t now; /* the next frame to be rendered */

    struct synth_config config;
    const struct kernel *kernel;
    struct synth_tables tables;
    struct store store;

    alignas(64) float left[PAGE_FRAMES], right[PAGE_FRAMES]; /* the mix of a span */
    struct workspace work;
};

/* In its 32-voice mode the MA-3 refuses a patch of four operators. */
static inline bool synth_has_two_operators_only(const struct synth *synth)
{
    return synth->config.chip == CHIP_MA3 && synth->fm.count > 16;
}

/* notes.c */
void notes_on(struct synth *synth, const struct event *event);
void notes_off(struct synth *synth, const struct event *event);
void notes_start_stream(struct synth *synth, const struct event *event, uint32_t elapsed_ms);
void notes_write_register(struct synth *synth, unsigned index, unsigned value);
float notes_gain(const struct synth *synth, enum sound_kind kind, unsigned velocity);
