/*
 * The body of every vector kernel: kernel-c.c, WIDTH lanes at a time. Before including it, a file
 * includes kernel-types.h and defines, for its instruction set:
 *
 *   look_up(table, index)       table[index] in the low half of each lane; the high half is free
 *   read_pairs(waves, index)    waves[lane][index] in the low half, and the next sample in the high
 *   scale(sample, amplitude)    the signed low half of `sample`, times `amplitude`, >> 15
 *   amplitude_of(level, gain)   (level >> 16) * gain >> 15
 *   multiply_level(level, m)    level * m >> MULTIPLIER_BITS
 *   add_sums(frame, l, r)       adds all lanes of each to a stereo frame
 */
#pragma once

#define LOAD(array) (*(const vint *)&(array)[lane])
#define LOAD_UNSIGNED(array) (*(const vuint *)&(array)[lane])
#define STORE(array, value) (*(vint *)&(array)[lane] = (vint)(value))
#define GROUP ((1u << WIDTH) - 1)

/* What changes with each sample; the compiler keeps it in registers as far as they go. */
struct running {
    vuint phase, level;
    vint last, before_last;
};

INLINE struct running take_up(const struct operator_lanes *op, unsigned lane)
{
    return (struct running){.phase = LOAD_UNSIGNED(op->phase), .level = LOAD_UNSIGNED(op->level)};
}

INLINE void put_down(const struct running *running, struct operator_lanes *op, unsigned lane)
{
    STORE(op->phase, running->phase);
    STORE(op->level, running->level);
}

INLINE vint amplify(struct running *running, const struct operator_lanes *op, unsigned lane,
                    vint sample)
{
    vint amplitude = amplitude_of(running->level, LOAD_UNSIGNED(op->gain));

    running->level = multiply_level(running->level, LOAD_UNSIGNED(op->multiplier)) +
                     LOAD_UNSIGNED(op->increment);
    return scale(sample, amplitude);
}

INLINE vint oscillate(struct running *running, const struct operator_lanes *op, unsigned lane,
                      const struct shapes *shapes, vint offset)
{
    vuint index = ((running->phase >> 20) + (vuint)offset) >> 2 & (SHAPE_LENGTH - 1);

    running->phase += LOAD_UNSIGNED(op->step);
    return amplify(running, op, lane, look_up(shapes->samples, index | LOAD_UNSIGNED(op->shape)));
}

INLINE vint oscillate_with_feedback(struct running *running, const struct fm_lanes *fm,
                                    unsigned number, unsigned lane, const struct shapes *shapes,
                                    vint offset)
{
    const struct feedback_lanes *feedback = &fm->feedback[number / 2];
    vint own = (running->last + running->before_last) >> LOAD(feedback->shift);

    running->before_last = running->last;
    running->last = oscillate(running, &fm->operators[number], lane, shapes,
                              offset + (own & LOAD(feedback->enabled)));
    return running->last;
}

INLINE void mix_samples(int32_t *frame, const struct output_lanes *output, unsigned lane,
                        vint samples)
{
    vfloat value = __builtin_convertvector(samples, vfloat);

    add_sums(frame, __builtin_convertvector(value * *(const vfloat *)&output->left[lane], vint),
             __builtin_convertvector(value * *(const vfloat *)&output->right[lane], vint));
}

/* What the earlier operators have made of one frame. */
struct partial {
    vint heard, into_next, into_four;
};

/* Runs one operator for one frame. */
INLINE void operate(unsigned number, struct running *running, struct partial *partial,
                    const struct fm_lanes *fm, unsigned lane, const struct shapes *shapes)
{
    vint offset = number ? partial->into_next >> 1 : (vint){0};
    vint out = number % 2 ? oscillate(running, &fm->operators[number], lane, shapes, offset)
                          : oscillate_with_feedback(running, fm, number, lane, shapes, offset);

    if (number == 0) {
        partial->into_next = out & LOAD(fm->one_to_two);
        partial->into_four = out & LOAD(fm->one_to_four);
        partial->heard = out - partial->into_next - partial->into_four;
    } else if (number == 1) {
        partial->into_next = out & LOAD(fm->two_to_three);
        partial->heard += out & ~LOAD(fm->two_to_three);
    } else if (number == 2) {
        partial->into_next = (out & LOAD(fm->three_to_four)) + partial->into_four;
        partial->heard += out & ~LOAD(fm->three_to_four);
    } else {
        partial->heard += out;
    }
}

/*
 * Each operator runs a frame behind the one before it. No look-up then waits for another of the
 * same turn, and the wait for an operator's own feedback is filled with the others' work.
 */
INLINE void render_fm_group(struct fm_lanes *restrict fm, unsigned lane, const unsigned count,
                            const struct shapes *shapes, int32_t *restrict mix, size_t frames)
{
    struct running running[PATCH_OPERATORS];
    struct partial partials[KERNEL_FRAMES];

    UNROLLED for (unsigned i = 0; i < count; i++)
    {
        running[i] = take_up(&fm->operators[i], lane);
        running[i].last = LOAD(fm->feedback[i / 2].last);
        running[i].before_last = LOAD(fm->feedback[i / 2].before_last);
    }
    for (size_t turn = 0; turn < frames + count - 1; turn++) {
        UNROLLED for (unsigned i = 0; i < count; i++)
        {
            if (turn - i < frames)
                operate(i, &running[i], &partials[turn - i], fm, lane, shapes);
        }
    }
    for (size_t frame = 0; frame < frames; frame++)
        mix_samples(&mix[2 * frame], &fm->output, lane, partials[frame].heard);
    UNROLLED for (unsigned i = 0; i < count; i++)
    {
        put_down(&running[i], &fm->operators[i], lane);
        if (i % 2 == 0) {
            STORE(fm->feedback[i / 2].last, running[i].last);
            STORE(fm->feedback[i / 2].before_last, running[i].before_last);
        }
    }
}

TARGET static void render_fm(struct fm_lanes *fm, const struct shapes *shapes, struct lane_use use,
                             int32_t *mix, size_t frames)
{
    for (unsigned lane = 0; lane < LANES; lane += WIDTH) {
        if (use.four_operators >> lane & GROUP)
            render_fm_group(fm, lane, 4, shapes, mix, frames);
        else if (use.sounding >> lane & GROUP)
            render_fm_group(fm, lane, 2, shapes, mix, frames);
    }
}

INLINE vint choose(vint mask, vint when_set, vint when_clear)
{
    return (when_set & mask) | (when_clear & ~mask);
}

INLINE void render_pcm_group(struct pcm_lanes *restrict pcm, unsigned lane, uint32_t sounding,
                             int32_t *restrict mix, size_t frames)
{
    static const int16_t silence[2];
    const int16_t *waves[WIDTH];
    struct running running = take_up(&pcm->reader, lane);
    vint last = LOAD(pcm->last);
    vint stays = LOAD(pcm->loop_span) == 0;
    vint readable = {0};

    for (unsigned i = 0; i < WIDTH; i++) {
        readable[i] = -(int32_t)(sounding >> i & 1);
        waves[i] = readable[i] ? pcm->samples[lane + i] : silence;
    }
    for (size_t frame = 0; frame < frames; frame++) {
        vint index = (vint)(running.phase >> POSITION_BITS);
        vint fraction = (vint)(running.phase >> 1 & 0x7FFF);
        vint at_last = index == last;
        /* The last sample is read as the second of a pair, so that no read goes past it. */
        vint pairs = read_pairs(waves, (vuint)((index + at_last) & readable));
        vint from = choose(at_last, pairs, (vint)((vuint)pairs << 16)) >> 16;
        vint to = choose(at_last, LOAD(pcm->after_last), pairs >> 16);
        vuint next = running.phase + LOAD_UNSIGNED(pcm->reader.step);
        vint wrapped = choose(stays, (vint)((vuint)last << POSITION_BITS),
                              (vint)(next - LOAD_UNSIGNED(pcm->loop_span)));

        running.phase = (vuint)choose((vint)(next >> POSITION_BITS) > last, wrapped, (vint)next);
        mix_samples(&mix[2 * frame], &pcm->output, lane,
                    amplify(&running, &pcm->reader, lane, from + ((to - from) * fraction >> 15)));
    }
    put_down(&running, &pcm->reader, lane);
}

TARGET static void render_pcm(struct pcm_lanes *pcm, uint32_t sounding, int32_t *mix, size_t frames)
{
    for (unsigned lane = 0; lane < LANES; lane += WIDTH) {
        if (sounding >> lane & GROUP)
            render_pcm_group(pcm, lane, sounding >> lane, mix, frames);
    }
}
