/* A tournament among annealing runs: each round has fewer voices, and looks at them more closely.
 */
#include <string.h>

#include "tools/voicefit/fit.h"
#include "tools/voicefit/judge.h"
#include "tools/voicefit/mutate.h"
#include "tools/voicefit/random.h"

#define ENTRANTS 16
#define BORROWED_ENTRANTS 5
#define TRIALS_PER_SCRAMBLE 600
#define GOOD_ENOUGH_DB 0.2F
#define COOLING 0.15F
#define SKETCHES_PER_POLISH 40

static const struct round {
    int voices, depth;
    float share; /* of the trials */
    float heat;  /* at the start, as a share of the cost */
} rounds[] = {
    {ENTRANTS, 2, 0.35F, 0.02F},
    {6, 3, 0.3F, 0.012F},
    {2, 5, 0.27F, 0.008F},
    {1, JUDGE_BATCHES, 0.08F, 0.002F},
};

struct tournament {
    struct judge judge;
    struct candidate entrants[ENTRANTS];
    const struct patch *others;
    int other_count;
};

static int by_cost(const void *first, const void *second)
{
    const struct candidate *a = first;
    const struct candidate *b = second;

    return (a->cost > b->cost) - (a->cost < b->cost);
}

/* Vibrato and the damper do not show in a probe, so they stay as the voice was designed. */
static void keep_design(struct patch *patch, const struct patch *design)
{
    patch->address = design->address;
    patch->pe = design->pe;
    patch->panpot = design->panpot;
    if (patch->cents_per_key != design->cents_per_key)
        patch->key_0_cents = design->key_0_cents;
    patch->cents_per_key = design->cents_per_key;
    for (int i = 0; i < PATCH_OPERATORS; i++) {
        if (i >= sketch_operator_count(patch))
            patch->operators[i] = patch->operators[i - 2];
        patch->operators[i].evb = design->operators[0].evb;
        patch->operators[i].dvb = design->operators[0].dvb;
        patch->operators[i].sus = design->operators[0].sus;
    }
}

static const struct patch *pick_donor(const struct tournament *tournament)
{
    const struct patch *other = &tournament->others[random_below(tournament->other_count)];

    if (random_chance(0.3F) && !other->is_pcm)
        return other;
    return &tournament->entrants[random_below(ENTRANTS)].patch;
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
    return memcmp(a->patch.operators, b->patch.operators, sizeof(a->patch.operators)) == 0 &&
           memcmp(a->lfo_phases, b->lfo_phases, sizeof(a->lfo_phases)) == 0 &&
           a->patch.alg == b->patch.alg && a->patch.key == b->patch.key &&
           a->patch.key_0_cents == b->patch.key_0_cents && a->patch.bo == b->patch.bo &&
           a->patch.lfo == b->patch.lfo;
}

static void change(const struct tournament *tournament, struct candidate *candidate)
{
    struct patch before = candidate->patch;

    if (has_tremolo(&before) && random_chance(0.08F)) {
        candidate->lfo_phases[random_below(SKETCH_TAKES)] += (uint8_t)random_step(40);
        return;
    }
    patch_mutate(&candidate->patch, pick_donor(tournament));
    keep_design(&candidate->patch, &before);
    if (has_tremolo(&candidate->patch) &&
        (!has_tremolo(&before) || candidate->patch.lfo != before.lfo))
        for (int i = 0; i < SKETCH_TAKES; i++)
            candidate->lfo_phases[i] = (uint8_t)random_below(256);
}

static void find_lfo_phases(const struct judge *judge, struct candidate *best)
{
    judge_weigh(judge, best, JUDGE_BATCHES, NULL, 0);
    for (int i = 0; has_tremolo(&best->patch) && i < SKETCH_TAKES * 32; i++) {
        struct candidate next = *best;

        next.lfo_phases[i / 32] = (uint8_t)(i * 8);
        judge_weigh(judge, &next, JUDGE_BATCHES, NULL, 0);
        if (next.cost < best->cost)
            *best = next;
    }
}

static void anneal(struct tournament *tournament, struct candidate *best, const struct round *round,
                   long trials)
{
    struct candidate current = *best;

    for (long trial = 0; trial < trials; trial++) {
        struct candidate next = current;
        float heat = round->heat * powf(COOLING, (float)trial / (float)trials);

        while (is_same(&next, &current))
            change(tournament, &next);
        if (judge_weigh(&tournament->judge, &next, round->depth, &current,
                        random_tolerance(heat * current.cost)))
            current = next;
        if (current.cost < best->cost)
            *best = current;
    }
}

/* Takes the place of the worst of `places`, if it is better. */
static void offer(const struct judge *judge, struct patch patch, const struct patch *design,
                  struct candidate *places, size_t count)
{
    struct candidate candidate = {.patch = patch};

    keep_design(&candidate.patch, design);
    if (judge_weigh(judge, &candidate, rounds[0].depth, &places[count - 1], 0)) {
        places[count - 1] = candidate;
        qsort(places, count, sizeof(*places), by_cost);
    }
}

/* After the first place: the other voices that are most like the takes, then new ones. */
static void gather_entrants(struct tournament *tournament, const struct patch *patch, long trials)
{
    struct candidate *entrants = tournament->entrants;
    struct candidate vacancy = {.patch = *patch, .cost = 1000};

    for (int i = 0; i < JUDGE_BATCHES; i++)
        vacancy.sums[i] = vacancy.cost;
    for (int i = 0; i < ENTRANTS; i++)
        entrants[i] = vacancy;
    for (int i = 0; i < tournament->other_count; i++)
        if (!tournament->others[i].is_pcm && &tournament->others[i] != patch)
            offer(&tournament->judge, tournament->others[i], patch, entrants + 1,
                  BORROWED_ENTRANTS);
    for (int i = 1 + BORROWED_ENTRANTS; i < ENTRANTS; i++) {
        for (int tries = 0; tries <= trials / TRIALS_PER_SCRAMBLE; tries++) {
            struct patch scrambled = *patch;

            patch_scramble(&scrambled);
            offer(&tournament->judge, scrambled, patch, entrants + i, 1);
        }
    }
}

static void rank(struct tournament *tournament, int count, int depth)
{
    for (int i = 0; i < count; i++)
        judge_weigh(&tournament->judge, &tournament->entrants[i], depth, NULL, 0);
    qsort(tournament->entrants, (size_t)count, sizeof(struct candidate), by_cost);
}

static float real_distance(const struct patch *patch, const struct reference *references, int count)
{
    float sum = 0;

    for (int i = 0; i < count; i++)
        sum += reference_distance(&references[i], patch, NULL);
    return sum / (float)count;
}

/* The sketch is not exact for strong feedback or a very short sound. */
static float polish(struct patch *patch, const struct reference *references, int count, long trials)
{
    float distance = real_distance(patch, references, count);

    for (long trial = 0; trial < trials && !has_tremolo(patch); trial++) {
        struct patch next = *patch;

        patch_mutate(&next, patch);
        keep_design(&next, patch);
        if (has_tremolo(&next))
            continue;
        float changed = real_distance(&next, references, count);
        if (changed + patch_penalty(&next) < distance + patch_penalty(patch)) {
            *patch = next;
            distance = changed;
        }
    }
    return distance;
}

static bool wins_on_new_windows(struct tournament *tournament, struct candidate *holder,
                                const struct reference *references, int count)
{
    judge_init(&tournament->judge, &holder->patch, references, count);
    judge_weigh(&tournament->judge, holder, JUDGE_BATCHES, NULL, 0);
    rank(tournament, 1, JUDGE_BATCHES);
    return tournament->entrants[0].cost < holder->cost;
}

float fit_fm(struct patch *patch, const struct reference *references, int reference_count,
             const struct patch *others, int other_count, long trials)
{
    static struct tournament tournament;
    struct candidate holder = {.patch = *patch};

    keep_design(&holder.patch, patch);
    tournament.others = others;
    tournament.other_count = other_count;
    judge_init(&tournament.judge, patch, references, reference_count);
    find_lfo_phases(&tournament.judge, &holder);
    if (holder.cost - patch_penalty(patch) < GOOD_ENOUGH_DB)
        return real_distance(patch, references, reference_count);
    gather_entrants(&tournament, patch, trials);
    tournament.entrants[0] = holder;

    for (const struct round *round = rounds; round < rounds + ARRAY_SIZE(rounds); round++) {
        if (round > rounds)
            rank(&tournament, round[-1].voices, JUDGE_BATCHES);
        rank(&tournament, round->voices, round->depth);
        for (int i = 0; i < round->voices; i++)
            anneal(&tournament, &tournament.entrants[i], round,
                   (long)((float)trials * round->share) / round->voices);
    }

    struct patch winner = tournament.entrants[0].patch;
    float before = real_distance(patch, references, reference_count);
    float after = polish(&winner, references, reference_count,
                         trials / SKETCHES_PER_POLISH / reference_count / reference_count);

    /* Only the sketch knows the LFO's phase. */
    if (has_tremolo(patch) || has_tremolo(&winner)
            ? wins_on_new_windows(&tournament, &holder, references, reference_count)
            : after + patch_penalty(&winner) < before + patch_penalty(patch)) {
        *patch = winner;
        return after;
    }
    return before;
}
