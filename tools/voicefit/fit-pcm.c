/* Anneals the rate and envelope of a drum that plays a ROM wave, and finds any drum's pan. */
#include "tools/voicefit/fit.h"
#include "tools/voicefit/mutate.h"
#include "tools/voicefit/random.h"

#define HOT_DB 0.3F
#define COLD_DB 0.005F
#define PANPOTS 32
#define MIN_RATE_HZ 1500

static float balance_db(const int16_t *samples, int frames)
{
    float energy[2] = {1, 1};

    for (int i = 0; i < frames * 2; i++)
        energy[i % 2] += (float)(samples[i] * samples[i]);
    return 10 * log10f(energy[0] / energy[1]);
}

void fit_pan(struct patch *patch, const struct take *take)
{
    static int16_t samples[MAX_TAKE_FRAMES * 2];
    float wanted_db = balance_db(take->samples, take->frames);
    float least = INFINITY;
    struct patch panned = *patch;

    for (panned.panpot = 0; panned.panpot < PANPOTS; panned.panpot++) {
        take_play(take, &panned, NULL, samples);
        float error = fabsf(balance_db(samples, take->frames) - wanted_db);

        if (error < least) {
            least = error;
            patch->panpot = panned.panpot;
        }
    }
}

static void change(struct patch *patch)
{
    struct patch_operator *op = &patch->operators[0];
    uint8_t *envelope[] = {&op->ar, &op->dr, &op->sr, &op->rr, &op->sl};
    int move = random_below(10);

    if (move < (int)ARRAY_SIZE(envelope)) {
        int value = *envelope[move] + random_step(2);

        *envelope[move] = (uint8_t)CLAMP(value, 0, 15);
    } else if (move < 7) {
        patch_attenuate(patch, random_step(2));
    } else if (move < 9) {
        int rate_hz = patch->pcm.rate_hz + 50 * random_step(30);

        patch->pcm.rate_hz = (uint16_t)CLAMP(rate_hz, MIN_RATE_HZ, SMAF_RATE);
    } else {
        op->xof = !op->xof;
    }
}

float fit_pcm(struct patch *patch, const struct reference *reference, long trials)
{
    struct patch current = *patch;
    float cost = reference_distance(reference, patch, NULL) + patch_penalty(patch);
    float least = cost;

    for (long trial = 0; trial < trials; trial++) {
        struct patch next = current;
        float heat = HOT_DB * powf(COLD_DB / HOT_DB, (float)trial / (float)trials);

        do
            change(&next);
        while (random_chance(0.5F));
        float next_cost = reference_distance(reference, &next, NULL) + patch_penalty(&next);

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
