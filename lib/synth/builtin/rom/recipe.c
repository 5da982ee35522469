#include "synth/builtin/rom/recipe.h"

#include <math.h>

#include "base/macros.h"

#define TURN (2 * M_PI)
#define FRAMES_PER_MS (RECIPE_RATE_HZ / 1000.0)
#define CLOSING_FRAMES 24

#define ENVELOPE(LEVEL, ATTACK, FALL, KNEE, LATE_FALL)                                             \
    .level_db = (float)(LEVEL), .attack_ms = (float)(ATTACK), .fall_db_s = (float)(FALL),          \
    .knee_ms = (float)(KNEE), .late_fall_db_s = (float)(LATE_FALL)
#define TONE(HZ, LEVEL, ATTACK, FALL, KNEE, LATE_FALL, BEND, SETTLE, PHASE)                        \
    {.kind = PART_TONE,                                                                            \
     .hz = (float)(HZ),                                                                            \
     .bend = (float)(BEND),                                                                        \
     .settle_ms = (float)(SETTLE),                                                                 \
     .phase_turns = (float)(PHASE),                                                                \
     ENVELOPE(LEVEL, ATTACK, FALL, KNEE, LATE_FALL)},
#define NOISE(HZ, LEVEL, ATTACK, FALL, KNEE, LATE_FALL, WIDTH, SEED)                               \
    {.kind = PART_NOISE,                                                                           \
     .hz = (float)(HZ),                                                                            \
     .width_hz = (float)(WIDTH),                                                                   \
     .seed = (SEED),                                                                               \
     ENVELOPE(LEVEL, ATTACK, FALL, KNEE, LATE_FALL)},
#define WAVE(NUMBER, NAME, LOOP, END, ...) [NUMBER] = {NAME, LOOP, END, {__VA_ARGS__}},

const struct recipe rom_recipes[] = {
#include "synth/builtin/rom/waves.def"
};

static void make_tone(const struct part *part, float *out, uint32_t frames)
{
    double settling = exp(-1 / (part->settle_ms * FRAMES_PER_MS));
    double excess = exp2((double)part->bend) - 1;
    double turns = part->phase_turns;

    for (uint32_t i = 0; i < frames; i++) {
        out[i] = sinf((float)(TURN * (turns - (double)(int64_t)turns)));
        turns += part->hz * (1 + excess) / RECIPE_RATE_HZ;
        excess *= settling;
    }
}

/* White noise through two resonators in a row, scaled to the power of a full sine. */
static void make_noise(const struct part *part, float *out, uint32_t frames)
{
    const uint32_t run_up = 512;
    double radius = exp(-M_PI * part->width_hz / RECIPE_RATE_HZ);
    double a1 = 2 * radius * cos(TURN * part->hz / RECIPE_RATE_HZ);
    double a2 = -radius * radius;
    double first[2] = {0};
    double second[2] = {0};
    double energy = 0;
    uint32_t random = part->seed * 2654435761U;

    for (uint32_t i = 0; i < run_up + frames; i++) {
        random = random * 1664525 + 1013904223;
        double once = (random / 2147483648.0 - 1) + a2 * first[1] + a1 * first[0];
        double twice = (once - first[1]) + a2 * second[1] + a1 * second[0];

        first[1] = first[0];
        first[0] = once;
        second[1] = second[0];
        second[0] = twice;
        if (i >= run_up) {
            out[i - run_up] = (float)twice;
            energy += twice * twice;
        }
    }
    float scale = (float)sqrt(frames / (2 * energy));
    for (uint32_t i = 0; i < frames; i++)
        out[i] *= scale;
}

static double fall_per_frame(double db_per_second)
{
    return pow(10, -db_per_second / 20 / RECIPE_RATE_HZ);
}

void part_add(const struct part *part, float *sum, uint32_t frames)
{
    float source[RECIPE_MAX_FRAMES] = {0};
    double attack = part->attack_ms * FRAMES_PER_MS;
    double knee = attack + part->knee_ms * FRAMES_PER_MS;
    double early = fall_per_frame(part->fall_db_s);
    double late = fall_per_frame(part->late_fall_db_s);
    double gain = pow(10, part->level_db / 20);

    if (part->kind == PART_TONE)
        make_tone(part, source, frames);
    else
        make_noise(part, source, frames);

    for (uint32_t i = 0; i < frames && gain > 1e-7; i++) {
        if (i < attack) {
            sum[i] += (float)(source[i] * gain * i / attack);
        } else {
            sum[i] += (float)(source[i] * gain);
            gain *= i < knee ? early : late;
        }
    }
}

void recipe_finish(const struct recipe *recipe, const float *sum, int16_t *samples)
{
    for (uint32_t i = 0; i <= recipe->end; i++) {
        float value = sum[i];

        /* The chip holds the last sample of a wave that does not loop, so that one must be 0. */
        if (recipe->loop == recipe->end && recipe->end - i < CLOSING_FRAMES)
            value *= (float)(recipe->end - i) / CLOSING_FRAMES;
        samples[i] = (int16_t)(CLAMP(value, -1.0F, 1.0F) * INT16_MAX);
    }
}

void recipe_render(const struct recipe *recipe, int16_t *samples)
{
    float sum[RECIPE_MAX_FRAMES] = {0};

    for (unsigned i = 0; i < RECIPE_MAX_PARTS && recipe->parts[i].kind != PART_NONE; i++)
        part_add(&recipe->parts[i], sum, recipe->end + 1);
    recipe_finish(recipe, sum, samples);
}
