/* The definition of the chip's arithmetic. */
#include "base/macros.h"
#include "synth/kernels/kernel.h"

/* One operator of one voice, for the length of a run. */
struct running_operator {
    uint32_t phase, step;
    uint32_t level, multiplier, increment, gain;
    const int16_t *shape;
};

struct feedback_history {
    int32_t last, before_last, shift, enabled;
};

static inline struct running_operator take_up(const struct operator_lanes *op,
                                              const struct voice_lanes *voices, unsigned lane,
                                              const struct run *run)
{
    struct lfo lfo = {voices->lfo_origin[lane], voices->lfo_step[lane]};
    const struct lfo_tables *tables = &run->tables->lfo;
    uint32_t tremolo = lfo_tremolo(&lfo, tables, run->lfo_frame)[op->tremolo_depth[lane]];
    int64_t vibrato = lfo_vibrato(&lfo, tables, run->lfo_frame)[op->vibrato_depth[lane]];

    return (struct running_operator){
        .phase = op->phase[lane],
        .step = op->step[lane] + (uint32_t)(op->step[lane] * vibrato >> LFO_VIBRATO_BITS),
        .level = op->level[lane],
        .multiplier = op->multiplier[lane],
        .increment = op->increment[lane],
        .gain = op->gain[lane] * tremolo >> 15,
        .shape = &run->tables->shapes.samples[op->shape[lane]],
    };
}

static inline void put_down(const struct running_operator *running, struct operator_lanes *op,
                            unsigned lane)
{
    op->phase[lane] = running->phase;
    op->level[lane] = running->level;
}

/* Scales a sample by an operator's envelope and gain, then advances the envelope. */
static inline int32_t amplify(struct running_operator *op, int32_t sample)
{
    int32_t amplitude = (int32_t)((op->level >> 16) * op->gain >> 15);

    op->level = (uint32_t)((uint64_t)op->level * op->multiplier >> MULTIPLIER_BITS) + op->increment;
    return sample * amplitude >> 15;
}

/* `offset` moves the phase, in 4096ths of a cycle. */
static inline int32_t oscillate(struct running_operator *op, int32_t offset)
{
    uint32_t index = ((op->phase >> 20) + (uint32_t)offset) >> 2 & (SHAPE_LENGTH - 1);

    op->phase += op->step;
    return amplify(op, op->shape[index]);
}

static inline int32_t oscillate_with_feedback(struct running_operator *op,
                                              struct feedback_history *feedback, int32_t offset)
{
    int32_t own = (feedback->last + feedback->before_last) >> feedback->shift & feedback->enabled;

    feedback->before_last = feedback->last;
    feedback->last = oscillate(op, offset + own);
    return feedback->last;
}

static inline void mix_sample(int32_t *frame, const struct voice_lanes *voices, unsigned lane,
                              int32_t sample)
{
    frame[0] += (int32_t)((float)sample * voices->left[lane]);
    frame[1] += (int32_t)((float)sample * voices->right[lane]);
}

static inline int32_t fm_sample(const struct fm_lanes *fm, unsigned lane,
                                struct running_operator *ops, struct feedback_history *feedback,
                                bool four_operators)
{
    int32_t one = oscillate_with_feedback(&ops[0], &feedback[0], 0);
    int32_t into_two = one & fm->one_to_two[lane];
    int32_t two = oscillate(&ops[1], into_two >> 1);

    if (!four_operators)
        return one + two - into_two;

    int32_t into_three = two & fm->two_to_three[lane];
    int32_t three = oscillate_with_feedback(&ops[2], &feedback[1], into_three >> 1);
    int32_t into_four = (one & fm->one_to_four[lane]) + (three & fm->three_to_four[lane]);
    int32_t four = oscillate(&ops[3], into_four >> 1);

    return one + two + three + four - into_two - into_three - into_four;
}

static void render_fm_voice(struct fm_lanes *fm, unsigned lane, unsigned operators,
                            const struct run *run)
{
    struct running_operator ops[PATCH_OPERATORS];
    struct feedback_history feedback[2];

    for (unsigned i = 0; i < PATCH_OPERATORS; i++) {
        const struct feedback_lanes *lanes = &fm->feedback[i / 2];

        ops[i] = take_up(&fm->operators[i], &fm->voices, lane, run);
        feedback[i / 2] = (struct feedback_history){lanes->last[lane], lanes->before_last[lane],
                                                    lanes->shift[lane], lanes->enabled[lane]};
    }
    for (size_t frame = 0; frame < run->frames; frame++)
        mix_sample(&run->mix[2 * frame], &fm->voices, lane,
                   fm_sample(fm, lane, ops, feedback, operators == 4));
    for (unsigned i = 0; i < operators; i++) {
        put_down(&ops[i], &fm->operators[i], lane);
        fm->feedback[i / 2].last[lane] = feedback[i / 2].last;
        fm->feedback[i / 2].before_last[lane] = feedback[i / 2].before_last;
    }
}

static void render_pcm_voice(struct pcm_lanes *pcm, unsigned lane, const struct run *run)
{
    struct running_operator reader = take_up(&pcm->reader, &pcm->voices, lane, run);
    const int16_t *samples = pcm->samples[lane];
    uint32_t step = MIN(reader.step, PCM_STEP_MAX);
    uint32_t last = pcm->last[lane];
    uint32_t span = pcm->loop_span[lane];

    for (size_t frame = 0; frame < run->frames; frame++) {
        uint32_t index = reader.phase >> POSITION_BITS;
        int32_t fraction = (int32_t)(reader.phase >> 1 & 0x7FFF);
        int32_t from = samples[index];
        int32_t to = index < last ? samples[index + 1] : pcm->after_last[lane];

        reader.phase += step;
        if (reader.phase >> POSITION_BITS > last)
            reader.phase = span ? reader.phase - span : last << POSITION_BITS;
        mix_sample(&run->mix[2 * frame], &pcm->voices, lane,
                   amplify(&reader, from + ((to - from) * fraction >> 15)));
    }
    put_down(&reader, &pcm->reader, lane);
}

static void render_fm(struct fm_lanes *fm, struct lane_use use, const struct run *run)
{
    for (uint32_t rest = use.sounding; rest; rest &= rest - 1) {
        unsigned lane = (unsigned)__builtin_ctz(rest);

        render_fm_voice(fm, lane, use.four_operators >> lane & 1 ? 4 : 2, run);
    }
}

static void render_pcm(struct pcm_lanes *pcm, uint32_t sounding, const struct run *run)
{
    for (; sounding; sounding &= sounding - 1)
        render_pcm_voice(pcm, (unsigned)__builtin_ctz(sounding), run);
}

const struct kernel kernel_c = {"c", render_fm, render_pcm};
