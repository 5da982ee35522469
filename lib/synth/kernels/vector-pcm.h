/*
 * render_pcm for any instruction set: see kernel-vector.h. It also needs
 *
 *   read_pairs(waves, index)    waves[lane][index] in the low half, and the next sample in the high
 */
#pragma once

#include "synth/kernels/vector.h"

/* With no more voices than this, the plain kernel is faster. */
#define FEW_PCM_VOICES 2

INLINE void render_pcm_group(struct pcm_lanes *restrict pcm, unsigned lane, uint32_t sounding,
                             const struct run *run)
{
    static const int16_t silence[2];
    const int16_t *waves[WIDTH];
    struct running running = take_up(&pcm->reader, &pcm->voices, lane, sounding, run);
    vuint step = (vuint)choose((vint)running.step > (int)PCM_STEP_MAX,
                               (vint){0} + (int)PCM_STEP_MAX, (vint)running.step);
    vint last = LOAD(pcm->last);
    vint stays = LOAD(pcm->loop_span) == 0;
    vint readable = {0};
    int32_t *mix = run->mix;

    for (unsigned i = 0; i < WIDTH; i++) {
        readable[i] = -(int32_t)(sounding >> (lane + i) & 1);
        waves[i] = readable[i] ? pcm->samples[lane + i] : silence;
    }
    for (size_t left = run->frames; left > 0; left--, mix += 2) {
        vint index = (vint)(running.phase >> POSITION_BITS);
        vint fraction = (vint)(running.phase >> 1 & 0x7FFF);
        vint at_last = index == last;
        /* The last sample is read as the second of a pair, so that no read goes past it. */
        vint pairs = read_pairs(waves, (vuint)((index + at_last) & readable));
        vint from = choose(at_last, pairs, (vint)((vuint)pairs << 16)) >> 16;
        vint to = choose(at_last, LOAD(pcm->after_last), pairs >> 16);
        vuint next = running.phase + step;
        vint wrapped = choose(stays, (vint)((vuint)last << POSITION_BITS),
                              (vint)(next - LOAD_UNSIGNED(pcm->loop_span)));

        running.phase = (vuint)choose((vint)(next >> POSITION_BITS) > last, wrapped, (vint)next);
        mix_samples(mix, &pcm->voices, lane,
                    amplify(&running, &pcm->reader, lane, from + ((to - from) * fraction >> 15)));
    }
    put_down(&running, &pcm->reader, lane);
}

TARGET static void render_pcm(struct pcm_lanes *pcm, uint32_t sounding, const struct run *run)
{
    for (unsigned lane = 0; lane < LANES; lane += WIDTH) {
        uint32_t group = sounding & GROUP << lane;

        if (__builtin_popcount(group) > FEW_PCM_VOICES)
            render_pcm_group(pcm, lane, sounding, run);
        else if (group)
            kernel_c.render_pcm(pcm, group, run);
    }
}
