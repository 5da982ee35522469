/* The definition of the chip's arithmetic. */
#include "synth/kernel.h"

/* Scales a sample by an operator's envelope and gain, then advances the envelope. */
static inline int32_t amplify(struct operator_lanes *op, unsigned lane, int32_t sample)
{
    uint32_t level = op->level[lane];
    int32_t amplitude = (int32_t)((level >> 16) * op->gain[lane] >> 15);

    op->level[lane] =
        (uint32_t)((uint64_t)level * op->multiplier[lane] >> MULTIPLIER_BITS) + op->increment[lane];
    return sample * amplitude >> 15;
}

/* `offset` moves the phase, in 4096ths of a cycle. */
static inline int32_t oscillate(struct operator_lanes *op, unsigned lane,
                                const struct shapes *shapes, int32_t offset)
{
    uint32_t index = ((op->phase[lane] >> 20) + (uint32_t)offset) >> 2 & (SHAPE_LENGTH - 1);

    op->phase[lane] += op->step[lane];
    return amplify(op, lane, shapes->samples[op->shape[lane] + index]);
}

static inline int32_t oscillate_with_feedback(struct fm_lanes *fm, unsigned number, unsigned lane,
                                              const struct shapes *shapes, int32_t offset)
{
    struct feedback_lanes *feedback = &fm->feedback[number / 2];
    int32_t own = (feedback->last[lane] + feedback->before_last[lane]) >> feedback->shift[lane];

    feedback->before_last[lane] = feedback->last[lane];
    feedback->last[lane] =
        oscillate(&fm->operators[number], lane, shapes, offset + (own & feedback->enabled[lane]));
    return feedback->last[lane];
}

static inline int32_t fm_sample(struct fm_lanes *fm, unsigned lane, const struct shapes *shapes,
                                bool four_operators)
{
    int32_t one = oscillate_with_feedback(fm, 0, lane, shapes, 0);
    int32_t into_two = one & fm->one_to_two[lane];
    int32_t two = oscillate(&fm->operators[1], lane, shapes, into_two >> 1);

    if (!four_operators)
        return one - into_two + two;

    int32_t into_three = two & fm->two_to_three[lane];
    int32_t three = oscillate_with_feedback(fm, 2, lane, shapes, into_three >> 1);
    int32_t into_four = (one & fm->one_to_four[lane]) + (three & fm->three_to_four[lane]);
    int32_t four = oscillate(&fm->operators[3], lane, shapes, into_four >> 1);

    return one + two + three + four - into_two - into_three - into_four;
}

static inline int32_t pcm_sample(struct pcm_lanes *pcm, unsigned lane)
{
    struct operator_lanes *reader = &pcm->reader;
    uint32_t position = reader->phase[lane];
    uint32_t index = position >> POSITION_BITS;
    int32_t fraction = (int32_t)(position >> 1 & 0x7FFF);
    int32_t from = pcm->samples[lane][index];
    int32_t to = index < pcm->last[lane] ? pcm->samples[lane][index + 1] : pcm->after_last[lane];

    position += reader->step[lane];
    if (position >> POSITION_BITS > pcm->last[lane])
        position = pcm->loop_span[lane] ? position - pcm->loop_span[lane]
                                        : pcm->last[lane] << POSITION_BITS;
    reader->phase[lane] = position;
    return amplify(reader, lane, from + ((to - from) * fraction >> 15));
}

static inline void mix_sample(int32_t *frame, const struct output_lanes *output, unsigned lane,
                              int32_t sample)
{
    frame[0] += (int32_t)((float)sample * output->left[lane]);
    frame[1] += (int32_t)((float)sample * output->right[lane]);
}

static void render_fm(struct fm_lanes *restrict fm, const struct shapes *shapes,
                      struct lane_use use, int32_t *restrict mix, size_t frames)
{
    for (size_t frame = 0; frame < frames; frame++) {
        for (uint32_t rest = use.sounding; rest; rest &= rest - 1) {
            unsigned lane = (unsigned)__builtin_ctz(rest);

            mix_sample(&mix[2 * frame], &fm->output, lane,
                       fm_sample(fm, lane, shapes, use.four_operators >> lane & 1));
        }
    }
}

static void render_pcm(struct pcm_lanes *restrict pcm, uint32_t sounding, int32_t *restrict mix,
                       size_t frames)
{
    for (; sounding; sounding &= sounding - 1) {
        unsigned lane = (unsigned)__builtin_ctz(sounding);

        for (size_t frame = 0; frame < frames; frame++)
            mix_sample(&mix[2 * frame], &pcm->output, lane, pcm_sample(pcm, lane));
    }
}

const struct kernel kernel_c = {"c", render_fm, render_pcm};
