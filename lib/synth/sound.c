#include "synth/sound.h"

#include <string.h>

#include "base/macros.h"

/* The rows of `loops` are left untouched, so that those never needed take no memory. */
void sound_init_workspace(struct workspace *work, const struct lfo_tables *tables)
{
    memset(work, 0, offsetof(struct workspace, loops));
    work->lfo.tables = tables;
}

/* Levels fall, so each page a voice may have become cheaper to render. */
static void plan_each_page(struct voice *voice, const struct span *span)
{
    if (span->from == 0)
        voice_plan(voice);
}

static void render_envelope(struct voice_operator *op, int16_t *amplitudes, struct workspace *work,
                            const struct span *span)
{
    envelope_render(&op->envelope, amplitudes, lfo_tremolo(&work->lfo, op->tremolo_depth, span),
                    span);
}

/* How far the phase moves between two frames of one millisecond. `vibrato` has its two periods. */
static uint32_t distance(uint32_t step, const int16_t *vibrato, unsigned from, unsigned to)
{
    unsigned middle = CLAMP(LONG_PERIOD_FRAMES, from, to);

    if (!vibrato)
        return step * (to - from);
    return kernel_vary_step(step, vibrato[0]) * (middle - from) +
           kernel_vary_step(step, vibrato[1]) * (to - middle);
}

/* The kernel goes by whole milliseconds, so the phase is taken back at both ends of the span. */
static void render_phases(struct voice_operator *op, uint16_t *phases, struct workspace *work,
                          const struct span *span)
{
    const int16_t *vibrato = lfo_vibrato(&work->lfo, op->vibrato_depth, span);
    const int16_t *first = vibrato ? &vibrato[(size_t)2 * span->first_ms] : NULL;
    const int16_t *last = vibrato ? &first[(size_t)2 * span->ms - 2] : NULL;
    unsigned start = span->first_ms * MS_FRAMES;
    unsigned last_start = start + (span->ms - 1) * MS_FRAMES;

    if (span->from > start)
        op->phase -= distance(op->step, first, 0, span->from - start);
    op->phase = span->kernel->sweep(&phases[start], op->phase, op->step, first, span->ms);
    if (span->to < last_start + MS_FRAMES)
        op->phase -= distance(op->step, last, span->to - last_start, MS_FRAMES);
}

/* A bit for each operator that sounds, and is a carrier or modulates one that can be heard. */
static unsigned audible_operators(const struct voice *voice)
{
    unsigned audible = 1u << OPERATOR_HEARD;

    for (unsigned i = voice->operator_count; i-- > 0;) {
        const struct voice_operator *op = &voice->operators[i];

        if (audible >> op->target & 1 && !op->is_faint && !envelope_is_silent(&op->envelope))
            audible |= 1u << i;
    }
    return audible;
}

static void open_loop(struct voice_operator *op, struct feedback_loop *loop, size_t slot,
                      struct workspace *work, const struct span *span)
{
    uint16_t *phases = (uint16_t *)row_frames(&work->phases[slot]);
    int16_t *amplitudes = row_frames(&work->amplitudes[slot]);

    render_envelope(op, amplitudes, work, span);
    render_phases(op, phases, work, span);
    *loop = (struct feedback_loop){op->waveform->exact, phases, amplitudes, op->loop_row, 0};
    feedback_open_loop(&op->feedback, loop, span);
}

void sound_prepare_fm(struct pool *pool, struct workspace *work, const struct span *span)
{
    struct feedback_loop loops[FEEDBACK_LOOPS];
    size_t count = 0, rows = 0;
    struct voice *voice;

    POOL_FOR_EACH_SOUNDING (voice, pool) {
        plan_each_page(voice, span);
        voice->audible = audible_operators(voice);
        lfo_values_start(&work->lfo, voice->lfo);
        for (unsigned i = 0; i < voice->operator_count; i += 2) {
            struct voice_operator *op = &voice->operators[i];
            size_t slot = count % FEEDBACK_LOOPS;

            if (!op->feedback.is_serial || !(voice->audible >> i & 1))
                continue;
            op->loop_row = row_frames(&work->loops[rows++]);
            open_loop(op, &loops[slot], slot, work, span);
            if (op->waveform->coarse)
                feedback_render_coarse(&op->feedback, &loops[slot], op->waveform->coarse, span);
            else if (++count % FEEDBACK_LOOPS == 0)
                span->kernel->feed_back(loops, FEEDBACK_LOOPS, span->from, span->to);
        }
    }
    if (count % FEEDBACK_LOOPS)
        span->kernel->feed_back(loops, count % FEEDBACK_LOOPS, span->from, span->to);
}

/* Operators with the same MULTI and DT have the same phases, and share a row. */
static const uint16_t *shared_phases(struct voice_operator *op, struct workspace *work,
                                     const struct span *span)
{
    size_t index = 0;

    for (; index < work->sweep_count; index++) {
        const struct sweep *earlier = &work->sweeps[index];

        if (earlier->first_phase == op->phase && earlier->op->step == op->step &&
            earlier->op->vibrato_depth == op->vibrato_depth) {
            op->phase = earlier->op->phase;
            return (uint16_t *)row_frames(&work->phases[index]);
        }
    }

    uint16_t *phases = (uint16_t *)row_frames(&work->phases[index]);

    work->sweeps[work->sweep_count++] = (struct sweep){op, op->phase};
    render_phases(op, phases, work, span);
    return phases;
}

/* Returns the row of its samples. */
static const int16_t *render_operator(struct voice_operator *op, int16_t *out,
                                      const int16_t *const modulators[2], struct workspace *work,
                                      const struct span *span)
{
    int16_t *amplitudes = row_frames(&work->amplitudes[0]);
    size_t first = (size_t)span->first_ms * MS_FRAMES;

    if (op->feedback.is_serial) {
        feedback_close_loop(&op->feedback, op->loop_row, span);
        return op->loop_row;
    }
    render_envelope(op, amplitudes, work, span);

    struct oscillation in = {op->waveform,
                             &shared_phases(op, work, span)[first],
                             &amplitudes[first],
                             {modulators[0], modulators[1]},
                             0,
                             MODULATION_SHIFT};

    if (op->feedback.fb)
        feedback_render_passes(&op->feedback, out, &in, work->drafts, span);
    else
        span->kernel->oscillate(&out[first], &in, span->ms);
    return out;
}

static unsigned end_of_sound(const struct voice *voice, const struct span *span)
{
    uint64_t end = voice_silent_since(voice);

    return (unsigned)(CLAMP(end, span->page + span->from, span->page + span->to) - span->page);
}

void sound_render_fm(struct sound *sound, struct voice *voice, struct workspace *work,
                     const struct span *span)
{
    const int16_t *modulators[PATCH_OPERATORS][2] = {{NULL}};

    sound->count = 0;
    work->sweep_count = 0;
    lfo_values_start(&work->lfo, voice->lfo);
    for (unsigned i = 0; i < voice->operator_count; i++) {
        struct voice_operator *op = &voice->operators[i];

        /* It may be turned up again, and an MA-2's next note starts from its level. */
        if (!(voice->audible >> i & 1)) {
            envelope_pass(&op->envelope, span);
            op->phase += op->step * (span->to - span->from);
            continue;
        }

        const int16_t *row =
            render_operator(op, row_frames(&work->operators[i]), modulators[i], work, span);

        if (op->target == OPERATOR_HEARD) {
            sound->rows[sound->count++] = row;
        } else {
            const int16_t **pair = modulators[op->target];

            pair[pair[0] != NULL] = &row[(size_t)span->first_ms * MS_FRAMES];
        }
    }
    sound->end = end_of_sound(voice, span);
}

static void read_wave(struct voice *voice, int16_t *out, const int16_t *amplitudes,
                      struct workspace *work, const struct span *span)
{
    const struct voice_operator *op = &voice->operators[0];
    const int16_t *vibrato = lfo_vibrato(&work->lfo, op->vibrato_depth, span);

    for (unsigned frame = span->from, end; frame < span->to; frame = end) {
        uint32_t step = kernel_vary_step(op->step, vibrato ? vibrato[period_of(frame)] : 0);

        end = vibrato ? MIN(period_start(period_of(frame) + 1), span->to) : span->to;
        cursor_read(&voice->cursor, span->kernel, &out[frame], &amplitudes[frame],
                    MIN(step, PCM_STEP_MAX), end - frame);
    }
}

void sound_render_pcm(struct sound *sound, struct voice *voice, struct workspace *work,
                      const struct span *span)
{
    struct voice_operator *op = &voice->operators[0];
    int16_t *amplitudes = row_frames(&work->amplitudes[0]);
    int16_t *out = row_frames(&work->operators[0]);
    size_t first = (size_t)span->first * CELL_FRAMES;

    plan_each_page(voice, span);
    if (op->is_faint) {
        envelope_pass(&op->envelope, span);
        cursor_advance(&voice->cursor,
                       (uint64_t)MIN(op->step, PCM_STEP_MAX) * (span->to - span->from));
    } else {
        lfo_values_start(&work->lfo, voice->lfo);
        render_envelope(op, amplitudes, work, span);
        if (cursor_is_held(&voice->cursor))
            span->kernel->scale(&out[first], &amplitudes[first], cursor_last_sample(&voice->cursor),
                                span->cells);
        else
            read_wave(voice, out, amplitudes, work, span);
    }
    sound->rows[0] = out;
    sound->count = !op->is_faint;
    sound->end = end_of_sound(voice, span);
}

void sound_filter(struct sound *sound, struct voice *voice, struct workspace *work,
                  const struct span *span)
{
    int16_t *out = row_frames(&work->filtered);
    int32_t samples[PAGE_FRAMES];
    bool is_noise = patch_is_noise(&voice->patch);

    if (!is_noise && !voice->note.is_filtered)
        return;
    memset(&samples[span->from], 0, (span->to - span->from) * sizeof(*samples));
    for (unsigned row = 0; row < sound->count; row++)
        for (unsigned i = span->from; i < span->to; i++)
            samples[i] += sound->rows[row][i];
    if (is_noise && sound->end > span->from)
        noise_run(&voice->noise, &samples[span->from], sound->end - span->from);
    if (voice->note.is_filtered)
        filter_run(&voice->filter, &samples[span->from], span->to - span->from,
                   span->page + span->from, voice_silent_since(voice));
    for (unsigned i = span->from; i < span->to; i++)
        out[i] = (int16_t)samples[i];
    sound->rows[0] = out;
    sound->count = 1;
}
