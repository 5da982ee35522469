/*
 * The arithmetic is the emulator's to the bit: it was found by fitting its output for a sawtooth at
 * each cutoff and resonance. The rates were read off the cutoff's course, recovered the same way.
 */
#include "synth/filter.h"

#include <stdlib.h>

#include "base/macros.h"
#include "synth/span.h"

#define CUTOFF_BITS 16
#define CUTOFF_GRAIN 8 /* the envelope moves in such steps */
#define OCTAVE_BITS 9
#define COEFFICIENT_BITS 13
#define DAMPING_BITS 12
/* The state has one bit less than a sample. It passes full scale, but never by this much. */
#define STATE_LIMIT (1 << 22)

#define KEY_FOLLOW_FROM 36
#define RISE_PER_KEY 42

/* At rate 17 the cutoff moves by 3.054 a millisecond. */
#define MIDDLE_RATE 17
#define MIDDLE_STEP 4170
#define STAGE_SUSTAIN 2
#define STAGE_RELEASE 3

#define LFO_UNIT_STEP (1u << 14) /* 0.183 Hz */
#define LFO_LEAST_SWING 32       /* doubles with each step of depth */
#define LFO_FIRST_RANDOM                                                                           \
    45 /* inferred from the values that the first random LFO of one probe takes */

/* The chip's generator, recovered from the samples of its noise. */
static uint32_t next_random(uint32_t state)
{
    return state ? (2 * state + (state >> 2)) ^ state >> 31 : 1;
}

void noise_run(uint32_t *state, int32_t *samples, size_t frames)
{
    for (size_t i = 0; i < frames; i++) {
        samples[i] = samples[i] * (int16_t)(*state >> 16) >> 15;
        *state = next_random(*state);
    }
}

/* As for an operator, the speed goes 4, 5, 6, 7 and then doubles. Above 18 a rate is two steps. */
static int32_t cutoff_step(unsigned rate)
{
    const unsigned octaves_below = 4;
    unsigned index = 4 * octaves_below + rate - MIDDLE_RATE + (rate > 18 ? rate - 18 : 0);

    return rate ? (int32_t)(MIDDLE_STEP * (4 + index % 4) << index / 4 >> (octaves_below + 2)) : 0;
}

static int32_t target(const struct filter *filter, unsigned index)
{
    return MIN(filter->settings->cutoffs[index] + filter->key_rise, FILTER_CUTOFF_MAX)
           << CUTOFF_BITS;
}

static void move_envelope(struct filter *filter, uint64_t frames)
{
    while (frames > 0 && filter->stage < FILTER_STAGES) {
        int32_t way = target(filter, filter->stage + 1) - filter->cutoff;
        int32_t step = cutoff_step(filter->settings->rates[filter->stage] & 31u);
        uint64_t needed = step ? (uint64_t)(abs(way) / step) + 1 : UINT64_MAX;

        if (needed > frames) {
            filter->cutoff += step ? (way < 0 ? -step : step) * (int32_t)frames : 0;
            return;
        }
        filter->cutoff += way;
        filter->stage = filter->stage < STAGE_SUSTAIN ? filter->stage + 1 : FILTER_STAGES;
        frames -= needed;
    }
}

static void move_lfo(struct filter *filter, uint64_t frames)
{
    const uint64_t most_cycles = 256; /* bounds the work after a long rest or a seek */
    uint64_t phase = filter->lfo_phase + filter->lfo_step * MIN(frames, UINT32_MAX);

    filter->lfo_phase = (uint32_t)phase;
    for (uint64_t cycles = MIN(phase >> 32, most_cycles); cycles > 0; cycles--)
        filter->random = next_random(filter->random);
}

static void move_to(struct filter *filter, uint64_t frame)
{
    if (frame <= filter->frame)
        return;
    move_envelope(filter, frame - filter->frame);
    move_lfo(filter, frame - filter->frame);
    filter->frame = frame;
}

static int32_t lfo_offset(const struct filter *filter)
{
    const struct patch_filter *settings = filter->settings;
    /* From -32768 to 32768. The triangle starts at the centre, rising. */
    int32_t value = (int16_t)(filter->random >> 16);

    if (!settings->lfo_random)
        value = 32768 - 2 * abs((int16_t)((filter->lfo_phase >> 16) - 16384));
    return settings->lfo_depth ? value * (LFO_LEAST_SWING << (settings->lfo_depth & 7)) >> 15 : 0;
}

/* A cutoff is a floating-point number: an octave, and a straight line within it. */
static void tune(struct filter *filter)
{
    int32_t cutoff = (filter->cutoff >> CUTOFF_BITS) / CUTOFF_GRAIN * CUTOFF_GRAIN;

    cutoff = CLAMP(cutoff + lfo_offset(filter), 0, FILTER_CUTOFF_MAX);
    filter->coefficient =
        ((1 << OCTAVE_BITS) + cutoff % (1 << OCTAVE_BITS)) << (cutoff >> OCTAVE_BITS) >> 12;
}

void filter_set_key(struct filter *filter, int key, uint64_t now)
{
    move_to(filter, now);
    filter->key_rise =
        filter->settings->key_follow ? RISE_PER_KEY * MAX(key - KEY_FOLLOW_FROM, 0) : 0;
    if (now == filter->start) {
        filter->cutoff = target(filter, 0);
        tune(filter);
    }
}

void filter_start(struct filter *filter, const struct patch_filter *settings, int key, uint64_t now)
{
    static const uint8_t lfo_speeds[8] = {1, 2, 4, 10, 22, 38, 62, 82};

    if (filter->settings)
        move_lfo(filter, now - MIN(filter->frame, now));
    else
        filter->random = LFO_FIRST_RANDOM;
    if (settings->lfo_restart && !settings->lfo_random)
        filter->lfo_phase = 0;
    filter->lfo_step = LFO_UNIT_STEP * lfo_speeds[settings->lfo_speed & 7] << settings->lfo_random;
    filter->settings = settings;
    filter->band = filter->low = 0;
    filter->stage = 0;
    filter->frame = filter->start = now;
    filter->tail_frames = FILTER_TAIL_FRAMES;
    filter_set_key(filter, key, now);
}

/* The damping is 1 at resonance 4, and halves with each 8 steps, in straight lines between. */
void filter_set_resonance(struct filter *filter, int offset)
{
    int steps = CLAMP(filter->settings->resonance + offset, 0, FILTER_RESONANCE_MAX) + 4;

    filter->damping = (16 - steps % 8) << (DAMPING_BITS - 3) >> steps / 8;
}

void filter_release(struct filter *filter, uint64_t now)
{
    move_to(filter, now);
    filter->stage = STAGE_RELEASE;
}

void filter_stop(struct filter *filter, uint64_t now)
{
    if (filter->settings)
        move_lfo(filter, now - MIN(filter->frame, now));
    filter->lfo_step = 0;
}

/* A state-variable filter. It inverts the signal, and clips only its output. */
static void low_pass(struct filter *filter, int32_t *samples, size_t frames)
{
    int64_t band = filter->band, low = filter->low;

    for (size_t i = 0; i < frames; i++) {
        int64_t high = (-samples[i] >> 1) - low + (-filter->damping * band >> DAMPING_BITS);

        band += high * filter->coefficient >> COEFFICIENT_BITS;
        low += band * filter->coefficient >> COEFFICIENT_BITS;
        samples[i] = (int32_t)CLAMP(2 * low, INT16_MIN, INT16_MAX);
    }
    filter->band = (int32_t)band;
    filter->low = (int32_t)low;
}

/* At a low cutoff the output sticks away from 0, so it would click if it were cut off. */
static void fade_tail(const struct filter *filter, int32_t *samples, size_t frames, int64_t left)
{
    int64_t length = filter->tail_frames / 2;

    for (size_t i = 0; i < frames; i++, left--)
        samples[i] = (int32_t)(samples[i] * CLAMP(left, 0, length) / length);
}

void filter_run(struct filter *filter, int32_t *samples, size_t frames, uint64_t now,
                uint64_t silent_since)
{
    for (size_t done = 0, count; done < frames; done += count) {
        unsigned frame = (unsigned)((now + done) % MS_FRAMES);

        if (frame == period_start(period_of(frame))) {
            move_to(filter, now + done);
            tune(filter);
            filter->band = CLAMP(filter->band, -STATE_LIMIT, STATE_LIMIT);
            filter->low = CLAMP(filter->low, -STATE_LIMIT, STATE_LIMIT);
        }
        count = MIN(frames - done, period_start(period_of(frame) + 1) - frame);
        low_pass(filter, &samples[done], count);
    }
    if (silent_since != UINT64_MAX)
        fade_tail(filter, samples, frames, (int64_t)(silent_since + filter->tail_frames - now));
}
