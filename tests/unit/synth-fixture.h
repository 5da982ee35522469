/* A synthesiser at full level, and ways to measure what it plays. */
#pragma once

#include <math.h>
#include <stdlib.h>

#include <smaf/base.h>

#include "base/macros.h"
#include "synth/synth.h"
#include "tests/support/unit.h"

#define MS (SMAF_RATE / 1000)
#define LONGEST (SMAF_RATE * 2)
#define assert_near(value, expected, tolerance)                                                    \
    assert_float_equal((float)(value), (float)(expected), (float)(tolerance))

#define SEND(...) synth_send(chip, &(struct event){__VA_ARGS__})

static struct synth *chip;
static int32_t heard[2 * LONGEST]; /* by the last call of render() */

static inline void render(size_t frames)
{
    synth_render(chip, heard, frames);
}

static inline void control(enum controller number, uint8_t value)
{
    SEND(.type = EVENT_CONTROL, .number = (uint8_t)number, .value = value);
}

static inline void press(uint8_t key)
{
    SEND(.type = EVENT_NOTE_ON, .number = key, .value = 127);
}

static inline void lift(uint8_t key)
{
    SEND(.type = EVENT_NOTE_OFF, .number = key);
}

/* A carrier that starts and stops at once, under a silent modulator. */
static inline struct patch sine(void)
{
    return (struct patch){
        .address = {.bank_msb = BANK_MELODIC},
        .bo = 1,
        .operators = {{.rr = 15, .multi = 1}, {.ar = 15, .rr = 15, .multi = 1}},
    };
}

/* Its positive half is a constant, so the envelope can be read off the samples. */
static inline struct patch square(void)
{
    struct patch patch = sine();

    patch.operators[1].ws = 6;
    return patch;
}

static inline void start_as_reset(enum chip generation, unsigned voices, struct patch patch)
{
    synth_free(chip);
    chip = synth_new(&(struct synth_config){generation, voices, NULL});
    assert_non_null(chip);
    SEND(.type = EVENT_PATCH, .patch = &patch);
}

/* With every level at its top and panned left, so that one carrier fills the left side. */
static inline void start_chip(enum chip generation, unsigned voices, struct patch patch)
{
    start_as_reset(generation, voices, patch);
    SEND(.type = EVENT_MASTER_VOLUME, .value = 127);
    control(CONTROL_VOLUME, 127);
    control(CONTROL_PAN, 0);
    render(50 * MS);
}

static inline void start(struct patch patch)
{
    start_chip(CHIP_MA3, 16, patch);
}

static inline int stop_chip(void **state __attribute__((unused)))
{
    synth_free(chip);
    chip = NULL;
    return 0;
}

static inline double db_of(double sample)
{
    return 20 * log10(fmax(fabs(sample), 1e-3) / 32768);
}

static inline double db_at(size_t frame)
{
    return db_of(heard[2 * frame]);
}

/* Listens for 20 ms. `side` is 0 or 1. */
static inline double peak_db(unsigned side)
{
    int32_t peak = 0;

    render(20 * MS);
    for (size_t i = 0; i < 20 * MS; i++)
        peak = MAX(peak, abs(heard[2 * i + side]));
    return db_of(peak);
}

/* From the first rising zero crossing to the last, in what it now listens to. */
static inline double hertz(size_t frames)
{
    double first = 0, last = 0;
    int cycles = -1;

    render(frames);
    for (size_t i = 2; i < frames; i++) {
        double before = heard[2 * i - 2], after = heard[2 * i];

        if (before < 0 && after >= 0) {
            last = (double)i - after / (after - before);
            first = ++cycles ? first : last;
        }
    }
    assert_true(cycles > 0);
    return cycles * SMAF_RATE / (last - first);
}
