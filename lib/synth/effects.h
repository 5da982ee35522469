/* The MA-7's two effect units, which its channels feed. No other chip has this part. */
#pragma once

#include "synth/chorus.h"
#include "synth/reverb.h"
#include "synth/span.h"

struct effect_return {
    bool is_set; /* until it is, the unit is silent */
    float gain;
    uint32_t awake_frames; /* how much longer it runs if nothing goes in or comes out */
};

struct effects {
    struct page_bus sends[EFFECT_UNITS]; /* what the voices of a span give */
    struct effect_return returns[EFFECT_UNITS];
    float chorus_to_reverb;
    struct reverb reverb;
    struct chorus chorus;
};

void effects_reset(struct effects *effects);

/* What the unit held is lost. */
void effects_set(struct effects *effects, unsigned unit, const struct effect_settings *settings);

static inline struct bus effects_send(struct effects *effects, unsigned unit)
{
    return bus_of(&effects->sends[unit]);
}

/* After a span's voices are mixed: adds the units' sound to `mix`. */
void effects_render(struct effects *effects, struct bus mix, const struct span *span);

bool effects_are_awake(const struct effects *effects);
