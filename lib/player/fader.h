/* A playback's volume and pan, and the step from the chip's sum to the caller's samples. */
#pragma once

#include <stddef.h>
#include <stdint.h>

struct ramp {
    float target, step;
    uint64_t frames_left;
};

struct fader {
    struct ramp volume, pan;
};

void fader_init(struct fader *fader);

/* Moves from the present value to `target` in a straight line. */
void ramp_start(struct ramp *ramp, float target, uint64_t frames);

/* A value out of range is brought into it. */
void fader_set_volume(struct fader *fader, float gain, uint32_t ramp_ms);
void fader_set_pan(struct fader *fader, float pan, uint32_t ramp_ms);

/* Saturates after the gain, so that turning a loud file down cleans it up. */
void fader_to_int16(struct fader *fader, const int32_t *sum, int16_t *out, size_t frames);

void fader_to_float(struct fader *fader, const int32_t *sum, float *out, size_t frames);

/* For what has been through fader_to_float. It saturates. */
void floats_to_int16(const float *samples, int16_t *out, size_t frames);
