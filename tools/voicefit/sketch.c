#include "tools/voicefit/sketch.h"

#include <math.h>

#include "synth/voice.h"

/* A shape is this many parabolas, so that it fits in registers. Its jumps fall between them. */
#define SEGMENTS (2 * WIDTH)
#define SEGMENT_BITS 5
#define SEGMENT_LENGTH (SHAPE_LENGTH / SEGMENTS)
/* A cycle is 2^26 here, which leaves room for modulation. A modulator's full level is 4 cycles. */
#define CYCLE_BITS 26
#define INDEX_BITS 10
#define FULL_LEVEL 0x1p28F
/* Feedback must wait for its last sample, so the parts of a window run side by side. */
#define PARTS 4
#define PART_FRAMES (WINDOW / PARTS)
#define RATES 16
#define RATE_OFFSETS 16
#define DB_PER_DOUBLING 6.0206F
#define NEVER 1e9F

struct parabolas {
    floats terms[3][2];
};

/* Times are in frames, and levels in doublings. */
struct sketch_oscillator {
    words step;
    floats level, rise, attack_end, decay, decay_depth, decay_end, sustain, key_off, release;
    floats last[PARTS], before_last[PARTS];
    const struct parabolas *shape;
    float tremolo, feedback;
};

struct sketch {
    struct sketch_oscillator oscillators[PATCH_OPERATORS];
    words lfo_phase;
    const struct sketch_windows *windows;
    uint32_t lfo_step;
};

struct tile {
    floats at[SKETCH_STEP][PARTS];
};

static struct parabolas parabolas[SHAPES];
static float rises[RATES][RATE_OFFSETS], falls[RATES][RATE_OFFSETS];
static float tremolos[LFO_DEPTHS];

int sketch_operator_count(const struct patch *patch)
{
    return (int)patch_operator_count(patch);
}

bool sketch_is_carrier(const struct patch *patch, int index)
{
    return algorithms[patch->alg].carriers >> index & 1;
}

static void fit_parabolas(struct parabolas *shape, const int16_t *samples)
{
    for (int i = 0; i < SEGMENTS; i++, samples += SEGMENT_LENGTH) {
        enum {
            HALF = SEGMENT_LENGTH / 2 - 1
        };
        float start = samples[0];
        float middle = (float)samples[HALF] - start;
        float end = (float)samples[2 * HALF] - start;
        float terms[3] = {start, (2 * middle - end / 2) / HALF, (end / 2 - middle) / HALF / HALF};

        for (int term = 0; term < 3; term++)
            shape->terms[term][i / WIDTH][i % WIDTH] = terms[term] / INT16_MAX;
    }
}

/* Reads the rates off the synthesiser's own envelope. */
static void measure_rates(const struct envelope_tables *tables, uint8_t rate, unsigned offset)
{
    struct patch_operator op = {.ar = rate, .rr = rate};
    struct envelope envelope;

    envelope_init(&envelope, tables, &op, 0);
    envelope.rate_offset = offset;
    envelope_rescale(&envelope, 0);
    rises[rate][offset] = (float)envelope.increment / (float)LEVEL_FULL;
    envelope_enter(&envelope, ENVELOPE_RELEASE, 0);
    falls[rate][offset] = (float)(FACTOR_BITS - log2(envelope.slope->frame_factor));
}

void sketch_prepare(void)
{
    static struct shapes shapes;
    static struct lfo_tables lfo;
    static struct envelope_tables envelopes;

    envelope_compute_tables(&envelopes);
    shapes_compute(&shapes);
    for (int ws = 0; ws < SHAPES; ws++)
        fit_parabolas(&parabolas[ws], shapes.exact[ws]);
    for (unsigned i = 0; i < RATES * RATE_OFFSETS; i++)
        measure_rates(&envelopes, (uint8_t)(i / RATE_OFFSETS), i % RATE_OFFSETS);
    lfo_compute_tables(&lfo);
    for (int depth = 0; depth < LFO_DEPTHS; depth++)
        tremolos[depth] =
            log2f((float)lfo.tremolo[depth][0] / (float)lfo.tremolo[depth][LFO_SLOPE]);
}

static void tune(struct sketch_oscillator *to, const struct patch *patch,
                 const struct patch_operator *op, int key, ints lanes)
{
    struct pitch pitch = pitch_of_patch(patch, key);
    struct pitch shifted = pitch_shift(pitch, patch->bo);
    unsigned offset = pitch_rate_offset(shifted, op->ksr);
    float db =
        (float)TOTAL_LEVEL_STEP_DB * (float)op->tl + (float)pitch_attenuation_db(shifted, op->ksl);
    float rise = rises[op->ar][offset];
    float decay = falls[op->dr][offset];
    float depth = (op->sl < 15 ? 3.0F * (float)op->sl : 120) / DB_PER_DOUBLING;
    float attack_end = rise > 0 ? 1 / rise : NEVER;

    to->step |= (words)lanes & pitch_fm_step(pitch, patch->bo, op, BEND_UNITY);
    to->level = lanes_select(lanes, lanes_all(-db / DB_PER_DOUBLING), to->level);
    to->rise = lanes_select(lanes, lanes_all(rise), to->rise);
    to->attack_end = lanes_select(lanes, lanes_all(attack_end), to->attack_end);
    to->decay = lanes_select(lanes, lanes_all(decay), to->decay);
    to->decay_depth = lanes_all(depth);
    to->decay_end =
        lanes_select(lanes, lanes_all(attack_end + depth / (decay + 1 / NEVER)), to->decay_end);
    to->sustain = lanes_select(lanes, lanes_all(falls[op->sr][offset]), to->sustain);
    to->release = lanes_select(lanes, lanes_all(falls[op->rr][offset]), to->release);
}

static void start(struct sketch_oscillator *oscillator, const struct patch *patch, int index,
                  const struct sketch_windows *windows)
{
    const struct patch_operator *op = &patch->operators[index];
    bool has_feedback = index == 0 || (index == 2 && algorithms[patch->alg].three_has_feedback);

    oscillator->shape = &parabolas[op->ws];
    oscillator->key_off = op->xof ? lanes_all(NEVER) : TO_FLOATS(windows->key_off);
    oscillator->tremolo = op->eam ? tremolos[op->dam] : 0;
    oscillator->feedback = has_feedback && op->fb ? (float)(1 << op->fb) / 512 : 0;
    for (int take = 0; take < SKETCH_TAKES; take++)
        tune(oscillator, patch, op,
             patch->address.bank_msb == BANK_DRUMS ? patch->key : windows->keys[take],
             windows->take == take);
}

static inline floats amplitude(const struct sketch *sketch, const struct sketch_oscillator *of,
                               ints frame)
{
    const floats zero = {0};
    floats now = TO_FLOATS(frame);
    floats held = lanes_min(lanes_max(now, zero), of->key_off);
    floats lfo = TO_FLOATS((ints)(sketch->lfo_phase + (words)frame * sketch->lfo_step));
    floats fall = lanes_min(lanes_max(held - of->attack_end, zero) * of->decay, of->decay_depth) +
                  lanes_max(held - of->decay_end, zero) * of->sustain +
                  lanes_max(now - of->key_off, zero) * of->release +
                  lanes_max(now - TO_FLOATS(sketch->windows->cut), zero) * falls[RATES - 1][0] +
                  lanes_abs(lfo) * (of->tremolo * 0x1p-31F);

    return lanes_min(held * of->rise, lanes_all(1)) * lanes_exp2(of->level - fall) * FULL_LEVEL;
}

static inline floats look_up(const floats table[2], words index)
{
#ifdef __AVX512F__
    return _mm512_permutex2var_ps(table[0], (__m512i)index, table[1]);
#else
    floats found = {0};

    for (int lane = 0; lane < WIDTH; lane++)
        found[lane] = table[index[lane] / WIDTH % 2][index[lane] % WIDTH];
    return found;
#endif
}

static inline floats wave_at(const struct parabolas *shape, words phase)
{
    words segment = phase >> (CYCLE_BITS - SEGMENT_BITS);
    floats x = TO_FLOATS((ints)(phase >> (CYCLE_BITS - INDEX_BITS) & (SEGMENT_LENGTH - 1)));

    return (look_up(shape->terms[2], segment) * x + look_up(shape->terms[1], segment)) * x +
           look_up(shape->terms[0], segment);
}

/* An operator has feedback, a modulator or neither. `in` may be `out`. */
static inline __attribute__((always_inline)) void run_as(const struct sketch *sketch,
                                                         struct sketch_oscillator *oscillator,
                                                         int frame, bool with_feedback,
                                                         const struct tile *in, struct tile *out)
{
    const struct parabolas shape = *oscillator->shape;
    const words step = (oscillator->step + (1U << (31 - CYCLE_BITS))) >> (32 - CYCLE_BITS);
    const float feedback = oscillator->feedback;
    floats gain[PARTS], slope[PARTS], last[PARTS], before_last[PARTS];
    words phase[PARTS];

    for (int part = 0; part < PARTS; part++) {
        ints first = sketch->windows->start + frame + part * PART_FRAMES;

        gain[part] = amplitude(sketch, oscillator, first + 1);
        slope[part] =
            (amplitude(sketch, oscillator, first + SKETCH_STEP) - gain[part]) / (SKETCH_STEP - 1);
        phase[part] = oscillator->step * (words)first >> (32 - CYCLE_BITS);
        last[part] = oscillator->last[part];
        before_last[part] = oscillator->before_last[part];
    }
    for (int i = 0; i < SKETCH_STEP; i++) {
#pragma GCC unroll 4
        for (int part = 0; part < PARTS; part++) {
            floats offset = with_feedback ? (last[part] + before_last[part]) * feedback
                            : in          ? in->at[i][part]
                                          : (floats){0};

            before_last[part] = last[part];
            last[part] = wave_at(&shape, phase[part] + (words)TO_INTS(offset)) * gain[part];
            out->at[i][part] = last[part];
            phase[part] += step;
            gain[part] += slope[part];
        }
    }
    for (int part = 0; with_feedback && part < PARTS; part++) {
        oscillator->last[part] = last[part];
        oscillator->before_last[part] = before_last[part];
    }
}

static void run(struct sketch *sketch, int index, int frame, const struct tile *in,
                struct tile *out)
{
    struct sketch_oscillator *oscillator = &sketch->oscillators[index];

    if (oscillator->feedback > 0) {
        if (frame == 0) /* it needs a run-up */
            run_as(sketch, oscillator, -SKETCH_STEP, true, NULL, out);
        run_as(sketch, oscillator, frame, true, NULL, out);
    } else if (in) {
        run_as(sketch, oscillator, frame, false, in, out);
    } else {
        run_as(sketch, oscillator, frame, false, NULL, out);
    }
}

static void add(struct tile *to, const struct tile *from)
{
    for (int i = 0; i < SKETCH_STEP; i++)
        for (int part = 0; part < PARTS; part++)
            to->at[i][part] += from->at[i][part];
}

static void render_tile(struct sketch *sketch, const struct patch *patch, int frame,
                        struct tile *sum)
{
    const struct algorithm *algorithm = &algorithms[patch->alg];
    struct tile first;
    struct tile third;
    struct tile *second = algorithm->two_to_three ? &third : sum;

    run(sketch, 0, frame, NULL, &first);
    run(sketch, 1, frame, algorithm->one_to_two ? &first : NULL, second);
    if (sketch_operator_count(patch) == PATCH_OPERATORS) {
        struct tile *fourth = algorithm->two_to_three ? sum : &third;

        run(sketch, 2, frame, algorithm->two_to_three ? &third : NULL, &third);
        if (algorithm->one_to_four)
            add(&third, &first);
        if (fourth != sum && !algorithm->three_to_four)
            add(sum, &third);
        run(sketch, 3, frame, algorithm->three_to_four ? &third : NULL, fourth);
        if (fourth != sum || !algorithm->three_to_four)
            add(sum, &third);
    }
    if (sketch_is_carrier(patch, 0))
        add(sum, &first);
}

void sketch_render(const struct patch *patch, const uint8_t lfo_phases[SKETCH_TAKES],
                   const struct sketch_windows *windows, floats samples[WINDOW])
{
    struct sketch sketch = {.windows = windows};
    struct lfo lfo = {0};

    lfo_set_rate(&lfo, patch->lfo, 0);
    sketch.lfo_step = lfo.step;
    for (int lane = 0; lane < WIDTH; lane++)
        sketch.lfo_phase[lane] = (uint32_t)lfo_phases[windows->take[lane]] << 24;
    for (int i = 0; i < sketch_operator_count(patch); i++)
        start(&sketch.oscillators[i], patch, i, windows);

    for (int frame = 0; frame < PART_FRAMES; frame += SKETCH_STEP) {
        struct tile sum;

        render_tile(&sketch, patch, frame, &sum);
        for (int part = 0; part < PARTS; part++)
            for (int i = 0; i < SKETCH_STEP; i++)
                samples[part * PART_FRAMES + frame + i] = sum.at[i][part] / FULL_LEVEL;
    }
}
