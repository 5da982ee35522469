#include "model/wave.h"

#include <string.h>

#include "base/adpcm.h"

static unsigned bits_of(unsigned format)
{
    switch (format) {
    case WAVE_OFFSET_8:
    case WAVE_SIGNED_8:
        return 8;
    case WAVE_SIGNED_12:
    case WAVE_OFFSET_12:
        return 12;
    case WAVE_SIGNED_16:
    case WAVE_OFFSET_16:
        return 16;
    default:
        return 4;
    }
}

static size_t count_samples(unsigned format, size_t size)
{
    return size * 8 / bits_of(format);
}

size_t wave_memory_size(unsigned format, size_t size)
{
    return sizeof(struct wave) + count_samples(format, size) * sizeof(int16_t) + size;
}

static unsigned nibble_at(const uint8_t *stored, size_t index)
{
    return stored[index / 2] >> (index % 2 * 4) & 15;
}

/* A sample's bits, at the top of sixteen. */
static unsigned pcm_at(const uint8_t *stored, unsigned bits, size_t index)
{
    const uint8_t *first = stored + index * bits / 8;
    switch (bits) {
    case 4:
        return nibble_at(stored, index) << 12;
    case 8:
        return (unsigned)first[0] << 8;
    case 12:
        return (unsigned)(first[0] << 8 | first[1]) << (index % 2 * 4) & 0xFFF0;
    default:
        return (unsigned)(first[0] << 8 | first[1]);
    }
}

static void decode_pcm(int16_t *samples, size_t count, unsigned format, const uint8_t *stored)
{
    bool is_offset = format == WAVE_OFFSET_4 || format == WAVE_OFFSET_8 ||
                     format == WAVE_OFFSET_12 || format == WAVE_OFFSET_16;
    unsigned bits = bits_of(format);
    for (size_t i = 0; i < count; i++)
        samples[i] = (int16_t)(pcm_at(stored, bits, i) ^ (is_offset ? 0x8000 : 0));
}

static void decode_adpcm(int16_t *samples, size_t count, unsigned channels, const uint8_t *stored)
{
    struct adpcm left = ADPCM_START, right = ADPCM_START;
    for (size_t i = 0; i < count; i += 2) {
        samples[i] = adpcm_decode(&left, nibble_at(stored, i));
        samples[i + 1] = adpcm_decode(channels == 2 ? &right : &left, nibble_at(stored, i + 1));
    }
}

struct wave *wave_decode(void *memory, unsigned format, unsigned channels, const uint8_t *stored,
                         size_t size)
{
    struct wave *wave = memory;
    size_t count = count_samples(format, size);
    int16_t *samples = (int16_t *)(wave + 1);
    if (format == WAVE_ADPCM)
        decode_adpcm(samples, count, channels, stored);
    else
        decode_pcm(samples, count, format, stored);
    *wave = (struct wave){
        .samples = samples,
        .frames = (uint32_t)(count / channels),
        .channels = (uint8_t)channels,
        .format = (uint8_t)format,
        .stored = memmove(samples + count, stored, size),
        .stored_size = (uint32_t)size,
    };
    return wave;
}
