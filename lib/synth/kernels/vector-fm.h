/*
 * render_fm for any instruction set: see vector.h. It also needs an OSCILLATOR type,
 * oscillator_of and oscillator_read, like those of kernel-table-shape.h.
 */
#pragma once

#include "synth/kernels/vector.h"

/* What the earlier operators have made of one frame. */
struct partial {
    vint heard, into_next, into_four;
};

struct fm_running {
    struct running common;
    OSCILLATOR oscillator;
    vint last, before_last;
};

/* `offset` moves the phase, in 4096ths of a cycle. */
INLINE vint oscillate(struct fm_running *running, const struct operator_lanes *op, unsigned lane,
                      const int16_t *shapes, vint offset)
{
    vuint phase = running->common.phase + ((vuint)offset << 20);

    running->common.phase += running->common.step;
    return amplify(&running->common, op, lane,
                   oscillator_read(&running->oscillator, shapes, phase));
}

INLINE vint oscillate_with_feedback(struct fm_running *running, const struct fm_lanes *fm,
                                    unsigned number, unsigned lane, const int16_t *shapes,
                                    vint offset)
{
    const struct feedback_lanes *feedback = &fm->feedback[number / 2];
    vint own = (running->last + running->before_last) >> LOAD(feedback->shift);

    running->before_last = running->last;
    running->last = oscillate(running, &fm->operators[number], lane, shapes,
                              offset + (own & LOAD(feedback->enabled)));
    return running->last;
}

/* Runs one operator for one frame. */
INLINE void operate(unsigned number, struct fm_running *running, struct partial *partial,
                    const struct fm_lanes *fm, unsigned lane, const int16_t *shapes)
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
INLINE void render_fm_group(struct fm_lanes *restrict fm, unsigned lane, uint32_t sounding,
                            const unsigned count, const struct run *run)
{
    const int16_t *shapes = run->tables->shapes.samples;
    int32_t *mix = run->mix;
    size_t frames = run->frames;
    struct fm_running running[PATCH_OPERATORS];
    struct partial partials[KERNEL_FRAMES];

#pragma GCC unroll 4
    for (unsigned i = 0; i < count; i++) {
        running[i].common = take_up(&fm->operators[i], &fm->voices, lane, sounding, run);
        running[i].oscillator = oscillator_of(LOAD_UNSIGNED(fm->operators[i].shape));
        running[i].last = LOAD(fm->feedback[i / 2].last);
        running[i].before_last = LOAD(fm->feedback[i / 2].before_last);
    }
    for (size_t turn = 0; turn < frames + count - 1; turn++) {
#pragma GCC unroll 4
        for (unsigned i = 0; i < count; i++) {
            if (turn - i < frames)
                operate(i, &running[i], &partials[turn - i], fm, lane, shapes);
        }
    }
    for (size_t frame = 0; frame < frames; frame++)
        mix_samples(&mix[2 * frame], &fm->voices, lane, partials[frame].heard);
#pragma GCC unroll 4
    for (unsigned i = 0; i < count; i++) {
        put_down(&running[i].common, &fm->operators[i], lane);
        if (i % 2 == 0) {
            STORE(fm->feedback[i / 2].last, running[i].last);
            STORE(fm->feedback[i / 2].before_last, running[i].before_last);
        }
    }
}

TARGET static void render_fm(struct fm_lanes *fm, struct lane_use use, const struct run *run)
{
    for (unsigned lane = 0; lane < LANES; lane += WIDTH) {
        if (use.four_operators >> lane & GROUP)
            render_fm_group(fm, lane, use.sounding, 4, run);
        else if (use.sounding >> lane & GROUP)
            render_fm_group(fm, lane, use.sounding, 2, run);
    }
}
