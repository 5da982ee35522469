/* Turns the mix, float stereo at SMAF_RATE, into a device's rate, channels and sample format. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include <alsa/asoundlib.h>

struct pcm_layout {
    snd_pcm_format_t format; /* linear, or the machine's float */
    unsigned rate, channels;
    bool interleaved;
};

struct converter;

/* NULL when out of memory. */
struct converter *converter_new(const struct pcm_layout *layout);
void converter_free(struct converter *converter);

/* Converts up to AUDIO_BLOCK_FRAMES, and returns how many frames that makes. Real-time safe. */
size_t converter_run(struct converter *converter, const float *mix, size_t frames);

/*
 * Where each channel's samples are, from frame `first` of the last run; interleaved frames start at
 * the first channel's. Real-time safe.
 */
void **converter_channels(struct converter *converter, size_t first);
