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

/* An operator below this level is held to the same relative error, since it may be a carrier. */
#define QUIET_LEVEL 0x1p-4F

/* Drafts are scaled down to steps of phase, or as near as a gain below 1 can take them. */
#define FB_OF_UNIT_GAIN (FEEDBACK_SHIFT - PHASE_TO_SUM_SHIFT)

static unsigned draft_shift(const struct feedback *feedback)
{
    return feedback->fb < FB_OF_UNIT_GAIN ? 0 : feedback->fb - FB_OF_UNIT_GAIN + 1;
}

static int16_t draft_gain(const struct feedback *feedback)
{
    return (
        int16_t)(1 << (AMPLITUDE_BITS - FB_OF_UNIT_GAIN + feedback->fb - draft_shift(feedback)));
}

static void set_drafts(struct feedback *feedback, unsigned drafts)
{
    int16_t gain = draft_gain(feedback);
    struct sample_pair scaled = {(int16_t)(feedback->heard.before_last * gain >> AMPLITUDE_BITS),
                                 (int16_t)(feedback->heard.last * gain >> AMPLITUDE_BITS)};

    for (unsigned i = feedback->drafts; i < drafts; i++)
        feedback->drafted[i] = scaled;
    feedback->drafts = drafts;
}

/* Each pass multiplies the error by the loop's gain: how far an error in one sample moves the next.
 */
bool feedback_plan(struct feedback *feedback, const struct waveform *waveform, uint32_t ceiling,
                   float tolerance)
{
    float level = (float)ceiling / (1 << AMPLITUDE_BITS);
    float loop_gain = level * (float)(1 << feedback->fb) * RADIANS_AT_FB_0 * waveform->steepness;
    float error = MAX(level, QUIET_LEVEL) * loop_gain;
    unsigned drafts = 0;

    for (; error > tolerance && drafts <= FEEDBACK_DRAFTS_MAX; drafts++)
        error *= loop_gain;
    feedback->is_serial = drafts > (waveform->jumps ? 0 : FEEDBACK_DRAFTS_MAX);
    set_drafts(feedback, feedback->is_serial ? 0 : drafts);
    return loop_gain > 1;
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
                            struct feedback_rows *rows, const struct span *span)
{
    const struct kernel *kernel = span->kernel;
    size_t first = (size_t)span->first * CELL_FRAMES;
    const int16_t *amplitudes = in->amplitudes;

    if (feedback->drafts) {
        kernel->scale(row_frames(&rows->amplitudes), amplitudes, draft_gain(feedback), span->cells);
        in->amplitudes = row_frames(&rows->amplitudes);
        in->shift = draft_shift(feedback);
    }
    for (unsigned i = 0; i < feedback->drafts; i++) {
        int16_t *draft = row_frames(&rows->drafts[i % 2]);

        kernel->oscillate(draft + first, in, span->cells);
        put_pair_before(draft + span->from, feedback->drafted[i]);
        feedback->drafted[i] = pair_before(draft + span->to);
        in->modulators[0] = draft + first - 1;
        in->modulators[1] = draft + first - 2;
    }
    in->amplitudes = amplitudes;
    kernel->oscillate(out + first, in, span->cells);
    put_pair_before(out + span->from, feedback->heard);
    feedback->heard = pair_before(out + span->to);
}

void feedback_open_loop(const struct feedback *feedback, struct feedback_loop *loop,
                        const struct span *span)
{
    loop->shift = FEEDBACK_SHIFT - feedback->fb;
    put_pair_before(loop->out + span->from, feedback->heard);
}

void feedback_close_loop(struct feedback *feedback, const int16_t *out, const struct span *span)
{
    feedback->heard = pair_before(out + span->to);
}
