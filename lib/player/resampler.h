/*
 * Changes interleaved stereo from SMAF_RATE to another rate, with speexdsp. It takes from its
 * source exactly what each frame needs, so neither the samples nor the timing depend on the block
 * size. All but resampler_new and resampler_free is real-time safe.
 */
#pragma once

#include <stddef.h>
#include <stdint.h>

struct resampler;

/* Writes up to `frames` at SMAF_RATE, and returns how many: 0 only at its end. */
typedef size_t resampler_source(void *context, float *samples, size_t frames);

enum resampler_timing {
    RESAMPLER_DELAYS,      /* the output is late by the latency */
    RESAMPLER_READS_AHEAD, /* the source is early by it */
};

/* NULL when out of memory. */
struct resampler *resampler_new(unsigned rate, enum resampler_timing timing,
                                resampler_source *source, void *context);

/* NULL is allowed. */
void resampler_free(struct resampler *resampler);

/* Forgets all sound, and counts from 0 again. */
void resampler_restart(struct resampler *resampler);

/* Returns the frames written: fewer than asked for once the source has ended. */
size_t resampler_render(struct resampler *resampler, float *samples, size_t frames);

/* In frames of output. */
unsigned resampler_latency(const struct resampler *resampler);

/* The frames that the source has given and that have been written, since the start. */
uint64_t resampler_frames_in(const struct resampler *resampler);
uint64_t resampler_frames_out(const struct resampler *resampler);

/* The latest frame of output from which a restarted resampler gives `frame` as it would have. */
uint64_t resampler_restart_frame(const struct resampler *resampler, uint64_t frame);

/* A count of frames at one rate as a count at another, rounded up. */
static inline uint64_t frames_at_rate(uint64_t frames, unsigned from_rate, unsigned to_rate)
{
    return frames / from_rate * to_rate +
           (frames % from_rate * to_rate + from_rate - 1) / from_rate;
}
