/*
 * A small population of FM patches evolves. Each generation takes one, may give it a large change,
 * and anneals it on a few new windows. Many windows then say whether it earns a place.
 */
#include <string.h>

#include "base/macros.h"
#include "tools/voicefit/fit.h"
#include "tools/voicefit/judge.h"
#include "tools/voicefit/mutate.h"
#include "tools/voicefit/random.h"

#define POPULATION 6
#define GOOD_ENOUGH_DB 0.22F
#define COOLING 0.15F
#define GENERATION_TRIALS 2000
#define LEAP_CHANCE 0.6F
#define LEAP_TRIES 120
#define SKETCHES_PER_POLISH 24

struct annealing {
    int depth;  /* in batches of windows */
    float heat; /* at the start, as a share of the cost */
};

static const struct annealing exploring = {4, 0.015F};
static const struct annealing settling = {10, 0.004F};
static const struct annealing finishing = {JUDGE_BATCHES, 0.0007F};

struct evolution {
    struct judge jury;                       /* ranks the population, always on the same windows */
    struct judge judge;                      /* guides one annealing run */
    struct candidate population[POPULATION]; /* the best first */
    const struct takes *takes;
    const struct patch *others;
    int other_count;
};

static int by_cost(const void *first, const void *second)
{
    const struct candidate *a = first;
    const struct candidate *b = second;

    return (a->cost > b->cost) - (a->cost < b->cost);
}

static const struct patch *pick_donor(const struct evolution *evolution)
{
    const struct patch *other = &evolution->others[random_below(evolution->other_count)];

    if (random_chance(0.4F) && !other->is_pcm)
        return other;
    return &evolution->population[random_below(POPULATION)].patch;
}

static bool has_tremolo(const struct patch *patch)
{
    for (int i = 0; i < sketch_operator_count(patch); i++)
        if (patch->operators[i].eam)
            return true;
    return false;
}

static bool is_same(const struct candidate *a, const struct candidate *b)
{
    return patch_sounds_same(&a->patch, &b->patch) &&
           memcmp(a->lfo_phases, b->lfo_phases, sizeof(a->lfo_phases)) == 0;
}

static void change(const struct evolution *evolution, struct candidate *candidate)
{
    int take = random_below(evolution->takes->count);

    if (has_tremolo(&candidate->patch) && !evolution->takes->takes[take].is_etude &&
        random_chance(0.08F))
        candidate->lfo_phases[take] += (uint8_t)random_step(60);
    else
        patch_mutate(&candidate->patch, pick_donor(evolution));
}

static void find_lfo_phases(const struct evolution *evolution, struct candidate *best)
{
    const int steps = 16;

    judge_weigh(&evolution->jury, best, JUDGE_BATCHES, NULL, 0);
    for (int i = 0; has_tremolo(&best->patch) && i < evolution->takes->count * steps; i++) {
        struct candidate next = *best;

        if (evolution->takes->takes[i / steps].is_etude)
            continue;
        next.lfo_phases[i / steps] = (uint8_t)(i * 256 / steps);
        judge_weigh(&evolution->jury, &next, JUDGE_BATCHES, NULL, 0);
        if (next.cost < best->cost)
            *best = next;
    }
}

static void anneal(const struct evolution *evolution, const struct judge *judge,
                   struct candidate *best, struct annealing annealing, long trials)
{
    judge_weigh(judge, best, annealing.depth, NULL, 0);

    struct candidate current = *best;

    for (long trial = 0; trial < trials; trial++) {
        struct candidate next = current;
        float heat = annealing.heat * powf(COOLING, (float)trial / (float)trials);

        while (is_same(&next, &current))
            change(evolution, &next);
        if (judge_weigh(judge, &next, annealing.depth, &current,
                        random_tolerance(heat * current.cost)))
            current = next;
        if (current.cost < best->cost)
            *best = current;
    }
}

/* The best of many large changes, however bad it is. */
static void leap(const struct evolution *evolution, struct candidate *candidate)
{
    enum leap kind = (enum leap)random_below(LEAPS);
    struct candidate best = *candidate;

    for (int i = 0; i < JUDGE_BATCHES; i++)
        best.sums[i] = best.cost = 1000;
    for (int i = 0; i < LEAP_TRIES; i++) {
        struct candidate next = *candidate;

        patch_leap(&next.patch, kind, &evolution->others[random_below(evolution->other_count)]);
        if (judge_weigh(&evolution->judge, &next, 2, &best, 0))
            best = next;
    }
    *candidate = best;
}

/* A child replaces its parent, or after a leap the worst patch, so that the kinds stay many. */
static void breed(struct evolution *evolution, int parent, bool leaps, long trials)
{
    struct candidate *population = evolution->population;
    struct candidate *place = &population[leaps ? POPULATION - 1 : parent];
    struct candidate child = population[parent];

    judge_init(&evolution->judge, evolution->takes);
    judge_freeze(&evolution->judge, &child, exploring.depth);
    if (leaps)
        leap(evolution, &child);
    anneal(evolution, &evolution->judge, &child, exploring, trials);
    judge_weigh(&evolution->jury, &child, JUDGE_BATCHES, NULL, 0);
    if (child.cost < place->cost * 1.25F) {
        judge_init(&evolution->judge, evolution->takes);
        judge_freeze(&evolution->judge, &child, settling.depth);
        anneal(evolution, &evolution->judge, &child, settling, trials / 4);
        judge_weigh(&evolution->jury, &child, JUDGE_BATCHES, NULL, 0);
    }
    if (child.cost < place->cost)
        *place = child;
    qsort(population, POPULATION, sizeof(*population), by_cost);
}

static void evolve(struct evolution *evolution, long trials)
{
    struct candidate *best = evolution->population;
    long each = MIN(trials, GENERATION_TRIALS);
    long generations = trials / MAX(each, 1);

    for (long i = 0; i < generations && best->cost - patch_penalty(&best->patch) > GOOD_ENOUGH_DB;
         i++) {
        /* The better patches get more of the turns, and the more so towards the end. */
        float progress = (float)i / (float)generations;
        int parent = (int)(POPULATION * powf(random_unit(), 1.5F + 2 * progress));

        breed(evolution, i ? parent : 0, i > 1 && random_chance(LEAP_CHANCE * (1 - progress)),
              each);
    }
    anneal(evolution, &evolution->jury, best, finishing, MIN(trials / 16, GENERATION_TRIALS / 2));
}

/* The sketch is not exact for strong feedback, which most drums have. */
static void polish(const struct evolution *evolution, struct patch *patch, long trials)
{
    float cost = takes_distance(evolution->takes, patch, NULL) + patch_penalty(patch);

    for (long trial = 0; trial < trials; trial++) {
        struct patch next = *patch;

        while (patch_sounds_same(&next, patch))
            patch_mutate(&next, patch);
        float changed = patch_penalty(&next);

        if (changed < cost)
            changed += takes_distance(evolution->takes, &next, NULL);
        if (changed < cost) {
            *patch = next;
            cost = changed;
        }
    }
}

static bool is_better(struct evolution *evolution, struct candidate *winner,
                      struct candidate *holder)
{
    /* Only the sketch knows the LFO's phase in a probe. */
    if (has_tremolo(&winner->patch) || has_tremolo(&holder->patch)) {
        judge_init(&evolution->jury, evolution->takes);
        find_lfo_phases(evolution, winner);
        find_lfo_phases(evolution, holder);
        return winner->cost < holder->cost;
    }
    return takes_distance(evolution->takes, &winner->patch, NULL) + patch_penalty(&winner->patch) <
           takes_distance(evolution->takes, &holder->patch, NULL) + patch_penalty(&holder->patch);
}

float fit_fm(struct patch *patch, struct takes *takes, const struct patch *others, int other_count,
             long trials)
{
    static struct evolution evolution;
    struct candidate holder = {.patch = *patch};
    struct candidate *winner = evolution.population;

    evolution.takes = takes;
    evolution.others = others;
    evolution.other_count = other_count;
    takes_find_gains(takes, patch);
    judge_init(&evolution.jury, takes);
    patch_tidy(&holder.patch);
    find_lfo_phases(&evolution, &holder);
    for (int i = 0; i < POPULATION; i++) {
        evolution.population[i] = holder;
        evolution.population[i].cost = i ? INFINITY : holder.cost;
    }
    evolve(&evolution, trials);
    if (patch->address.bank_msb == BANK_DRUMS) {
        polish(&evolution, &winner->patch, trials / SKETCHES_PER_POLISH);
        if (!is_better(&evolution, winner, &holder)) {
            *winner = holder;
            polish(&evolution, &winner->patch, trials / SKETCHES_PER_POLISH);
        }
    }
    if (is_better(&evolution, winner, &holder))
        *patch = winner->patch;
    return takes_distance(takes, patch, NULL);
}
