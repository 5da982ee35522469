/* Chooses how exactly each operator of a voice is rendered, and which need not be at all. */
#include <math.h>
#include <stdlib.h>

#include "base/macros.h"
#include "synth/voice.h"

/*
 * How far weak feedback may be from the exact samples, as a part of full scale. A steady level is
 * the emulator's to the bit. A moving one is only within about 2^-10 of it, which hides more.
 */
#define STEADY_TOLERANCE 0x1p-13F
#define MOVING_TOLERANCE 0x1p-11F
/* Where later modulators enlarge an error more than this, even the last bit can be measured. */
#define EXACT_ABOVE_MAGNIFICATION 8

/* What changes the output by less than this many of its steps is lost in the rounding. */
#define FAINT_STEPS 1.0F
/* A held sample is only a constant offset. Dropping one this small makes a click of -72 dB. */
#define FAINT_HELD_STEPS 8.0F

#define RADIANS_PER_STEP (2 * (float)M_PI * (1 << MODULATION_SHIFT) / (1 << 16))

/* What an error in an operator's samples becomes. */
struct influence {
    float magnification; /* by the modulators that follow it */
    float weight;        /* in steps of the output, for each step of its own */
};

/* The most until the next event. A filter's resonance has no useful bound. */
static float highest_gain(const struct voice *voice)
{
    const struct channel *channel = voice->note.channel;

    if (voice->patch.has_filter)
        return 1 << AMPLITUDE_BITS;
    return voice->note.gain * MAX(channel->gains[GAIN_VOLUME], channel->targets[GAIN_VOLUME]);
}

static struct influence through(const struct voice_operator *target, struct influence after)
{
    float radians = (float)envelope_ceiling(&target->envelope) * RADIANS_PER_STEP;

    if (target->target != OPERATOR_HEARD)
        after.magnification *= MAX(radians, 1);
    after.weight *= radians * target->waveform->steepness;
    return after;
}

static void plan_operator(const struct voice *voice, struct voice_operator *op,
                          struct influence influence)
{
    unsigned ws = op->envelope.op->ws % SHAPES;
    const struct waveform *waveform = &voice->shapes->waveforms[ws];
    uint32_t ceiling = envelope_ceiling(&op->envelope);
    bool steady = envelope_holds(&op->envelope) && op->tremolo_depth == LFO_OFF &&
                  op->vibrato_depth == LFO_OFF;
    bool exact = steady && influence.magnification > EXACT_ABOVE_MAGNIFICATION;

    op->is_faint = (float)ceiling * influence.weight < FAINT_STEPS;
    op->waveform = exact ? &voice->shapes->without_formula[ws] : waveform;
    if (op->feedback.fb && !op->is_faint) {
        float relative = (steady ? STEADY_TOLERANCE : MOVING_TOLERANCE) / influence.magnification;
        float faint = FAINT_STEPS / influence.weight / (1 << AMPLITUDE_BITS);

        feedback_plan(&op->feedback, waveform, ceiling, exact ? 0 : MAX(relative, faint));
    }
}

static void plan_fm(struct voice *voice)
{
    struct influence influences[PATCH_OPERATORS + 1];

    influences[OPERATOR_HEARD] = (struct influence){1, highest_gain(voice)};
    for (unsigned i = voice->operator_count; i-- > 0;) {
        struct voice_operator *op = &voice->operators[i];

        plan_operator(voice, op, influences[op->target]);
        influences[i] = through(op, influences[op->target]);
    }
}

static void plan_pcm(struct voice *voice)
{
    struct voice_operator *op = &voice->operators[0];
    float steps = (float)envelope_ceiling(&op->envelope) * highest_gain(voice);
    float held = (float)abs(cursor_last_sample(&voice->cursor)) / (1 << AMPLITUDE_BITS);

    op->is_faint =
        steps < FAINT_STEPS || (cursor_is_held(&voice->cursor) && steps * held < FAINT_HELD_STEPS);
}

void voice_plan(struct voice *voice)
{
    if (voice->wave)
        plan_pcm(voice);
    else
        plan_fm(voice);
}
