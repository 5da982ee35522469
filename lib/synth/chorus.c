/* The delays and gains were measured on the MA-7 emulator at one setting. XG's tables give the
 * rest. */
#include "synth/chorus.h"

#include <string.h>

#include <smaf/base.h>

#include "base/macros.h"

enum chorus_parameter {
    CHORUS_LFO_RATE = 0,
    CHORUS_DEPTH = 1,
    CHORUS_FEEDBACK = 2, /* 64 is none */
    CHORUS_DELAY = 3,    /* in tenths of a millisecond */
    CHORUS_LOW_FREQUENCY = 5,
    CHORUS_LOW_GAIN = 6, /* in dB above 64 */
    CHORUS_HIGH_FREQUENCY = 7,
    CHORUS_HIGH_GAIN = 8,
    CHORUS_WETNESS = 9, /* 64 is as wet as dry */
};

#define LFO_STEP_HZ 0.04206
#define FRAMES_PER_DEPTH 2
#define LATENCY_FRAMES 3
#define MOST_FEEDBACK 0.9F
#define MOST_SHELF_DB 12
#define OUTPUT_GAIN 0.707F
#define EVEN_DRY_GAIN 0.707F

static float boost(unsigned parameter)
{
    return level_of_db(CLAMP((int)parameter - 64, -MOST_SHELF_DB, MOST_SHELF_DB)) - 1;
}

void chorus_init(struct chorus *chorus, const struct effect_settings *settings)
{
    const uint8_t *parameters = settings->parameters;
    float wetness = parameters[CHORUS_WETNESS] / 64.0F;

    memset(chorus, 0, sizeof(*chorus));
    chorus->dry = OUTPUT_GAIN;
    chorus->least_delay = LATENCY_FRAMES;
    if (!effect_is_chorus(settings))
        return;
    chorus->lfo_step = (uint32_t)(LFO_STEP_HZ * parameters[CHORUS_LFO_RATE] * 0x1p32 / SMAF_RATE);
    chorus->least_delay += parameters[CHORUS_DELAY] * (SMAF_RATE / 10000.0F);
    chorus->swing = (float)(FRAMES_PER_DEPTH * parameters[CHORUS_DEPTH]);
    chorus->feedback = MOST_FEEDBACK * (float)(parameters[CHORUS_FEEDBACK] - 64) / 64;
    chorus->dry = OUTPUT_GAIN * MIN(EVEN_DRY_GAIN * (2 - wetness), 1);
    chorus->wet = OUTPUT_GAIN * MIN(wetness, 1);
    chorus->low_boost = boost(parameters[CHORUS_LOW_GAIN]);
    chorus->high_boost = boost(parameters[CHORUS_HIGH_GAIN]);
    for (size_t i = 0; i < ARRAY_SIZE(chorus->sides); i++) {
        chorus->sides[i].lows = one_pole_at(parameters[CHORUS_LOW_FREQUENCY]);
        chorus->sides[i].highs = one_pole_at(parameters[CHORUS_HIGH_FREQUENCY]);
    }
}

static float run_side(const struct chorus *chorus, struct chorus_side *side, float input,
                      float delay)
{
    unsigned whole = (unsigned)delay;
    float near = side->line[(chorus->position - whole) % CHORUS_LINE_LENGTH];
    float far = side->line[(chorus->position - whole - 1) % CHORUS_LINE_LENGTH];
    float echo = near + (delay - (float)whole) * (far - near);
    float output = chorus->dry * input + chorus->wet * echo + TONE_BIAS;

    side->line[chorus->position] = input + chorus->feedback * echo + TONE_BIAS;
    output += chorus->low_boost * one_pole_low(&side->lows, output);
    return output + chorus->high_boost * one_pole_high(&side->highs, output);
}

struct stereo chorus_run(struct chorus *chorus, struct stereo input, uint64_t frame)
{
    int32_t phase = (int32_t)(chorus->lfo_step * (uint32_t)frame);
    float rise = chorus->swing * fabsf((float)phase) * 0x1p-31F;

    chorus->position = (chorus->position + 1) % CHORUS_LINE_LENGTH;
    return (struct stereo){
        run_side(chorus, &chorus->sides[0], input.left, chorus->least_delay + rise),
        run_side(chorus, &chorus->sides[1], input.right,
                 chorus->least_delay + chorus->swing - rise),
    };
}
