/*
 * Every length and gain here was read off the MA-7 emulator's answer to a burst of noise, at three
 * settings of its room. XG's tables give the other settings.
 */
#include "synth/reverb.h"

#include <string.h>

#include <smaf/base.h>

#include "base/macros.h"

#define THIRDS 3
#define RATE_HZ ((double)SMAF_RATE / THIRDS)

enum reverb_parameter {
    REVERB_TIME = 0,
    REVERB_INITIAL_DELAY = 2,
    REVERB_HIGH_PASS = 3,
    REVERB_LOW_PASS = 4,
    REVERB_DENSITY = 11,
    REVERB_BALANCE = 12,   /* 1 is the reflections alone, 64 both and 127 the tail alone */
    REVERB_HIGH_DAMP = 13, /* 1-10; 10 keeps the highs */
};

#define DELAY_STEP_MS 1.575
#define RIGHT_DELAY_RATIO 1.18
#define LONGEST_EARLY_DELAY 430
#define DECAY_SHARE 0.853 /* of the stated time, in which the lows fall by 60 dB */
#define DAMPING_STEP 0.0512F
#define TAIL_GAIN 1.49F

static const struct {
    uint16_t length;
    float gain;
} diffusers[REVERB_DIFFUSERS] = {{118, 0.627F}, {218, 0.5605F}, {176, 0.6074F}};

static const struct {
    uint16_t length, left_tap, right_tap;
} combs[REVERB_COMBS] = {{601, 880, 822}, {692, 1036, 1079}, {810, 1303, 1143}, {959, 1287, 1417}};

/* Before two of three frames are dropped. It also takes 6.4 dB off. */
static const struct biquad anti_alias = {{0.0306F, 0.0607F, 0.0172F}, {-1.1042F, 0.3302F}, {0}};

/* How far the output has moved to a new value, in each third. */
static const float crossfade[THIRDS] = {0.289F, 0.719F, 0.930F};

/* XG's table: tenths of a second, then halves, then whole seconds. */
static double stated_seconds(unsigned time)
{
    if (time < 48)
        return 0.3 + 0.1 * time;
    return time < 58 ? 5 + 0.5 * (time - 47) : MIN(time - 47.0, 20);
}

/* Each comb gives the same power, however long it rings. */
static void set_decay(struct reverb *reverb, double seconds, float gain)
{
    for (unsigned i = 0; i < REVERB_COMBS; i++) {
        float feedback = level_of_db(-60.0 * combs[i].length / RATE_HZ / seconds);

        reverb->feedback[i] = feedback;
        reverb->tap_gains[i] = gain * sqrtf(1 - feedback * feedback);
    }
}

void reverb_init(struct reverb *reverb, const struct effect_settings *settings)
{
    const uint8_t *parameters = settings->parameters;
    double delay = (0.1 + DELAY_STEP_MS * parameters[REVERB_INITIAL_DELAY]) * RATE_HZ / 1000;
    float balance = (float)(parameters[REVERB_BALANCE] - 64) / 63;

    memset(reverb, 0, sizeof(*reverb));
    reverb->high_pass = biquad_first_order(parameters[REVERB_HIGH_PASS], true);
    reverb->low_pass = biquad_first_order(parameters[REVERB_LOW_PASS], false);
    reverb->anti_alias = anti_alias;
    reverb->early_delays[0] = (unsigned)MIN(delay, LONGEST_EARLY_DELAY);
    reverb->early_delays[1] = (unsigned)MIN(delay * RIGHT_DELAY_RATIO, LONGEST_EARLY_DELAY);
    reverb->early_gain = powf(MIN(1 - balance, 1), 2);
    reverb->density = MIN(parameters[REVERB_DENSITY], REVERB_DIFFUSERS);
    reverb->damping = DAMPING_STEP * (float)(10 - CLAMP(parameters[REVERB_HIGH_DAMP], 1, 10));
    set_decay(reverb, DECAY_SHARE * stated_seconds(parameters[REVERB_TIME]),
              TAIL_GAIN * powf(MIN(1 + balance, 1), 2));
}

static float delayed(const struct reverb *reverb, const float *line, unsigned frames)
{
    return line[(reverb->position - frames) % REVERB_LINE_LENGTH];
}

static float diffuse(struct reverb *reverb, float sample)
{
    for (unsigned i = 0; i < reverb->density; i++) {
        float earlier = delayed(reverb, reverb->diffusers[i], diffusers[i].length);

        sample += diffusers[i].gain * earlier;
        reverb->diffusers[i][reverb->position] = sample;
        sample = earlier - diffusers[i].gain * sample;
    }
    return sample;
}

static struct stereo step(struct reverb *reverb, float input)
{
    reverb->position = (reverb->position + 1) % REVERB_LINE_LENGTH;
    reverb->input[reverb->position] = input;
    input = diffuse(reverb, input);

    struct stereo output = {
        reverb->early_gain * delayed(reverb, reverb->input, reverb->early_delays[0]),
        reverb->early_gain * delayed(reverb, reverb->input, reverb->early_delays[1]),
    };

    for (unsigned i = 0; i < REVERB_COMBS; i++) {
        float *line = reverb->combs[i];
        float echo = delayed(reverb, line, combs[i].length);

        echo += reverb->damping * (delayed(reverb, line, combs[i].length + 1u) - echo);
        line[reverb->position] = input + reverb->feedback[i] * echo;
        output.left += reverb->tap_gains[i] * delayed(reverb, line, combs[i].left_tap);
        output.right += reverb->tap_gains[i] * delayed(reverb, line, combs[i].right_tap);
    }
    return output;
}

struct stereo reverb_run(struct reverb *reverb, struct stereo input, uint64_t frame)
{
    unsigned third = (unsigned)((frame + 1) % THIRDS);
    float sample = biquad_run(&reverb->low_pass, (input.left + input.right) / 2);

    sample = biquad_run(&reverb->anti_alias, biquad_run(&reverb->high_pass, sample));
    if (third == 0) {
        reverb->before = reverb->after;
        reverb->after = step(reverb, sample);
    }
    return (struct stereo){
        reverb->before.left + crossfade[third] * (reverb->after.left - reverb->before.left),
        reverb->before.right + crossfade[third] * (reverb->after.right - reverb->before.right),
    };
}
