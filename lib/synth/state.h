/* The inside of a synthesiser, shared by synth.c, notes.c and render.c. */
#pragma once

#include "synth/pool.h"
#include "synth/store.h"
#include "synth/stream.h"
#include "synth/synth.h"

/* Where the universal master volume starts, and changes no level. */
#define UNIVERSAL_VOLUME_UNITY 100

struct synth {
    struct fm_lanes fm_lanes;
    struct pcm_lanes pcm_lanes;
    struct pool fm, pcm;
    struct streams streams;
    struct channel channels[EVENT_CHANNELS];
    uint64_t gliding; /* a bit for each channel whose gains are on their way */
    uint8_t master_volume, universal_volume;
    /* No envelope changes stage before this frame. Whatever touches a voice sets it to 0. */
    uint64_t stage_end;
    struct voice_clock clock;

    struct synth_config config;
    const struct kernel *kernel;
    struct kernel_tables tables;
    struct store store;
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

/* render.c: moves the clock on over frames that are not rendered. */
void render_pass_time(struct voice_clock *clock, uint64_t frames);
