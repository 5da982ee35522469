/* What a synthesiser works out once, when it is made. */
#pragma once

#include "synth/envelope.h"
#include "synth/lfo.h"
#include "synth/shape.h"

struct synth_tables {
    struct shapes shapes;
    struct lfo_tables lfo;
    struct envelope_tables envelopes;
};
