#include "synth/envelope.h"

#include <math.h>
#include <string.h>

#include "base/macros.h"

/*
 * Measured on the emulator. The times are those that rate 0 would have. They halve each four
 * rates, in linear steps between.
 */
#define ATTACK_FRAMES 294912.0
#define FALL_FRAMES (14 * ATTACK_FRAMES)
#define FALL_DB 96
#define SUSTAIN_STEP_DB 3
#define SUSTAIN_SILENT 15

static double speed(unsigned rate)
{
    return ((4 + rate % 4) << rate / 4) / 4.0;
}

static int16_t negated(double fraction)
{
    return (int16_t)(-fraction * (1 << AMPLITUDE_BITS) - 0.5);
}

static void compute_slope(struct slope *slope, unsigned rate)
{
    double over_ms = 1, over_page = 1;

    slope->nepers = rate ? speed(rate) / FALL_FRAMES * FALL_DB / 20 * M_LN10 : 0;
    slope->frame_factor = (uint32_t)lround(FACTOR_UNITY * exp(-slope->nepers));
    for (size_t i = 0; i < MS_FRAMES; i++) {
        slope->by_frame[i] = negated(over_ms);
        over_ms *= (double)slope->frame_factor / FACTOR_UNITY;
    }
    memset(slope->by_period, 0, sizeof(slope->by_period));
    for (size_t i = 0; i < PAGE_PERIODS; i += 2) {
        slope->by_period[i] = slope->by_period[i + 1] = negated(over_page);
        over_page *= over_ms;
    }
    slope->ms_factor = (uint32_t)lround(FACTOR_UNITY * over_ms);
    slope->page_factor = (uint32_t)lround(FACTOR_UNITY * over_page);
}

void envelope_compute_tables(struct envelope_tables *tables)
{
    for (unsigned rate = 0; rate <= RATE_FASTEST; rate++)
        compute_slope(&tables->slopes[rate], rate);
    for (unsigned sl = 0; sl < SUSTAIN_SILENT; sl++)
        tables->sustain_levels[sl] = LEVEL_FULL * pow(10, SUSTAIN_STEP_DB * sl / -20.0);
    tables->sustain_levels[SUSTAIN_SILENT] = 0;
    for (unsigned i = 0; i < GAIN_STEPS; i++)
        tables->gains[i] = (uint16_t)fmin(
            round((1 << AMPLITUDE_BITS) * pow(10, i * GAIN_STEP_DB / -20)), GAIN_FULL);
}

void envelope_set_gain(struct envelope *envelope, double attenuation_db)
{
    envelope->gain =
        envelope->tables->gains[MIN((unsigned)(attenuation_db / GAIN_STEP_DB), GAIN_STEPS - 1)];
}

void envelope_init(struct envelope *envelope, const struct envelope_tables *tables,
                   const struct patch_operator *op, uint32_t level)
{
    *envelope = (struct envelope){
        .tables = tables,
        .op = op,
        .stage = ENVELOPE_ATTACK,
        .slope = &tables->slopes[0],
        .level = level,
    };
}

static uint32_t times(uint32_t level, uint32_t factor)
{
    return (uint32_t)((uint64_t)level * factor >> FACTOR_BITS);
}

/* Only a fall can lag behind the present. */
uint32_t envelope_level(const struct envelope *envelope, uint64_t now)
{
    const struct slope *slope = envelope->slope;
    uint32_t level = envelope->level;
    uint64_t frames = slope->frame_factor == FACTOR_UNITY ? 0 : now - envelope->frame;

    if (frames == PAGE_FRAMES)
        return times(level, slope->page_factor);
    for (; frames >= MS_FRAMES; frames -= MS_FRAMES)
        level = times(level, slope->ms_factor);
    for (; frames > 0; frames--)
        level = times(level, slope->frame_factor);
    return MIN(level, LEVEL_FULL);
}

static void catch_up(struct envelope *envelope, uint64_t now)
{
    envelope->level = envelope_level(envelope, now);
    envelope->frame = now;
}

/* 0 for a patch's rate of 0, which holds the level at any pitch. */
static unsigned scaled_rate(const struct envelope *envelope, unsigned rate)
{
    return rate ? MIN(4 * rate + envelope->rate_offset, RATE_FASTEST) : 0;
}

static void start_rise(struct envelope *envelope)
{
    unsigned rate = scaled_rate(envelope, envelope->op->ar);
    uint32_t remaining = LEVEL_FULL - envelope->level;
    uint32_t increment = LEVEL_FULL;

    if (!rate)
        return;
    if (rate < RATE_FASTEST)
        increment = (uint32_t)lround(LEVEL_FULL * speed(rate) / ATTACK_FRAMES);
    envelope->increment = MIN(increment, remaining);
    envelope->stage_end = envelope->frame + (remaining ? (remaining - 1) / increment + 1 : 1);
}

/* Rounding down takes a level to 0 as if it ended at this over its rate: e to minus Euler's 0.577.
 */
#define LAST_FALL_NEPERS 0.56

/* Falls to `floor`, or until the amplitude rounds to 0. */
static void start_fall(struct envelope *envelope, unsigned rate, double floor)
{
    double silent = envelope->gain ? (double)LEVEL_FULL / envelope->gain : LEVEL_FULL;
    double level = envelope->level;

    envelope->slope = &envelope->tables->slopes[scaled_rate(envelope, rate)];
    if (envelope->lingers && rate)
        silent = MIN(silent, LAST_FALL_NEPERS / envelope->slope->nepers);

    double target = MAX(floor, silent);

    if (level <= target)
        envelope->stage_end = envelope->frame + 1;
    else if (rate)
        envelope->stage_end =
            envelope->frame + 1 + (uint64_t)(log(level / target) / envelope->slope->nepers);
}

static void start_stage(struct envelope *envelope, enum envelope_stage stage)
{
    const struct patch_operator *op = envelope->op;

    envelope->stage = stage;
    envelope->slope = &envelope->tables->slopes[0];
    envelope->increment = 0;
    envelope->stage_end = ENVELOPE_NEVER;
    switch (stage) {
    case ENVELOPE_OFF:
        envelope->level = 0;
        break;
    case ENVELOPE_ATTACK:
        start_rise(envelope);
        break;
    case ENVELOPE_DECAY:
        start_fall(envelope, op->dr, envelope->tables->sustain_levels[MIN(op->sl, SUSTAIN_SILENT)]);
        break;
    case ENVELOPE_SUSTAIN:
        start_fall(envelope, op->sr, 0);
        break;
    case ENVELOPE_RELEASE:
        start_fall(envelope, op->rr, 0);
        break;
    case ENVELOPE_FADE:
        start_fall(envelope, RATE_FASTEST / 4, 0);
        break;
    }
}

void envelope_enter(struct envelope *envelope, enum envelope_stage stage, uint64_t now)
{
    catch_up(envelope, now);
    start_stage(envelope, stage);
}

void envelope_rescale(struct envelope *envelope, uint64_t now)
{
    envelope_enter(envelope, envelope->stage, now);
}

static void end_stage(struct envelope *envelope)
{
    if (envelope->stage == ENVELOPE_ATTACK) {
        envelope->level = LEVEL_FULL;
        envelope_enter(envelope, ENVELOPE_DECAY, envelope->stage_end);
    } else if (envelope->stage == ENVELOPE_DECAY) {
        envelope_enter(envelope, ENVELOPE_SUSTAIN, envelope->stage_end);
    } else {
        envelope->frame = envelope->stage_end;
        start_stage(envelope, ENVELOPE_OFF);
    }
}

/* Frame by frame, from the level's own frame up to `to`. Both count from the page's start. */
static void render_steps(struct envelope *envelope, int16_t *amplitudes, const int16_t *tremolo,
                         unsigned from, unsigned to, const struct kernel *kernel)
{
    uint32_t factor = envelope->slope->frame_factor;
    uint32_t level = envelope->level;

    envelope->frame += to - from;
    for (unsigned end; from < to; from = end) {
        unsigned period = period_of(from);
        uint32_t gain = envelope->gain;

        end = tremolo ? MIN(period_start(period + 1), to) : to;
        if (tremolo)
            gain = gain * (uint32_t)-tremolo[period] >> AMPLITUDE_BITS;
        if (factor == FACTOR_UNITY) {
            kernel->rise(&amplitudes[from], level, envelope->increment, gain,
                         cells_for(end - from));
            level += envelope->increment * (end - from);
            continue;
        }
        for (size_t frame = from; frame < end; frame++, level = times(level, factor))
            amplitudes[frame] = kernel_amplitude(level, gain);
    }
    envelope->level = level;
}

/* The level's frame is the start of a millisecond, and stays there until the page is over. */
static void render_fall(struct envelope *envelope, int16_t *amplitudes, const int16_t *tremolo,
                        unsigned to, const struct span *span)
{
    size_t origin = (unsigned)(envelope->frame - span->page) / MS_FRAMES;
    size_t first = MAX(origin, span->first_ms);
    uint32_t product = (envelope->level >> 16) * envelope->gain;
    unsigned shift = (unsigned)__builtin_clz(product | 1u << AMPLITUDE_BITS) - 2;
    struct fall fall = {
        .start = (int16_t)(product >> (AMPLITUDE_BITS - shift)),
        .shift = shift,
        .by_period = &envelope->slope->by_period[2 * (first - origin)],
        .tremolo = tremolo ? &tremolo[2 * first] : NULL,
        .by_frame = envelope->slope->by_frame,
    };

    span->kernel->fall(&amplitudes[first * MS_FRAMES], &fall, ms_for(to) - first);
    if (to == PAGE_FRAMES)
        catch_up(envelope, span->page + PAGE_FRAMES);
}

/* Up to `to`, which is not past the end of the stage. */
static void render_stage(struct envelope *envelope, int16_t *amplitudes, const int16_t *tremolo,
                         unsigned to, const struct span *span)
{
    unsigned from = (unsigned)(envelope->frame - span->page);
    unsigned whole = envelope->increment ? to : ms_for(from) * MS_FRAMES;

    if (from < whole)
        render_steps(envelope, amplitudes, tremolo, from, MIN(whole, to), span->kernel);
    if (whole < to)
        render_fall(envelope, amplitudes, tremolo, to, span);
}

void envelope_render(struct envelope *envelope, int16_t *amplitudes, const int16_t *tremolo,
                     const struct span *span)
{
    unsigned done = span->from;

    while (done < span->to && envelope->stage != ENVELOPE_OFF) {
        done = (unsigned)MIN(envelope->stage_end - span->page, span->to);
        render_stage(envelope, amplitudes, tremolo, done, span);
        if (span->page + done == envelope->stage_end)
            end_stage(envelope);
    }
    if (done < span->to)
        memset(&amplitudes[done], 0, (span->to - done) * sizeof(*amplitudes));
}

void envelope_pass(struct envelope *envelope, const struct span *span)
{
    uint64_t end = span->page + span->to;

    while (envelope->stage_end <= end)
        end_stage(envelope);
    if (envelope->increment) {
        envelope->level += envelope->increment * (uint32_t)(end - envelope->frame);
        envelope->frame = end;
    } else if (span->to == PAGE_FRAMES && envelope->stage != ENVELOPE_OFF) {
        catch_up(envelope, end);
    }
}

void envelope_skip_to(struct envelope *envelope, uint64_t frame)
{
    while (envelope->frame < frame && envelope->stage != ENVELOPE_OFF) {
        uint64_t frames = MIN(envelope->stage_end, frame) - envelope->frame;
        double fallen = envelope->level * exp(-envelope->slope->nepers * (double)frames);

        envelope->level = (uint32_t)fallen + (uint32_t)(envelope->increment * frames);
        envelope->frame += frames;
        if (envelope->frame == envelope->stage_end)
            end_stage(envelope);
    }
}
