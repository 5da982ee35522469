/*
 * What the vector kernels share: they are kernel-c.c, WIDTH lanes at a time. Before including this,
 * a file includes kernel-types.h and defines, for its instruction set:
 *
 *   look_up(table, index)       table[index] in the low half of each lane; the high half is free
 *   scale(sample, amplitude)    a sample as look_up gives it, times `amplitude`, >> 15
 *   amplitude_of(level, gain)   (level >> 16) * gain >> 15
 *   multiply_level(level, m)    level * m >> MULTIPLIER_BITS
 *   add_sums(frame, l, r)       adds all lanes of each to a stereo frame
 */
#pragma once

#define LOAD(array) (*(const vint *)&(array)[lane])
#define LOAD_UNSIGNED(array) (*(const vuint *)&(array)[lane])
#define STORE(array, value) (*(vint *)&(array)[lane] = (vint)(value))
#define GROUP ((1u << WIDTH) - 1)

/* One operator of each voice, for the length of a run. */
struct running {
    vuint phase, step;
    vuint level, gain;
};

/* The start of the row of an LFO table. */
INLINE vuint lfo_row(vuint phase)
{
    vint position = (vint)(phase / (0x80000000u / LFO_SLOPE));

    return (vuint)choose(position < LFO_SLOPE, position, 2 * LFO_SLOPE - position) * LFO_COLUMNS;
}

INLINE struct running take_up(const struct operator_lanes *op, const struct voice_lanes *voices,
                              unsigned lane, uint32_t sounding, const struct run *run)
{
    const struct lfo_tables *tables = &run->tables->lfo;
    vuint lfo =
        LOAD_UNSIGNED(voices->lfo_origin) + LOAD_UNSIGNED(voices->lfo_step) * run->lfo_frame;
    struct running running = {
        .phase = LOAD_UNSIGNED(op->phase),
        .step = LOAD_UNSIGNED(op->step),
        .level = LOAD_UNSIGNED(op->level),
        .gain = LOAD_UNSIGNED(op->gain),
    };

    if ((op->with_tremolo & sounding) >> lane & GROUP) {
        vint tremolo = look_up((const int16_t *)tables->tremolo,
                               lfo_row(lfo) + LOAD_UNSIGNED(op->tremolo_depth));

        running.gain = running.gain * ((vuint)tremolo & 0xFFFF) >> 15;
    }
    if ((op->with_vibrato & sounding) >> lane & GROUP) {
        vint vibrato = look_up((const int16_t *)tables->vibrato,
                               lfo_row(lfo + LFO_QUARTER_CYCLE) + LOAD_UNSIGNED(op->vibrato_depth));
        vint change = (vint)((vuint)vibrato << 16) >> (16 + LFO_VIBRATO_BITS - MULTIPLIER_BITS);

        running.step = multiply_level(running.step, (vuint)(change + (1 << MULTIPLIER_BITS)));
    }
    return running;
}

INLINE void put_down(const struct running *running, struct operator_lanes *op, unsigned lane)
{
    STORE(op->phase, running->phase);
    STORE(op->level, running->level);
}

INLINE vint amplify(struct running *running, const struct operator_lanes *op, unsigned lane,
                    vint sample)
{
    vint amplitude = amplitude_of(running->level, running->gain);

    running->level = multiply_level(running->level, LOAD_UNSIGNED(op->multiplier)) +
                     LOAD_UNSIGNED(op->increment);
    return scale(sample, amplitude);
}

INLINE void mix_samples(int32_t *frame, const struct voice_lanes *voices, unsigned lane,
                        vint samples)
{
    vfloat value = __builtin_convertvector(samples, vfloat);

    add_sums(frame, __builtin_convertvector(value * *(const vfloat *)&voices->left[lane], vint),
             __builtin_convertvector(value * *(const vfloat *)&voices->right[lane], vint));
}
