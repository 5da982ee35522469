/* Anneals the rate and envelope of a drum that plays a ROM wave, and finds any drum's pan. */
#include "base/macros.h"
#include "synth/level.h"
#include "tools/voicefit/fit.h"
#include "tools/voicefit/mutate.h"
#include "tools/voicefit/random.h"

#define HOT_DB 0.3F
#define COLD_DB 0.005F
#define PANPOTS 32
#define MAX_TL 63
#define MIN_RATE_HZ 1500

void fit_pan(struct patch *patch, const struct take *take)
{
    float least = INFINITY;

    for (uint8_t panpot = 0; panpot < PANPOTS; panpot++) {
        struct stereo gains = level_of_panpot(panpot);
        float error =
            fabsf(20 * log10f((gains.left + 1e-5F) / (gains.right + 1e-5F)) - take->balance_db);

        if (error < least) {
            least = error;
            patch->panpot = panpot;
        }
    }
}

static void change(struct patch *patch)
{
    struct patch_operator *op = &patch->operators[0];
    uint8_t *envelope[] = {&op->ar, &op->dr, &op->sr, &op->rr, &op->sl};
    int move = random_below(10);

    if (move < (int)ARRAY_SIZE(envelope)) {
        int value = random_chance(0.3F) ? random_below(16) : *envelope[move] + random_step(1);

        *envelope[move] = (uint8_t)CLAMP(value, 0, 15);
    } else if (move < 7) {
        int tl = op->tl + random_step(2);

        op->tl = (uint8_t)CLAMP(tl, 0, MAX_TL);
    } else if (move < 9) {
        int rate_hz = patch->pcm.rate_hz + 10 * random_step(80);

        patch->pcm.rate_hz = (uint16_t)CLAMP(rate_hz, MIN_RATE_HZ, SMAF_RATE);
    } else {
        op->xof = !op->xof;
    }
}

float fit_pcm(struct patch *patch, const struct takes *takes, long trials)
{
    struct patch current = *patch;
    float cost = takes_distance(takes, patch, NULL) + patch_penalty(patch);
    float least = cost;

    for (long trial = 0; trial < trials; trial++) {
        struct patch next = current;
        float heat = HOT_DB * powf(COLD_DB / HOT_DB, (float)trial / (float)trials);

        do
            change(&next);
        while (random_chance(0.5F));
        float next_cost = takes_distance(takes, &next, NULL) + patch_penalty(&next);

        if (next_cost < cost + random_tolerance(heat)) {
            current = next;
            cost = next_cost;
        }
        if (cost < least) {
            *patch = current;
            least = cost;
        }
    }
    return least - patch_penalty(patch);
}
