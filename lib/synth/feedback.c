#include "synth/feedback.h"

#include <math.h>
#include <string.h>

#include "base/macros.h"

/*
 * The sum of the two samples is shifted down by this, less FB, to give 4096ths of a cycle. So at
 * full level the phase moves by up to 2^FB * pi / 32. Measured on the emulator.
 */
#define FEEDBACK_SHIFT 10
#define RADIANS_AT_FB_0 ((float)M_PI / 32)

/*
 * The MA-7's samples have 13 bits, and their sum loses 4 more before FB scales it. This was
 * measured at one level and FB 7, where the noise is then the emulator's for its first 4 ms.
 */
#define COARSE_SHIFT 3
#define COARSE_SUM_SHIFT 4
#define COARSE_UNIT_FB 5 /* at which a step of that sum is a step of the waveform */

/* An operator below this level is held to the same relative error, since it may be a carrier. */
#define QUIET_LEVEL 0x1p-4F

/*
 * The loop's gain is how far an error in one sample can move the next, where the waveform is
 * steepest. Each pass multiplies the error by it, and by this, since most of a wave is less steep.
 */
#define USUAL_STEEPNESS 0.85F

void feedback_plan(struct feedback *feedback, const struct waveform *waveform, uint32_t ceiling,
                   float tolerance)
{
    float level = (float)ceiling / (1 << AMPLITUDE_BITS);
    float loop_gain = level * (float)(1 << feedback->fb) * RADIANS_AT_FB_0 * waveform->steepness;
    float error = MAX(level, QUIET_LEVEL) * loop_gain;
    unsigned drafts = 0;

    for (; error > tolerance && drafts <= FEEDBACK_DRAFTS_MAX; drafts++)
        error *= loop_gain * USUAL_STEEPNESS;
    feedback->is_serial = drafts > (waveform->jumps ? 0 : FEEDBACK_DRAFTS_MAX);
    if (feedback->is_serial)
        drafts = 0;
    for (unsigned i = feedback->drafts; i < drafts; i++)
        feedback->drafted[i] = feedback->heard;
    feedback->drafts = drafts;
}

static void put_pair_before(int16_t *sample, struct sample_pair pair)
{
    memcpy(sample - 2, &pair, sizeof(pair));
}

/* A span of one frame ends with a sample of the span before. */
static struct sample_pair pair_before(const int16_t *sample)
{
    return (struct sample_pair){sample[-2], sample[-1]};
}

void feedback_render_passes(struct feedback *feedback, int16_t *out, struct oscillation *in,
                            struct page_row drafts[2], const struct span *span)
{
    size_t first = (size_t)span->first_ms * MS_FRAMES;
    int shift = FEEDBACK_SHIFT - PHASE_TO_SUM_SHIFT - (int)feedback->fb;

    in->down = (unsigned)MAX(shift, 0);
    in->up = (unsigned)MAX(-shift, 0);
    for (unsigned i = 0; i <= feedback->drafts; i++) {
        bool is_draft = i < feedback->drafts;
        int16_t *row = is_draft ? row_frames(&drafts[i % 2]) : out;
        struct sample_pair *end = is_draft ? &feedback->drafted[i] : &feedback->heard;

        span->kernel->oscillate(row + first, in, span->ms);
        put_pair_before(row + span->from, *end);
        *end = pair_before(row + span->to);
        in->modulators[0] = row + first - 1;
        in->modulators[1] = row + first - 2;
    }
}

void feedback_open_loop(const struct feedback *feedback, struct feedback_loop *loop,
                        const struct span *span)
{
    loop->shift = FEEDBACK_SHIFT - feedback->fb;
    put_pair_before(loop->out + span->from, feedback->heard);
}

void feedback_render_coarse(const struct feedback *feedback, const struct feedback_loop *loop,
                            const int16_t *table, const struct span *span)
{
    for (size_t frame = span->from; frame < span->to; frame++) {
        struct sample_pair pair = pair_before(loop->out + frame);
        int sum = (pair.before_last + pair.last) >> (COARSE_SHIFT + COARSE_SUM_SHIFT);
        int index = (loop->phases[frame] >> PHASE_TO_INDEX_SHIFT) +
                    (sum * (1 << feedback->fb) >> COARSE_UNIT_FB);
        int gain = (loop->amplitudes[frame] + (1 << COARSE_SHIFT) - 1) >> COARSE_SHIFT;
        int sample = table[index & (SHAPE_LENGTH - 1)] * gain >> (AMPLITUDE_BITS - COARSE_SHIFT);

        loop->out[frame] = (int16_t)(sample * (1 << COARSE_SHIFT));
    }
}

void feedback_close_loop(struct feedback *feedback, const int16_t *out, const struct span *span)
{
    feedback->heard = pair_before(out + span->to);
}
