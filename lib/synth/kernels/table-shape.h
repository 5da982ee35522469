/* Reads a wave shape from the table, for kernel-vector-fm.h. */
#pragma once

#define OSCILLATOR struct table_oscillator

struct table_oscillator {
    vuint shape;
};

INLINE struct table_oscillator oscillator_of(vuint shape)
{
    return (struct table_oscillator){shape};
}

INLINE vint oscillator_read(const struct table_oscillator *oscillator, const int16_t *shapes,
                            vuint phase)
{
    return look_up(shapes, phase / (0x80000000u / SHAPE_LENGTH * 2) | oscillator->shape);
}
