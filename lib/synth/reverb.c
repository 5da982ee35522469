/*
 * The rate, the delays before the first sound, the levels and the decay in each band were measured
 * on the MA-7 emulator, at three settings. The network that gives the tail is our own.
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
    REVERB_BALANCE = 12,   /* 1 is the reflections alone, 64 both and 127 the tail alone */
    REVERB_HIGH_DAMP = 13, /* 1-10; 10 keeps the highs */
};

#define DELAY_STEP_MS 1.575
#define RIGHT_DELAY_RATIO 1.18
#define LONGEST_DELAY 430 /* of a reflection, and always that of the tail */
#define DECAY_SHARE 0.88  /* of the stated time, in which the lows fall by 60 dB */
#define DAMPING_SLOPE 3.5
#define EARLY_GAIN 0.49F
#define DIFFUSION 0.6F

static const uint16_t diffuser_lengths[REVERB_DIFFUSERS] = {79, 139};
static const uint16_t line_lengths[REVERB_LINES] = {397, 521, 643, 761, 887, 1013, 1153, 1291};

/* XG's table: tenths of a second, then halves, then whole seconds. */
static double stated_seconds(unsigned time)
{
    if (time < 48)
        return 0.3 + 0.1 * time;
    return time < 58 ? 5 + 0.5 * (time - 47) : MIN(time - 47.0, 20);
}

static void set_decay(struct reverb *reverb, double seconds, unsigned high_damp)
{
    double excess = DAMPING_SLOPE * (10.0 / CLAMP(high_damp, 1, 10) - 1);

    for (unsigned i = 0; i < REVERB_LINES; i++) {
        double loss_db = 60.0 * line_lengths[i] / RATE_HZ / seconds;
        double highest = level_of_db(-loss_db * excess); /* a damper's gain at half the rate */

        reverb->line_gains[i] = level_of_db(-loss_db) / sqrtf(REVERB_LINES);
        reverb->dampers[i].share = (float)(2 * highest / (1 + highest));
    }
}

void reverb_init(struct reverb *reverb, const struct effect_settings *settings)
{
    const uint8_t *parameters = settings->parameters;
    double delay = (0.1 + DELAY_STEP_MS * parameters[REVERB_INITIAL_DELAY]) * RATE_HZ / 1000;
    float balance = parameters[REVERB_BALANCE] / 64.0F;

    memset(reverb, 0, sizeof(*reverb));
    reverb->high_pass = one_pole_at(parameters[REVERB_HIGH_PASS], RATE_HZ);
    reverb->low_pass = one_pole_at(parameters[REVERB_LOW_PASS], RATE_HZ);
    reverb->early_delays[0] = (unsigned)MIN(delay, LONGEST_DELAY);
    reverb->early_delays[1] = (unsigned)MIN(delay * RIGHT_DELAY_RATIO, LONGEST_DELAY);
    reverb->early_gain = EARLY_GAIN * powf(MIN(2 - balance, 1), 2);
    reverb->late_gain = MIN(balance, 1);
    set_decay(reverb, DECAY_SHARE * stated_seconds(parameters[REVERB_TIME]),
              parameters[REVERB_HIGH_DAMP]);
}

static float delayed(const struct reverb *reverb, const float *line, unsigned frames)
{
    return line[(reverb->position - frames) % REVERB_LINE_LENGTH];
}

static float diffuse(struct reverb *reverb, float sample)
{
    for (unsigned i = 0; i < REVERB_DIFFUSERS; i++) {
        float earlier = delayed(reverb, reverb->diffusers[i], diffuser_lengths[i]);

        sample += DIFFUSION * earlier;
        reverb->diffusers[i][reverb->position] = sample;
        sample = earlier - DIFFUSION * sample;
    }
    return sample;
}

/* Hadamard's matrix: each line gets every line, with other signs. */
static void scatter(float values[REVERB_LINES])
{
    for (unsigned bit = 1; bit < REVERB_LINES; bit *= 2) {
        for (unsigned i = 0; i < REVERB_LINES; i++) {
            float first = values[i], second = values[i | bit];

            if (!(i & bit)) {
                values[i] = first + second;
                values[i | bit] = first - second;
            }
        }
    }
}

static struct stereo step(struct reverb *reverb, float input)
{
    float values[REVERB_LINES];
    float smooth = (input + reverb->last_input) / 2;

    reverb->position = (reverb->position + 1) % REVERB_LINE_LENGTH;
    reverb->last_input = input;
    input = one_pole_low(&reverb->low_pass, smooth + TONE_BIAS);
    reverb->input[reverb->position] = one_pole_high(&reverb->high_pass, input) + TONE_BIAS;
    for (unsigned i = 0; i < REVERB_LINES; i++)
        values[i] =
            reverb->line_gains[i] *
            one_pole_low(&reverb->dampers[i], delayed(reverb, reverb->lines[i], line_lengths[i]));
    scatter(values);
    input = diffuse(reverb, delayed(reverb, reverb->input, LONGEST_DELAY));
    for (unsigned i = 0; i < REVERB_LINES; i++)
        reverb->lines[i][reverb->position] = values[i] + input;
    return (struct stereo){
        reverb->late_gain * values[1] +
            reverb->early_gain * delayed(reverb, reverb->input, reverb->early_delays[0]),
        reverb->late_gain * values[6] +
            reverb->early_gain * delayed(reverb, reverb->input, reverb->early_delays[1]),
    };
}

/* It takes the mean of three frames, and draws straight lines between its outputs. */
struct stereo reverb_run(struct reverb *reverb, struct stereo input)
{
    reverb->gathered += input.left + input.right;
    if (++reverb->third == THIRDS) {
        reverb->before = reverb->after;
        reverb->after = step(reverb, reverb->gathered / (2 * THIRDS));
        reverb->gathered = 0;
        reverb->third = 0;
    }
    float way = (float)(reverb->third + 1) / THIRDS;

    return (struct stereo){
        reverb->before.left + way * (reverb->after.left - reverb->before.left),
        reverb->before.right + way * (reverb->after.right - reverb->before.right),
    };
}
