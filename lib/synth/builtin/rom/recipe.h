/*
 * The chip's ROM holds seven drum recordings, which are Yamaha's. Ours are sums of tones and bands
 * of noise, each under an envelope. This code runs at build time; the library holds its result.
 */
#pragma once

#include <stdint.h>

#include "synth/bank.h"

/* The rate at which a recipe's hertz and milliseconds hold. A voice may play it at any other. */
#define RECIPE_RATE_HZ 12000
#define RECIPE_MAX_FRAMES 5600
#define RECIPE_MAX_PARTS 48

enum part_kind {
    PART_NONE, /* ends the list */
    PART_TONE,
    PART_NOISE,
};

struct part {
    enum part_kind kind;
    float hz;
    /* The envelope rises to level_db in attack_ms, falls for knee_ms, then falls at a new rate. */
    float level_db, attack_ms, fall_db_s, knee_ms, late_fall_db_s;
    /* A tone starts `bend` octaves higher and settles with a time constant of settle_ms. */
    float bend, settle_ms, phase_turns;
    /* Noise. */
    float width_hz;
    uint32_t seed;
};

struct recipe {
    const char *name;
    uint32_t loop, end; /* the points that voices usually give; `end` is the last sample */
    struct part parts[RECIPE_MAX_PARTS];
};

extern const struct recipe rom_recipes[BANK_ROM_WAVES];

/* Adds `frames` samples of the part to `sum`, whose full scale is 1. */
void part_add(const struct part *part, float *sum, uint32_t frames);

/* Turns the sum of a recipe's parts into its end + 1 samples. */
void recipe_finish(const struct recipe *recipe, const float *sum, int16_t *samples);

void recipe_render(const struct recipe *recipe, int16_t *samples);
