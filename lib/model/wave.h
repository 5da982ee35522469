/* Stored sound to 16-bit samples. */
#pragma once

#include <stddef.h>
#include <stdint.h>

#include "model/patch.h"

/* The forms that only streams and audio tracks have. They continue enum wave_format. */
enum stream_format {
    WAVE_SIGNED_4 = 4,
    WAVE_OFFSET_4,
    WAVE_SIGNED_12,
    WAVE_OFFSET_12,
    WAVE_SIGNED_16,
    WAVE_OFFSET_16,
    WAVE_MP3,
};

/* The memory that wave_decode needs for `size` stored bytes of any form but MP3. */
size_t wave_memory_size(unsigned format, size_t size);

/*
 * Makes a wave at the start of `memory`, followed by its samples and a copy of the stored bytes.
 * Its rate is 0.
 */
struct wave *wave_decode(void *memory, unsigned format, unsigned channels, const uint8_t *stored,
                         size_t size);
