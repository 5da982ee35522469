#include "synth/envelope.h"

#include <math.h>

#include "base/macros.h"

#define UNITY (1u << MULTIPLIER_BITS)
#define RATE_FASTEST 60
/* At rate 0 of the formula. The time halves each four rates, in linear steps between. */
#define ATTACK_FRAMES 294912.0
#define FALL_FRAMES (14 * ATTACK_FRAMES)
#define FALL_DB 96
#define SUSTAIN_STEP_DB 3
#define SUSTAIN_SILENT 15

/* 0 for a rate of 0, which holds the level at any pitch. */
static unsigned scaled_rate(const struct envelope *envelope, unsigned rate)
{
    unsigned scaled = rate ? 4 * rate + envelope->rate_offset : 0;

    return scaled < RATE_FASTEST ? scaled : RATE_FASTEST;
}

static double speed(unsigned scaled)
{
    return ((4 + scaled % 4) << scaled / 4) / 4.0;
}

/* Below this level the operator's amplitude rounds to 0. */
static double silent_level(const struct envelope *envelope)
{
    return envelope->gain ? (double)LEVEL_FULL / envelope->gain : LEVEL_FULL;
}

static double sustain_level(const struct envelope *envelope)
{
    unsigned sl = envelope->op->sl;

    return sl >= SUSTAIN_SILENT ? 0 : LEVEL_FULL * pow(10, SUSTAIN_STEP_DB * sl / -20.0);
}

static void rise(struct envelope *envelope, uint64_t now)
{
    unsigned rate = scaled_rate(envelope, envelope->op->ar);
    uint32_t remaining = LEVEL_FULL - envelope->lanes->level[envelope->lane];
    uint32_t increment = LEVEL_FULL;

    if (!rate)
        return;
    if (rate < RATE_FASTEST)
        increment = (uint32_t)lround(LEVEL_FULL * speed(rate) / ATTACK_FRAMES);
    envelope->lanes->increment[envelope->lane] = MIN(increment, remaining);
    envelope->stage_end = now + (remaining ? (remaining - 1) / increment + 1 : 1);
}

static void fall(struct envelope *envelope, unsigned rate, double target, uint64_t now)
{
    double level = envelope->lanes->level[envelope->lane];
    double nepers = speed(scaled_rate(envelope, rate)) / FALL_FRAMES * FALL_DB / 20 * M_LN10;

    if (rate)
        envelope->lanes->multiplier[envelope->lane] = (uint32_t)lround(UNITY * exp(-nepers));
    if (level <= target)
        envelope->stage_end = now + 1;
    else if (rate)
        envelope->stage_end = now + 1 + (uint64_t)(log(level / target) / nepers);
}

void envelope_rescale(struct envelope *envelope, uint64_t now)
{
    const struct patch_operator *op = envelope->op;

    envelope->lanes->multiplier[envelope->lane] = UNITY;
    envelope->lanes->increment[envelope->lane] = 0;
    envelope->stage_end = ENVELOPE_NEVER;
    switch (envelope->stage) {
    case ENVELOPE_OFF:
        envelope->lanes->level[envelope->lane] = 0;
        break;
    case ENVELOPE_ATTACK:
        rise(envelope, now);
        break;
    case ENVELOPE_DECAY:
        fall(envelope, op->dr, fmax(sustain_level(envelope), silent_level(envelope)), now);
        break;
    case ENVELOPE_SUSTAIN:
        fall(envelope, op->sr, silent_level(envelope), now);
        break;
    case ENVELOPE_RELEASE:
        fall(envelope, op->rr, silent_level(envelope), now);
        break;
    case ENVELOPE_FADE:
        fall(envelope, RATE_FASTEST / 4, silent_level(envelope), now);
        break;
    }
}

void envelope_enter(struct envelope *envelope, enum envelope_stage stage, uint64_t now)
{
    envelope->stage = stage;
    envelope_rescale(envelope, now);
}

void envelope_advance(struct envelope *envelope, uint64_t now)
{
    switch (envelope->stage) {
    case ENVELOPE_ATTACK:
        envelope->lanes->level[envelope->lane] = LEVEL_FULL;
        envelope_enter(envelope, ENVELOPE_DECAY, now);
        break;
    case ENVELOPE_DECAY:
        envelope_enter(envelope, ENVELOPE_SUSTAIN, now);
        break;
    default:
        envelope_enter(envelope, ENVELOPE_OFF, now);
        break;
    }
}
