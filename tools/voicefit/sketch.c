#include "tools/voicefit/sketch.h"

#include <math.h>

#include "base/macros.h"
#include "synth/voice.h"
#include "tools/voicefit/formula.h"

/* A cycle is 2^26 here, which leaves room for modulation. A modulator's full level is 4 cycles. */
#define CYCLE_BITS 26
#define FULL_LEVEL 0x1p28F
/* Feedback must wait for its last sample, so the parts of a window run side by side. */
#define PARTS 4
#define PART_FRAMES (WINDOW / PARTS)
#define RATES 16
#define RATE_OFFSETS 16
#define DB_PER_DOUBLING 6.0206F
#define NEVER 1e9F

/* Times are in frames, and levels in doublings. */
struct sketch_oscillator {
    words step;
    floats level, rise, attack_end, decay, decay_depth, decay_end, sustain, key_off, release;
    floats vibrato; /* the greatest relative change in frequency */
    floats gain[PARTS], last[PARTS], before_last[PARTS];
    words phase[PARTS];
    const struct lane_formula *formula;
    float tremolo, feedback;
    bool has_vibrato;
};

struct sketch {
    struct sketch_oscillator oscillators[PATCH_OPERATORS];
    words lfo_phase;
    const struct sketch_notes *notes;
    uint32_t lfo_step;
};

/* An operator within one tile. */
struct ramp_lanes {
    floats gain, slope;
    words phase, step;
};

struct tile {
    floats at[SKETCH_STEP][PARTS];
};

static struct lane_formula formulas[SHAPES];
static float rises[RATES][RATE_OFFSETS], falls[RATES][RATE_OFFSETS];
static float tremolos[LFO_DEPTHS], vibratos[LFO_DEPTHS];

int sketch_operator_count(const struct patch *patch)
{
    return (int)patch_operator_count(patch);
}

bool sketch_is_carrier(const struct patch *patch, int index)
{
    return algorithms[patch->alg].carriers >> index & 1;
}

bool sketch_has_feedback(const struct patch *patch, int index)
{
    return index == 0 || (index == 2 && algorithms[patch->alg].three_has_feedback);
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
        formulas[ws] = formula_of(ws, shapes.exact[ws]);
    for (unsigned i = 0; i < RATES * RATE_OFFSETS; i++)
        measure_rates(&envelopes, (uint8_t)(i / RATE_OFFSETS), i % RATE_OFFSETS);
    lfo_compute_tables(&lfo);
    for (int depth = 0; depth < LFO_DEPTHS; depth++) {
        tremolos[depth] =
            log2f((float)lfo.tremolo[depth][0] / (float)lfo.tremolo[depth][LFO_SLOPE]);
        vibratos[depth] = (float)lfo.vibrato[depth][LFO_SLOPE] / (1 << VIBRATO_BITS);
    }
}

static void tune(struct sketch_oscillator *to, int lane, const struct patch *patch,
                 const struct patch_operator *op, struct pitch pitch)
{
    struct pitch shifted = pitch_shift(pitch, patch->bo);
    unsigned offset = pitch_rate_offset(shifted, op->ksr);
    double db = TOTAL_LEVEL_STEP_DB * op->tl + pitch_attenuation_db(shifted, op->ksl);

    to->step[lane] = pitch_fm_step(pitch, patch->bo, op, BEND_UNITY);
    to->level[lane] = (float)-db / DB_PER_DOUBLING;
    to->rise[lane] = rises[op->ar][offset];
    to->decay[lane] = falls[op->dr][offset];
    to->sustain[lane] = falls[op->sr][offset];
    to->release[lane] = falls[op->rr][offset];
}

static void start(struct sketch_oscillator *oscillator, const struct patch *patch, int index,
                  const struct sketch_notes *notes, const struct pitch pitches[WIDTH])
{
    const struct patch_operator *op = &patch->operators[index];

    for (int lane = 0; lane < WIDTH; lane++) {
        tune(oscillator, lane, patch, op, pitches[lane]);
        if (op->evb && notes->modulation[lane]) {
            oscillator->vibrato[lane] =
                vibratos[MIN(op->dvb + notes->modulation[lane] - 1, LFO_DEPTHS - 1)];
            oscillator->has_vibrato = true;
        }
    }
    oscillator->attack_end = 1 / (oscillator->rise + 1 / NEVER);
    oscillator->decay_depth =
        lanes_all((op->sl < 15 ? 3.0F * (float)op->sl : 120) / DB_PER_DOUBLING);
    oscillator->decay_end =
        oscillator->attack_end + oscillator->decay_depth / (oscillator->decay + 1 / NEVER);
    oscillator->key_off =
        op->xof ? lanes_all(NEVER) : TO_FLOATS(op->sus ? notes->damper_off : notes->off);
    oscillator->formula = &formulas[op->ws];
    oscillator->tremolo = op->eam ? tremolos[op->dam] : 0;
    oscillator->feedback =
        sketch_has_feedback(patch, index) && op->fb ? (float)(1 << op->fb) / 512 : 0;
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
                  lanes_max(now - TO_FLOATS(sketch->notes->cut), zero) * falls[RATES - 1][0] +
                  lanes_abs(lfo) * (of->tremolo * 0x1p-31F);

    return lanes_min(held * of->rise, lanes_all(1)) * lanes_exp2(of->level - fall) * FULL_LEVEL;
}

/* The integral of the vibrato's triangle, which starts at the centre and rises, in cycles. */
static inline floats swing(words lfo_phase)
{
    floats x = TO_FLOATS((ints)(lfo_phase - QUARTER_CYCLE)) * 0x1p-32F;

    return x * (1 - 2 * lanes_abs(x));
}

/* In a cycle of 2^32. */
static inline words phase_at(const struct sketch *sketch, const struct sketch_oscillator *of,
                             ints frame)
{
    words phase = of->step * (words)frame;

    if (!of->has_vibrato)
        return phase;
    floats lead =
        swing(sketch->lfo_phase + (words)frame * sketch->lfo_step) - swing(sketch->lfo_phase);
    floats cycles =
        lead * of->vibrato * TO_FLOATS((ints)(of->step >> 1)) * (2 / (float)sketch->lfo_step);

    return phase + ((words)TO_INTS(cycles * 0x1p20F) << 12);
}

/* Each part begins a tile with the gain and phase that it ended the last one with. */
static inline struct ramp_lanes begin_tile(const struct sketch *sketch,
                                           struct sketch_oscillator *of, int part, int frame)
{
    ints first = sketch->notes->start + frame + part * PART_FRAMES;
    floats gain = of->gain[part];
    words phase = of->phase[part];

    of->gain[part] = amplitude(sketch, of, first + SKETCH_STEP + 1);
    of->phase[part] = phase_at(sketch, of, first + SKETCH_STEP);

    ints excess = (ints)(of->phase[part] - phase - of->step * SKETCH_STEP);

    return (struct ramp_lanes){
        .gain = gain,
        .slope = (floats)((ints)((of->gain[part] - gain) * (1.0F / SKETCH_STEP)) & (first >= 0)),
        .phase = phase >> (32 - CYCLE_BITS),
        .step = (of->step + (words)(excess / SKETCH_STEP)) >> (32 - CYCLE_BITS),
    };
}

static inline floats oscillate(struct ramp_lanes *ramp, const struct lane_formula *formula,
                               enum method method, words offset)
{
    words at = ramp->phase + offset;
    floats sample = formula_at(formula, method, at << (32 - CYCLE_BITS)) * ramp->gain;

    ramp->phase += ramp->step;
    ramp->gain += ramp->slope;
    return sample;
}

static inline __attribute__((always_inline)) void
run_with_feedback(const struct sketch *sketch, struct sketch_oscillator *oscillator, int frame,
                  enum method method, struct tile *out)
{
    const struct lane_formula formula = *oscillator->formula;
    const float feedback = oscillator->feedback;
    struct ramp_lanes ramps[PARTS];
    floats last[PARTS], before_last[PARTS];

    for (int part = 0; part < PARTS; part++) {
        ramps[part] = begin_tile(sketch, oscillator, part, frame);
        last[part] = oscillator->last[part];
        before_last[part] = oscillator->before_last[part];
    }
    for (int i = 0; i < SKETCH_STEP; i++) {
#pragma GCC unroll 4
        for (int part = 0; part < PARTS; part++) {
            words offset = (words)TO_INTS((last[part] + before_last[part]) * feedback);

            before_last[part] = last[part];
            out->at[i][part] = last[part] = oscillate(&ramps[part], &formula, method, offset);
        }
    }
    for (int part = 0; part < PARTS; part++) {
        oscillator->last[part] = last[part];
        oscillator->before_last[part] = before_last[part];
    }
}

/* An operator has feedback, a modulator or neither. `in` may be `out`. */
static inline __attribute__((always_inline)) void run_as(const struct sketch *sketch,
                                                         struct sketch_oscillator *oscillator,
                                                         int frame, enum method method,
                                                         const struct tile *in, struct tile *out)
{
    const struct lane_formula formula = *oscillator->formula;

    if (oscillator->feedback > 0) {
        run_with_feedback(sketch, oscillator, frame, method, out);
        return;
    }
    for (int part = 0; part < PARTS; part++) {
        struct ramp_lanes ramp = begin_tile(sketch, oscillator, part, frame);

        for (int i = 0; i < SKETCH_STEP; i++)
            out->at[i][part] = oscillate(&ramp, &formula, method,
                                         in ? (words)TO_INTS(in->at[i][part]) : (words){0});
    }
}

static void run(struct sketch *sketch, int index, int frame, const struct tile *in,
                struct tile *out)
{
    struct sketch_oscillator *oscillator = &sketch->oscillators[index];
    /* Feedback needs a run-up. */
    int from = frame == 0 && oscillator->feedback > 0 ? -SKETCH_STEP : frame;

    for (int part = 0; frame == 0 && part < PARTS; part++) {
        ints first = sketch->notes->start + from + part * PART_FRAMES;

        oscillator->gain[part] = amplitude(sketch, oscillator, first + 1);
        oscillator->phase[part] = phase_at(sketch, oscillator, first);
    }
    for (int at = from; at <= frame; at += SKETCH_STEP) {
        if (oscillator->formula->method == METHOD_SINE)
            run_as(sketch, oscillator, at, METHOD_SINE, in, out);
        else if (oscillator->formula->method == METHOD_GENERAL)
            run_as(sketch, oscillator, at, METHOD_GENERAL, in, out);
        else
            run_as(sketch, oscillator, at, METHOD_TABLE, in, out);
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

/* An earlier note has mostly died away, and then costs nothing. */
static bool is_heard(const struct sketch *sketch, const struct patch *patch)
{
    const struct sketch_notes *notes = sketch->notes;
    floats sum = {0};

    for (int i = 0; i < sketch_operator_count(patch); i++)
        if (sketch_is_carrier(patch, i))
            sum += amplitude(sketch, &sketch->oscillators[i], notes->start + WINDOW / 4);
    return lanes_any(sum * notes->gain > notes->faint * FULL_LEVEL);
}

void sketch_render(const struct patch *patch, const uint8_t lfo_phases[MAX_TAKES],
                   const struct sketch_notes *notes, bool is_first, floats samples[WINDOW])
{
    struct sketch sketch = {.notes = notes};
    struct pitch pitches[WIDTH];
    struct lfo lfo = {0};
    floats gain = notes->gain / FULL_LEVEL;

    lfo_set_rate(&lfo, patch->lfo, 0);
    sketch.lfo_step = lfo.step;
    for (int lane = 0; lane < WIDTH; lane++) {
        sketch.lfo_phase[lane] = (uint32_t)lfo_phases[notes->take[lane]] << 24;
        pitches[lane] = pitch_of_patch(
            patch, patch->address.bank_msb == BANK_DRUMS ? patch->key : notes->key[lane]);
    }
    for (int i = 0; i < sketch_operator_count(patch); i++)
        start(&sketch.oscillators[i], patch, i, notes, pitches);
    if (!is_first && !is_heard(&sketch, patch))
        return;

    for (int frame = 0; frame < PART_FRAMES; frame += SKETCH_STEP) {
        struct tile sum;

        render_tile(&sketch, patch, frame, &sum);
        for (int part = 0; part < PARTS; part++) {
            floats *out = &samples[part * PART_FRAMES + frame];

            for (int i = 0; i < SKETCH_STEP; i++)
                out[i] = sum.at[i][part] * gain + (is_first ? (floats){0} : out[i]);
        }
    }
}
