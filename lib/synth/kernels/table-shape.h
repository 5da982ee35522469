/* Reads a wave shape from the table, for kernel-vector-fm.h. */
#pragma once

struct oscillator {
    vuint shape;
};

INLINE struct oscillator oscillator_of(vuint shape)
{
    return (struct oscillator){shape};
}

INLINE vint oscillator_read(const struct oscillator *oscillator, const int16_t *shapes, vuint phase)
{
    return look_up(shapes, phase / (0x80000000u / SHAPE_LENGTH * 2) | oscillator->shape);
}
