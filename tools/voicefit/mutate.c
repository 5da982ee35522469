#include "tools/voicefit/mutate.h"

#include <stddef.h>
#include <string.h>

#include "base/macros.h"
#include "model/event.h"
#include "tools/voicefit/random.h"
#include "tools/voicefit/sketch.h"

#define MAX_RATE 15
#define MAX_TL 63
#define FIRST_SOUND_EFFECT 112
#define MIDDLE_C 60
#define ENDLESS_DB 100.0F
#define FIELD(name) offsetof(struct patch_operator, name)

static const struct field {
    size_t offset;
    int most;
    float step;   /* 0 where neighbouring values are not alike */
    bool for_all; /* operators often share it */
} fields[] = {
    {FIELD(ar), MAX_RATE, 1, true}, {FIELD(dr), MAX_RATE, 1, true}, {FIELD(sr), MAX_RATE, 1, true},
    {FIELD(rr), MAX_RATE, 1, true}, {FIELD(sl), 15, 1, true},       {FIELD(tl), MAX_TL, 4, false},
    {FIELD(tl), MAX_TL, 1, false},  {FIELD(multi), 15, 2, false},   {FIELD(multi), 15, 0, false},
    {FIELD(dt), 7, 0, false},       {FIELD(ws), 30, 0, false},      {FIELD(ksl), 3, 0, false},
};

static void step(uint8_t *value, int by, int most)
{
    *value = (uint8_t)CLAMP(*value + by, 0, most);
}

static bool is_drum(const struct patch *patch)
{
    return patch->address.bank_msb == BANK_DRUMS;
}

static void change_field(struct patch *patch, struct patch_operator *op)
{
    const struct field *field = &fields[random_below(ARRAY_SIZE(fields))];
    uint8_t *value = (uint8_t *)op + field->offset;
    int by = field->step > 0 && random_chance(0.9F) ? random_step(field->step)
                                                    : random_below(field->most + 1) - *value;

    if (!field->for_all || random_chance(0.85F)) {
        step(value, by, field->most);
        return;
    }
    for (int i = 0; i < PATCH_OPERATORS; i++)
        if (sketch_is_carrier(patch, i) || &patch->operators[i] == op)
            step((uint8_t *)&patch->operators[i] + field->offset, by, field->most);
}

/* Key scaling changes, and the middle of the keyboard stays much as it was. */
static void change_scaling(struct patch_operator *op)
{
    static const int steps_at_middle_c[] = {0, 10, 5, 20};

    if (random_chance(0.5F)) {
        int ksl = random_below(4);

        step(&op->tl, steps_at_middle_c[op->ksl] - steps_at_middle_c[ksl] + random_step(0.5F),
             MAX_TL);
        op->ksl = (uint8_t)ksl;
        return;
    }
    uint8_t *rates[] = {&op->ar, &op->dr, &op->sr, &op->rr};

    op->ksr = !op->ksr;
    for (size_t i = 0; i < ARRAY_SIZE(rates); i++)
        if (*rates[i] > 0)
            step(rates[i], (op->ksr ? -1 : 1) * (1 + random_below(2)), MAX_RATE);
}

static void scramble_timbre(struct patch_operator *op, bool carrier)
{
    op->multi = (uint8_t)(random_chance(0.6F) ? 1 + random_below(3) : random_below(16));
    op->ws = (uint8_t)(random_chance(0.6F) ? 0 : random_below(31));
    op->dt = (uint8_t)(random_chance(0.6F) ? 0 : random_below(8));
    op->fb = (uint8_t)(random_chance(0.4F) ? 0 : random_below(8));
    op->tl = (uint8_t)(carrier ? random_below(24) : 8 + random_below(36));
}

/* The pitch follows the keyboard more or less, and middle C stays where it was. */
static void change_key_following(struct patch *patch)
{
    static const uint8_t choices[] = {5, 10, 20, 50, 100};
    int cents = patch->cents_per_key ? patch->key_0_cents + MIDDLE_C * patch->cents_per_key
                                     : MIDDLE_C * 100;

    patch->cents_per_key = choices[random_below(sizeof(choices))];
    patch->key_0_cents = (uint16_t)MAX(cents - MIDDLE_C * patch->cents_per_key, 0);
}

static void change_pitch(struct patch *patch)
{
    if (is_drum(patch) && random_chance(0.7F)) {
        step(&patch->key, random_step(5), HIGHEST_KEY);
        return;
    }
    if (patch->address.program >= FIRST_SOUND_EFFECT && random_chance(0.2F)) {
        change_key_following(patch);
        return;
    }
    if (patch->cents_per_key && random_chance(0.7F)) {
        int cents = patch->key_0_cents + random_step(4) * (random_chance(0.5F) ? 5 : 100);

        patch->key_0_cents = (uint16_t)CLAMP(cents, 0, HIGHEST_KEY * 100);
        return;
    }
    bool up = random_chance(0.5F);

    if (is_drum(patch))
        step(&patch->key, up ? 12 : -12, HIGHEST_KEY);
    else
        step(&patch->bo, up ? -1 : 1, 3);
    for (struct patch_operator *op = patch->operators; op < patch->operators + PATCH_OPERATORS;
         op++)
        if (random_chance(0.9F))
            step(&op->multi, up ? -(op->multi + 1) / 2 : MAX(op->multi, 1), 15);
}

static void swap(struct patch *patch, int first, int second)
{
    struct patch_operator kept = patch->operators[first];

    patch->operators[first] = patch->operators[second];
    patch->operators[second] = kept;
}

static void change_structure(struct patch *patch, int index, const struct patch *donor)
{
    int other = random_below(PATCH_OPERATORS);

    switch (random_below(7)) {
    case 0:
        swap(patch, index, other);
        break;
    case 1:
        swap(patch, 0, 2);
        swap(patch, 1, 3);
        break;
    case 2:
        patch->operators[index] = patch->operators[other];
        break;
    case 3:
        patch->operators[index] = donor->operators[random_chance(0.5F) ? index : other];
        break;
    case 4:
        patch->operators[index & 2] = donor->operators[other & 2];
        patch->operators[index | 1] = donor->operators[other | 1];
        break;
    default:
        patch->alg = (uint8_t)random_below(8);
        for (int swaps = random_below(3); swaps > 0; swaps--)
            swap(patch, random_below(PATCH_OPERATORS), random_below(PATCH_OPERATORS));
    }
}

static void change_tremolo(struct patch *patch, struct patch_operator *op)
{
    bool for_all = random_chance(0.3F);
    bool eam = random_chance(0.6F);
    uint8_t dam = (uint8_t)random_below(4);

    for (int i = 0; i < PATCH_OPERATORS; i++) {
        if (&patch->operators[i] == op || (for_all && sketch_is_carrier(patch, i))) {
            patch->operators[i].eam = eam;
            patch->operators[i].dam = dam;
        }
    }
    if (random_chance(0.5F))
        patch->lfo = (uint8_t)random_below(4);
}

/* What the wheel, the pedal and key-off do, to one operator or to all. */
static void change_response(struct patch *patch, struct patch_operator *op)
{
    int move = is_drum(patch) ? 0 : random_below(6);
    bool for_all = random_chance(0.6F);
    struct patch_operator wanted = *op;

    wanted.xof ^= move == 0;
    wanted.sus ^= move == 1;
    if (move >= 2) {
        wanted.evb = random_chance(0.8F);
        wanted.dvb = (uint8_t)random_below(3); /* an étude's wheel cannot tell 2 from 3 */
    }
    if (move >= 4)
        patch->lfo = (uint8_t)random_below(4);
    for (struct patch_operator *each = patch->operators; each < patch->operators + PATCH_OPERATORS;
         each++) {
        if (each != op && !for_all)
            continue;
        if (move == 0) {
            each->xof = wanted.xof;
        } else if (move == 1) {
            each->sus = wanted.sus;
        } else {
            each->evb = wanted.evb;
            each->dvb = wanted.dvb;
        }
    }
}

/* Another shape of envelope: its rates and its sustain level must often change together. */
static void change_envelope(struct patch_operator *op, const struct patch_operator *other)
{
    switch (random_below(4)) {
    case 0:
        op->sr = (uint8_t)random_below(op->dr + 2) % (MAX_RATE + 1);
        op->sl = (uint8_t)random_below(8);
        break;
    case 1:
        op->sr = op->dr;
        op->dr = (uint8_t)random_below(MAX_RATE + 1);
        op->sl = (uint8_t)random_below(3);
        break;
    case 2:
        step(&op->dr, random_step(1), MAX_RATE);
        step(&op->sr, random_step(1), MAX_RATE);
        step(&op->sl, random_step(2), 15);
        break;
    default:
        op->ar = other->ar;
        op->dr = other->dr;
        op->sr = other->sr;
        op->rr = other->rr;
        op->sl = other->sl;
        op->ksr = other->ksr;
        op->xof = other->xof;
    }
}

static void change_once(struct patch *patch, const struct patch *donor)
{
    int index = random_below(sketch_operator_count(patch));
    struct patch_operator *op = &patch->operators[index];
    int move = random_below(100);

    if (move < 50) {
        change_field(patch, op);
    } else if (move < 56) {
        change_envelope(op, &patch->operators[random_below(PATCH_OPERATORS)]);
    } else if (move < 60) {
        change_response(patch, op);
    } else if (move < 64) {
        step(&patch->operators[index & 2].fb, random_step(2), 7);
    } else if (move < 70) {
        change_scaling(op);
    } else if (move < 73) { /* a higher peak over the same sustain, or a lower */
        int by = random_step(0.7F);

        step(&op->sl, by, 15);
        step(&op->tl, -4 * by, MAX_TL);
    } else if (move < 79) {
        op->ws = (uint8_t)(random_chance(0.3F) ? 0 : random_below(31));
        step(&op->tl, random_step(4), MAX_TL);
    } else if (move < 84) {
        scramble_timbre(op, sketch_is_carrier(patch, index));
    } else if (move < (is_drum(patch) || patch->cents_per_key ? 90 : 86)) {
        change_pitch(patch);
    } else if (move < 96) {
        change_structure(patch, index, donor);
    } else {
        change_tremolo(patch, op);
    }
}

void patch_mutate(struct patch *patch, const struct patch *donor)
{
    do
        change_once(patch, donor);
    while (random_chance(0.35F));
    patch_tidy(patch);
}

static void scramble(struct patch *patch)
{
    static const uint8_t choices[] = {2, 3, 3, 4, 5, 5, 5, 5, 6, 6, 7};
    struct patch_operator envelope = patch->operators[sketch_operator_count(patch) - 1];

    patch->alg = choices[random_below(sizeof(choices))];
    if (is_drum(patch))
        patch->key = (uint8_t)(20 + random_below(80));
    else
        patch->bo = (uint8_t)(random_chance(0.7F) ? 1 : random_below(4));
    if (patch->cents_per_key && random_chance(0.5F))
        change_pitch(patch);
    for (int i = 0; i < PATCH_OPERATORS; i++) {
        struct patch_operator *op = &patch->operators[i];

        *op = envelope;
        op->ksl = 0;
        op->eam = false;
        scramble_timbre(op, sketch_is_carrier(patch, i));
        if (!sketch_is_carrier(patch, i) && random_chance(0.5F)) {
            op->ar = MAX_RATE;
            op->dr /= 2;
            op->sr /= 2;
            op->rr /= 2;
        }
    }
}

static void borrow(struct patch *patch, const struct patch *donor)
{
    int to = 2 * random_below(2), from = 2 * random_below(2);

    if (donor->is_pcm)
        return;
    if (random_chance(0.5F)) {
        patch->operators[to] = donor->operators[from];
        patch->operators[to + 1] = donor->operators[from + 1];
        return;
    }
    memcpy(patch->operators, donor->operators, sizeof(patch->operators));
    patch->alg = donor->alg;
    patch->bo = donor->bo;
    patch->lfo = donor->lfo;
    patch->key = donor->key;
    if (random_chance(0.3F))
        change_pitch(patch);
}

void patch_leap(struct patch *patch, enum leap kind, const struct patch *donor)
{
    int pair = random_below(2);

    if (kind == LEAP_TIMBRE)
        scramble(patch);
    if (kind == LEAP_BORROW)
        borrow(patch, donor);
    if (kind == LEAP_ALGORITHM || (kind == LEAP_PAIR && patch->alg < 2)) {
        patch->alg = (uint8_t)(2 + (patch->alg + 5 + random_below(5)) % 6);
        for (int swaps = random_below(4); swaps > 0; swaps--)
            swap(patch, random_below(PATCH_OPERATORS), random_below(PATCH_OPERATORS));
    }
    for (int i = 0; i < PATCH_OPERATORS; i++) {
        bool carrier = sketch_is_carrier(patch, i);

        if ((kind == LEAP_PAIR && i / 2 == pair) || (kind == LEAP_MODULATOR && !carrier))
            scramble_timbre(&patch->operators[i], carrier);
    }
    patch_tidy(patch);
}

void patch_tidy(struct patch *patch)
{
    for (int i = 0; i < PATCH_OPERATORS; i++) {
        struct patch_operator *op = &patch->operators[i];

        /* Unused operators wait as copies, ready for another algorithm. */
        if (i >= sketch_operator_count(patch))
            *op = patch->operators[i - 2];
        else if (!sketch_has_feedback(patch, i))
            op->fb = 0;
        if (is_drum(patch))
            op->evb = op->sus = false;
        op->dam = op->eam ? op->dam : 0;
        op->dvb = op->evb ? op->dvb : 0;
        op->dt = op->dt & 3 ? op->dt : 0;
    }
    if (patch->cents_per_key == 100 && !patch->key_0_cents)
        patch->cents_per_key = 0;
}

bool patch_sounds_same(const struct patch *a, const struct patch *b)
{
    return memcmp(a->operators, b->operators, sizeof(a->operators)) == 0 && a->alg == b->alg &&
           a->key == b->key && a->bo == b->bo && a->lfo == b->lfo &&
           a->key_0_cents == b->key_0_cents && a->cents_per_key == b->cents_per_key;
}

int patch_attenuate(struct patch *patch, int steps)
{
    for (int i = 0; i < PATCH_OPERATORS; i++)
        if (sketch_is_carrier(patch, i))
            steps = CLAMP(steps, -patch->operators[i].tl, MAX_TL - patch->operators[i].tl);
    for (int i = 0; i < PATCH_OPERATORS; i++)
        if (sketch_is_carrier(patch, i))
            step(&patch->operators[i].tl, steps, MAX_TL);
    return steps;
}

static bool never_ends(const struct patch_operator *op)
{
    if (op->xof)
        return (op->dr == 0 && op->sl > 0) || (op->sr == 0 && op->sl < 15);
    return op->rr == 0;
}

/* The takes leave some settings open, such as the release of a note that has already died away. */
float patch_penalty(const struct patch *patch)
{
    const struct patch_operator *last = &patch->operators[sketch_operator_count(patch) - 1];
    const int usual_release = 7;
    int oddities = 2 * (patch->bo != 1);

    for (int i = 0; i < sketch_operator_count(patch); i++) {
        const struct patch_operator *op = &patch->operators[i];

        if (sketch_is_carrier(patch, i) && never_ends(op))
            return ENDLESS_DB;
        oddities += 3 * (op->ws != 0) + 2 * (op->dt != 0) + op->ksr;
        /* A drum can be matched by the luck of the LFO's phase. */
        oddities += op->eam * (is_drum(patch) ? 100 : 8);
        oddities += (op->ksl != 0) * (is_drum(patch) ? 2 : 1) + 4 * (op->xof != is_drum(patch));
        oddities += 3 * (op->evb != last->evb || op->dvb != last->dvb) + 2 * (op->sus != last->sus);
        oddities += abs(op->rr - usual_release) / 3;
    }
    return 0.0015F * (float)oddities;
}
