#include "daemon/audio/alsa/converter.h"

#include <math.h>

#include <smaf/base.h>
#include <speex/speex_resampler.h>

#include "base/macros.h"
#include "daemon/audio/source.h"

#define RESAMPLER_QUALITY 6 /* a stop band of 100 dB */

struct converter {
    struct pcm_layout layout;
    size_t sample_bytes;
    size_t frame_step, channel_step; /* in bytes */
    bool is_float, is_big_endian;
    double full_scale;
    int64_t zero; /* not 0 in an unsigned format */

    size_t capacity; /* frames */
    SpeexResamplerState *resampler;
    float *resampled;
    uint8_t *bytes;
    void *channels[];
};

static bool add_resampler(struct converter *converter)
{
    converter->resampled = calloc(converter->capacity * 2, sizeof(float));
    converter->resampler =
        speex_resampler_init(2, SMAF_RATE, converter->layout.rate, RESAMPLER_QUALITY, NULL);
    if (!converter->resampled || !converter->resampler)
        return false;
    speex_resampler_skip_zeros(converter->resampler);
    return true;
}

struct converter *converter_new(const struct pcm_layout *layout)
{
    struct converter *converter = calloc(1, sizeof(*converter) + layout->channels * sizeof(void *));
    if (!converter)
        return NULL;

    size_t sample_bytes = (size_t)snd_pcm_format_physical_width(layout->format) / 8;
    size_t capacity = (size_t)AUDIO_BLOCK_FRAMES * layout->rate / SMAF_RATE + 2;
    converter->layout = *layout;
    converter->sample_bytes = sample_bytes;
    converter->capacity = capacity;
    converter->frame_step = sample_bytes * (layout->interleaved ? layout->channels : 1);
    converter->channel_step = sample_bytes * (layout->interleaved ? 1 : capacity);
    converter->is_float = layout->format == SND_PCM_FORMAT_FLOAT;
    converter->is_big_endian = snd_pcm_format_big_endian(layout->format) == 1;
    converter->full_scale = ldexp(1, snd_pcm_format_width(layout->format) - 1);
    if (snd_pcm_format_unsigned(layout->format) == 1)
        converter->zero = (int64_t)converter->full_scale;

    converter->bytes = calloc(capacity * layout->channels, sample_bytes);
    if (!converter->bytes || (layout->rate != SMAF_RATE && !add_resampler(converter))) {
        converter_free(converter);
        return NULL;
    }
    /* Channels past the second are never written again. */
    snd_pcm_format_set_silence(layout->format, converter->bytes,
                               (unsigned)capacity * layout->channels);
    return converter;
}

void converter_free(struct converter *converter)
{
    if (!converter)
        return;
    if (converter->resampler)
        speex_resampler_destroy(converter->resampler);
    free(converter->resampled);
    free(converter->bytes);
    free(converter);
}

static void encode(const struct converter *converter, float sample, uint8_t *bytes)
{
    if (converter->is_float) {
        sample = CLAMP(sample, -1.0f, 1.0f);
        memcpy(bytes, &sample, sizeof(sample));
        return;
    }
    double scale = converter->full_scale;
    uint64_t code = (uint64_t)(llrint(CLAMP(sample * scale, -scale, scale - 1)) + converter->zero);
    size_t last = converter->sample_bytes - 1;
    for (size_t i = 0; i <= last; i++, code >>= 8)
        bytes[converter->is_big_endian ? last - i : i] = (uint8_t)code;
}

size_t converter_run(struct converter *converter, const float *mix, size_t frames)
{
    if (converter->resampler) {
        uint32_t taken = (uint32_t)frames;
        uint32_t made = (uint32_t)converter->capacity;
        speex_resampler_process_interleaved_float(converter->resampler, mix, &taken,
                                                  converter->resampled, &made);
        mix = converter->resampled;
        frames = made;
    }
    for (size_t i = 0; i < frames; i++, mix += 2) {
        uint8_t *frame = converter->bytes + i * converter->frame_step;
        if (converter->layout.channels == 1) {
            encode(converter, (mix[0] + mix[1]) / 2, frame);
        } else {
            encode(converter, mix[0], frame);
            encode(converter, mix[1], frame + converter->channel_step);
        }
    }
    return frames;
}

void **converter_channels(struct converter *converter, size_t first)
{
    for (unsigned i = 0; i < converter->layout.channels; i++)
        converter->channels[i] =
            converter->bytes + i * converter->channel_step + first * converter->frame_step;
    return converter->channels;
}
