/* Pitch, and what the chip scales by it. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "model/event.h"
#include "model/patch.h"

#define BEND_UNITY 512

/* The phase moves by fnum << block each sample, in a cycle of 2^20. */
struct pitch {
    uint16_t fnum; /* below 1024 */
    uint8_t block; /* 0-7 */
};

/* Of a key, which some patches follow only in part. Keys above HIGHEST_KEY drop by octaves. */
struct pitch pitch_of_patch(const struct patch *patch, int key);

/* From the MA-2's registers, which count at its own sampling rate. */
struct pitch pitch_of_registers(unsigned fnum, unsigned octave);

/* Of one of a filter patch's fixed pitches. */
struct pitch pitch_of_word(unsigned word);

/* Moved by a patch's BO, as far as the blocks go. Rates and levels are scaled by this. */
struct pitch pitch_shift(struct pitch pitch, unsigned bo);

/* The factor on a frequency, in which BEND_UNITY is 1. */
unsigned pitch_bend_ratio(unsigned bend, unsigned range_semitones);

/* An FM operator's step, in a cycle of 2^32. */
uint32_t pitch_fm_step(struct pitch pitch, unsigned bo, const struct patch_operator *op,
                       unsigned bend_ratio);

/* A PCM voice's step through its wave, with 16 bits of fraction. */
uint32_t pitch_pcm_step(enum chip chip, unsigned rate_hz, int key);

/* The pitch by which the chip scales a PCM voice of this step. */
struct pitch pitch_of_pcm_step(uint32_t step);

/* The nearest step below that the chip's 11-bit mantissa can hold. */
uint32_t pitch_round_pcm_step(uint32_t step);

/* What the pitch adds to four times an envelope rate. */
unsigned pitch_rate_offset(struct pitch pitch, bool ksr);

double pitch_attenuation_db(struct pitch pitch, unsigned ksl);
