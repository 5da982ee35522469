/*
 * The MA-5's filter: a resonant low-pass on one voice, whose cutoff has an envelope and an LFO of
 * its own. The noise that a PCM voice may play in place of a wave is here too.
 */
#pragma once

#include <stddef.h>

#include "model/patch.h"

/* The chip's filter never stops. Ours rings this long after its source, and fades in the second
 * half. */
#define FILTER_TAIL_FRAMES 4096
#define FILTER_HURRIED_TAIL_FRAMES 128 /* when the whole chip is silenced */

struct filter {
    const struct patch_filter *settings;
    int32_t band, low;   /* the state, in which full scale is 2^14 */
    int32_t coefficient; /* 2 pi times the cutoff over the rate, of 8192 */
    int32_t damping;     /* of 4096 */
    unsigned stage;      /* FILTER_STAGES once the cutoff has come to rest */
    int32_t cutoff;      /* with 16 bits of fraction */
    int32_t key_rise;    /* what the key adds to each of the patch's cutoffs */
    uint64_t start;      /* the frame of the key-on */
    uint64_t frame;      /* that the cutoff and the LFO have been moved on to */
    uint32_t tail_frames;

    /* These go on from one note of a voice to the next. */
    uint32_t lfo_phase, lfo_step;
    uint32_t random;
};

/* Whether the patch's settings put it through the filter. */
static inline bool filter_acts_on(const struct patch *patch)
{
    return patch->filter.on && patch->filter.pcm_source == patch->is_pcm;
}

/* `settings` must stay where it is while the note sounds. */
void filter_start(struct filter *filter, const struct patch_filter *settings, int key,
                  uint64_t now);

/* For a legato note: the cutoff goes on from where it is, towards those of the new key. */
void filter_set_key(struct filter *filter, int key, uint64_t now);

/* `offset` is added to the patch's resonance. */
void filter_set_resonance(struct filter *filter, int offset);

void filter_release(struct filter *filter, uint64_t now);

/* Stops the LFO where it is, until the next note. */
void filter_stop(struct filter *filter, uint64_t now);

/*
 * Filters the samples from the frame `now` on, in place, into the range of 16 bits. `silent_since`
 * is when the source ended, or UINT64_MAX.
 */
void filter_run(struct filter *filter, int32_t *samples, size_t frames, uint64_t now,
                uint64_t silent_since);

/* Multiplies amplitudes by white noise. `state` starts at 0. */
void noise_run(uint32_t *state, int32_t *samples, size_t frames);
