#include "daemon/audio/mixer.h"

#include <string.h>

#include "base/macros.h"
#include "daemon/audio/overload.h"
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

static void end_input(struct mixer *mixer, size_t index, uint64_t heard_ns,
                      enum input_ending ending)
{
    struct mixer_input *input = mixer->inputs[index];

    mixer->input_count--;
    for (size_t i = index; i < mixer->input_count; i++)
        mixer->inputs[i] = mixer->inputs[i + 1];
    mixer_input_end(input, heard_ns, ending);
}

static bool has_role(const struct mixer_input *input, unsigned roles)
{
    return roles & ROLE_BIT(input->role);
}

void mixer_steer(struct mixer *mixer, unsigned roles, uint64_t heard_ns, bool audible)
{
    for (size_t i = mixer->input_count; i-- > 0;) {
        struct mixer_input *input = mixer->inputs[i];
        if (!has_role(input, roles))
            continue;
        if (!input->finished)
            mixer_input_steer(input, heard_ns, audible);
        if (!input->finished || !input->controls.stopping)
            continue;
        if (input->paused)
            end_input(mixer, i, heard_ns, ENDING_HEARD);
        else if (!audible || !input->started)
            end_input(mixer, i, heard_ns, ENDING_UNHEARD);
    }
}

void mixer_confirm(struct mixer *mixer, unsigned roles, uint64_t queued_ns)
{
    uint64_t now_ns = clock_now_ns();

    mixer->consumed_roles |= roles;
    for (size_t role = 0; role < ROLE_COUNT; role++) {
        if (roles & ROLE_BIT(role))
            mixer->consumed_ns[role] = now_ns;
    }
    for (size_t i = 0; i < mixer->input_count;) {
        struct mixer_input *input = mixer->inputs[i];
        bool counts = has_role(input, roles) && input->started;
        if (counts)
            input->consumed = true;
        if (counts && input->finished && input->tail_ns >= queued_ns)
            end_input(mixer, i, input->end_ns, ENDING_HEARD);
        else
            i++;
    }
}

void mixer_lose_queue(struct mixer *mixer)
{
    for (size_t i = mixer->input_count; i-- > 0;) {
        if (mixer->inputs[i]->finished)
            end_input(mixer, i, clock_now_ns(), ENDING_UNHEARD);
    }
}

unsigned mixer_busy_roles(const struct mixer *mixer)
{
    unsigned roles = mixer->source ? ROLE_BIT(ROLE_MIDI) : 0;

    for (size_t i = 0; i < mixer->input_count; i++)
        roles |= mixer->inputs[i]->paused ? 0 : ROLE_BIT(mixer->inputs[i]->role);
    return roles;
}

bool mixer_is_draining(const struct mixer *mixer)
{
    for (size_t i = 0; i < mixer->input_count; i++) {
        if (mixer->inputs[i]->finished || mixer->inputs[i]->controls.stopping)
            return true;
    }
    return false;
}

static size_t add_source(struct mixer *mixer, const struct audio_block *block)
{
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

static size_t add_input(struct mixer *mixer, struct mixer_input *input,
                        const struct audio_block *block)
{
    size_t frames = mixer_input_render(input, mixer->input_samples, block);

    for (size_t i = 0; i < 2 * frames; i++)
        mixer->mix[i] += mixer->input_samples[i];
    if (frames) {
        input->end_ns = block->heard_ns + frames * NS_PER_SECOND / SMAF_RATE;
        input->tail_ns = 0;
    }
    input->tail_ns += (block->frames - frames) * NS_PER_SECOND / SMAF_RATE;
    return frames;
}

static void shed_load(struct mixer *mixer, uint64_t heard_ns)
{
    float source_load = mixer->source ? mixer->source_load : 0;
    size_t index;

    while (overload_choose(mixer->inputs, mixer->input_count, source_load, &index))
        end_input(mixer, index, heard_ns, ENDING_OVERLOAD);
}

void mixer_begin_cycle(struct mixer *mixer, uint64_t start_ns, uint64_t span_ns)
{
    if (start_ns != mixer->cycle_ns)
        mixer->cycle_span_ns = mixer->cycle_used_ns = 0;
    mixer->cycle_ns = start_ns;
    mixer->cycle_span_ns = MAX(mixer->cycle_span_ns, span_ns);
}

/* Loads are averages, and would show a sudden rise only after the device has run dry. */
static bool must_wait(const struct mixer *mixer, const struct mixer_input *input, size_t frames)
{
    return mixer->cycle_span_ns && !input->finished &&
           overload_is_near(mixer->cycle_span_ns, mixer->cycle_used_ns, input->load, frames) &&
           overload_is_outranked(mixer->inputs, mixer->input_count, input);
}

size_t mixer_render(struct mixer *mixer, unsigned roles, const struct audio_block *block)
{
    uint64_t start_ns = clock_now_ns();
    size_t sounding = 0;

    memset(mixer->mix, 0, 2 * block->frames * sizeof(float));
    mixer_steer(mixer, roles, block->heard_ns, true);
    shed_load(mixer, block->heard_ns);
    if (!(mixer_busy_roles(mixer) & roles))
        return 0;

    uint64_t cpu_ns = overload_cpu_ns();
    if (mixer->source && roles & ROLE_BIT(ROLE_MIDI)) {
        sounding = add_source(mixer, block);
        mixer->cycle_used_ns += overload_measure(&mixer->source_load, &cpu_ns, block->frames);
    }
    for (size_t i = 0; i < mixer->input_count; i++) {
        struct mixer_input *input = mixer->inputs[i];
        if (!has_role(input, roles) || input->paused)
            continue;
        if (must_wait(mixer, input, block->frames)) {
            overload_note_wait(&input->load, block->frames);
            continue;
        }
        size_t frames = add_input(mixer, input, block);
        sounding = MAX(sounding, frames);
        mixer->cycle_used_ns += overload_measure(&input->load, &cpu_ns, block->frames);
    }
    mixer->mixing_ns += clock_now_ns() - start_ns;
    return sounding;
}

unsigned mixer_active_voices(const struct mixer *mixer)
{
    unsigned voices = mixer->source ? mixer->source->voices(mixer->source->context) : 0;
    for (size_t i = 0; i < mixer->input_count; i++) {
        if (!mixer->inputs[i]->paused && !mixer->inputs[i]->finished)
            voices += smaf_player_voices(mixer->inputs[i]->player);
    }
    return voices;
}
