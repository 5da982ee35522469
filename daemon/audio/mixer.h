/* Sums the inputs and the live source. It belongs to the audio thread, and is real-time safe. */
#pragma once

#include "base/limits.h"
#include "daemon/audio/mixer-input.h"

struct mixer {
    struct outbox outbox;
    struct mixer_input *inputs[LIMIT_PLAYBACKS];
    size_t input_count;

    const struct audio_source *source; /* NULL again once it has ended */
    _Atomic float source_gain;         /* the control thread stores it */
    float source_level;                /* on its way there */

    float mix[2 * AUDIO_BLOCK_FRAMES];
    float input_samples[2 * AUDIO_BLOCK_FRAMES];
    float source_samples[2 * AUDIO_BLOCK_FRAMES];
};

void mixer_add_input(struct mixer *mixer, struct mixer_input *input);
void mixer_set_source(struct mixer *mixer, const struct audio_source *source);

/* Acts on the inputs' controls between blocks. `heard_ns` is when the next frame would be heard. */
void mixer_steer(struct mixer *mixer, uint64_t heard_ns, bool audible);

/* Fills `mix` with a block. Returns how much of it there was any sound for; the rest is silence. */
size_t mixer_render(struct mixer *mixer, const struct audio_block *block);

unsigned mixer_active_voices(const struct mixer *mixer);
