/* Anneals a drum wave's recipe, one part at a time. */
#include <string.h>

#include "base/macros.h"
#include "tools/voicefit/fit.h"
#include "tools/voicefit/random.h"

#define HOT_DB 0.002F
#define COLD_DB 0.0001F
#define PRICE_OF_PART_DB 0.003F
#define NYQUIST_HZ (RECIPE_RATE_HZ / 2.0F)

struct search {
    const struct takes *takes;
    struct recipe *recipe;
    float sounds[RECIPE_MAX_PARTS][RECIPE_MAX_FRAMES];
    float sum[RECIPE_MAX_FRAMES];
};

/* To the digits that the table keeps, so that it holds what was measured. */
static void nudge(float *value, float amount, float least, float most, float per_unit)
{
    *value = roundf(CLAMP(*value + amount, least, most) * per_unit) / per_unit;
}

static void change_source(struct part *part)
{
    if (part->kind == PART_NOISE && random_chance(0.5F))
        part->seed = (uint32_t)random_below(100000);
    else if (part->kind == PART_NOISE)
        nudge(&part->width_hz, random_nudge(part->width_hz / 2), 8, NYQUIST_HZ, 1);
    else if (random_chance(0.4F))
        part->phase_turns = (float)random_below(100) / 100;
    else if (random_chance(0.5F))
        nudge(&part->bend, random_nudge(0.2F), -2, 4, 100);
    else
        nudge(&part->settle_ms, random_nudge(part->settle_ms / 2), 1, 500, 10);
}

static void change_part(struct part *part)
{
    switch (random_below(9)) {
    case 0:
        nudge(&part->hz, random_nudge(part->kind == PART_TONE ? 8 : part->width_hz / 3), 20,
              NYQUIST_HZ - 20, 10);
        break;
    case 1:
    case 2:
        nudge(&part->level_db, random_nudge(3), -70, 12, 10);
        break;
    case 3:
        nudge(&part->attack_ms, random_nudge(2 + part->attack_ms / 2), 0, 400, 10);
        break;
    case 4:
        nudge(&part->fall_db_s, random_nudge(15 + fabsf(part->fall_db_s) / 3), -60, 4000, 1);
        break;
    case 5:
        nudge(&part->knee_ms, random_nudge(10 + part->knee_ms / 3), 0, 470, 10);
        break;
    case 6:
        nudge(&part->late_fall_db_s, random_nudge(15 + part->late_fall_db_s / 3), 0, 4000, 1);
        break;
    default:
        change_source(part);
    }
}

/* A faint part at any pitch, with the envelope of another. */
static struct part new_part(const struct recipe *recipe)
{
    struct part part = {0};

    while (part.kind == PART_NONE)
        part = recipe->parts[random_below(RECIPE_MAX_PARTS)];
    part.kind = random_chance(0.5F) ? PART_TONE : PART_NOISE;
    part.hz = roundf(190 * powf(NYQUIST_HZ / 190, random_unit()) - 150);
    part.level_db = (float)(-15 - random_below(30));
    part.width_hz = roundf((20 + part.hz / 6) * exp2f(3 * random_unit() - 2));
    part.bend = 0;
    part.settle_ms = 20;
    for (int changes = random_below(8); changes > 0; changes--)
        change_part(&part);
    return part;
}

static float measure(const struct search *search, const float *sum)
{
    int16_t samples[RECIPE_MAX_FRAMES];
    struct wave wave = {.samples = samples, .frames = search->recipe->end + 1, .channels = 1};

    recipe_finish(search->recipe, sum, samples);
    return takes_distance(search->takes, NULL, &wave);
}

static float try_change(struct search *search, float distance, float temperature)
{
    struct recipe *recipe = search->recipe;
    int index = random_below(RECIPE_MAX_PARTS);
    struct part part = recipe->parts[index];
    float sound[RECIPE_MAX_FRAMES] = {0};
    float sum[RECIPE_MAX_FRAMES];
    float tolerance = random_tolerance(temperature);

    if (part.kind == PART_NONE) {
        tolerance -= PRICE_OF_PART_DB;
        part = new_part(recipe);
    } else if (index > 0 && random_chance(0.02F)) {
        tolerance += PRICE_OF_PART_DB;
        part.kind = PART_NONE;
    } else {
        do
            change_part(&part);
        while (random_chance(0.35F));
    }
    if (part.kind != PART_NONE)
        part_add(&part, sound, recipe->end + 1);
    for (int i = 0; i < RECIPE_MAX_FRAMES; i++)
        sum[i] = search->sum[i] - search->sounds[index][i] + sound[i];

    float changed = measure(search, sum);
    if (changed > distance + tolerance)
        return distance;
    recipe->parts[index] = part;
    memcpy(search->sounds[index], sound, sizeof(sound));
    memcpy(search->sum, sum, sizeof(sum));
    return changed;
}

static int by_pitch(const void *first, const void *second)
{
    const struct part *a = first;
    const struct part *b = second;

    if ((a->kind == PART_NONE) != (b->kind == PART_NONE))
        return a->kind == PART_NONE ? 1 : -1;
    return (a->hz > b->hz) - (a->hz < b->hz);
}

float fit_wave(struct recipe *recipe, const struct takes *takes, long trials)
{
    static struct search search;

    search = (struct search){.takes = takes, .recipe = recipe};
    for (int i = 0; i < RECIPE_MAX_PARTS && recipe->parts[i].kind != PART_NONE; i++) {
        part_add(&recipe->parts[i], search.sounds[i], recipe->end + 1);
        part_add(&recipe->parts[i], search.sum, recipe->end + 1);
    }
    float distance = measure(&search, search.sum);

    for (long trial = 0; trial < trials; trial++)
        distance = try_change(&search, distance,
                              HOT_DB * powf(COLD_DB / HOT_DB, (float)trial / (float)trials));
    qsort(recipe->parts, RECIPE_MAX_PARTS, sizeof(recipe->parts[0]), by_pitch);
    return distance;
}
