/* A live synthesiser, and what it has rendered. */
#pragma once

#include <math.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

#include <smaf/synth.h>

#include "base/macros.h"
#include "tests/support/unit.h"
#include "tests/unit/exclusives.h"

#define TAKE_FRAMES 4800

struct live_take {
    float samples[TAKE_FRAMES * 2];
};

static inline struct smaf_synth *synth_at(unsigned rate)
{
    struct smaf_synth *synth;

    assert_int_equal(smaf_synth_new(&synth, rate), 0);
    return synth;
}

#define send_at(synth, frame, text)                                                                \
    assert_int_equal(smaf_synth_send(synth, frame, text, sizeof(text) - 1, NULL), 0)
#define send_now(synth, text) send_at(synth, 0, text)

static inline float take_peak(const struct live_take *take, size_t from, size_t to)
{
    float most = 0;

    for (size_t i = 2 * from; i < 2 * to; i++)
        most = MAX(most, fabsf(take->samples[i]));
    return most;
}

static inline float render_peak(struct smaf_synth *synth)
{
    static struct live_take take;

    smaf_synth_render(synth, take.samples, TAKE_FRAMES);
    return take_peak(&take, TAKE_FRAMES / 2, TAKE_FRAMES);
}

/* Renders both, and frees them. */
static inline bool sound_the_same(struct smaf_synth *a, struct smaf_synth *b)
{
    static struct live_take takes[2];
    bool same = true;

    smaf_synth_render(a, takes[0].samples, TAKE_FRAMES);
    smaf_synth_render(b, takes[1].samples, TAKE_FRAMES);
    smaf_synth_free(a);
    smaf_synth_free(b);
    assert_true(take_peak(&takes[0], 0, TAKE_FRAMES) > 0.001F);
    for (size_t i = 0; i < ARRAY_SIZE(takes[0].samples); i++)
        same &= takes[0].samples[i] == takes[1].samples[i];
    return same;
}
