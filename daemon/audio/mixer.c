#include "daemon/audio/mixer.h"

#include <string.h>

#include "base/macros.h"
#include "daemon/base/clock.h"

#define SOURCE_RAMP_STEP (50.0f / SMAF_RATE) /* from nothing to full in 20 ms */

void mixer_add_input(struct mixer *mixer, struct mixer_input *input)
{
    mixer_input_begin(input, &mixer->outbox);
    mixer->inputs[mixer->input_count++] = input;
}

void mixer_set_source(struct mixer *mixer, const struct audio_source *source)
{
    if (!mixer->source)
        mixer->source_level = mixer->source_gain;
    mixer->source = source;
}

/* Returns the index of the input after this one, which is dropped if it has finished. */
static size_t next_input(struct mixer *mixer, size_t index, uint64_t end_ns)
{
    struct mixer_input *input = mixer->inputs[index];

    if (!input->finished)
        return index + 1;
    mixer->inputs[index] = mixer->inputs[--mixer->input_count];
    mixer_input_end(input, end_ns);
    return index;
}

void mixer_steer(struct mixer *mixer, uint64_t heard_ns, bool audible)
{
    for (size_t i = 0; i < mixer->input_count; i = next_input(mixer, i, heard_ns))
        mixer_input_steer(mixer->inputs[i], heard_ns, audible);
}

static size_t add_source(struct mixer *mixer, const struct audio_block *block)
{
    if (!mixer->source)
        return 0;
    if (!mixer->source->render(mixer->source->context, mixer->source_samples, block)) {
        mixer->source = NULL;
        return 0;
    }

    float gain = mixer->source_gain;
    for (size_t i = 0; i < 2 * block->frames; i += 2) {
        float level = mixer->source_level;
        level = CLAMP(gain, level - SOURCE_RAMP_STEP, level + SOURCE_RAMP_STEP);
        mixer->mix[i] += mixer->source_samples[i] * level;
        mixer->mix[i + 1] += mixer->source_samples[i + 1] * level;
        mixer->source_level = level;
    }
    return block->frames;
}

size_t mixer_render(struct mixer *mixer, const struct audio_block *block)
{
    memset(mixer->mix, 0, 2 * block->frames * sizeof(float));
    mixer_steer(mixer, block->heard_ns, true);

    size_t sounding = add_source(mixer, block);
    for (size_t index = 0; index < mixer->input_count;) {
        size_t frames = mixer_input_render(mixer->inputs[index], mixer->input_samples, block);
        for (size_t i = 0; i < 2 * frames; i++)
            mixer->mix[i] += mixer->input_samples[i];
        sounding = MAX(sounding, frames);
        index = next_input(mixer, index, block->heard_ns + frames * NS_PER_SECOND / SMAF_RATE);
    }
    return sounding;
}

unsigned mixer_active_voices(const struct mixer *mixer)
{
    unsigned voices = mixer->source ? mixer->source->voices(mixer->source->context) : 0;
    for (size_t i = 0; i < mixer->input_count; i++) {
        if (!mixer->inputs[i]->paused)
            voices += smaf_player_voices(mixer->inputs[i]->player);
    }
    return voices;
}
