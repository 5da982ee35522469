/* The live synthesiser: it parses MIDI bytes, and gives each message to the chip on its frame. */
#include "player/live.h"

#include <errno.h>
#include <stdlib.h>

#include "base/macros.h"

#define BLOCK_FRAMES 512

static void take_first(struct smaf_synth *synth, const struct queued_message *first)
{
    receiver_take(&synth->receiver, first->bytes, first->size);
    message_queue_pop(&synth->queue, first);
}

/* Returns the frames until the next message is due. */
static uint64_t take_messages_until(struct smaf_synth *synth, uint64_t frame)
{
    struct queued_message first;

    while (message_queue_peek(&synth->queue, &first)) {
        if (first.frame > frame)
            return first.frame - frame;
        take_first(synth, &first);
    }
    return UINT64_MAX;
}

/* A resampler_source that never ends. */
static size_t render_chip(void *context, float *samples, size_t frames)
{
    struct smaf_synth *synth = context;
    uint64_t to_message = take_messages_until(synth, synth->chip_frame);
    _Alignas(64) int32_t block[BLOCK_FRAMES * 2];

    frames = (size_t)MIN(MIN(frames, BLOCK_FRAMES), to_message);
    synth_render(synth->receiver.synth, block, frames);
    fader_to_float(&synth->fader, block, samples, frames);
    synth->chip_frame += frames;
    return frames;
}

void smaf_synth_render(struct smaf_synth *synth, float *samples, size_t frames)
{
    if (synth->resampler) {
        resampler_render(synth->resampler, samples, frames);
        return;
    }
    for (size_t done = 0; done < frames;)
        done += render_chip(synth, samples + 2 * done, frames - done);
}

static void enqueue(void *context, const uint8_t *bytes, size_t size)
{
    struct smaf_synth *synth = context;
    struct queued_message message = {synth->send_frame, bytes, size}, first;

    if (message.frame <= synth->chip_frame &&
        take_messages_until(synth, synth->chip_frame) == UINT64_MAX) {
        receiver_take(&synth->receiver, bytes, size);
        return;
    }
    while (!message_queue_push(&synth->queue, &message) &&
           message_queue_peek(&synth->queue, &first))
        take_first(synth, &first);
}

/* The chip's frame for a frame of output, which counts from the next to be rendered. */
static uint64_t chip_frame_of(const struct smaf_synth *synth, size_t frame)
{
    uint64_t now = synth->resampler ? resampler_frames_out(synth->resampler) : synth->chip_frame;

    return frames_at_rate(now + MIN(frame, UINT32_MAX), synth->rate, SMAF_RATE);
}

int smaf_synth_send(struct smaf_synth *synth, size_t frame, const void *bytes, size_t size,
                    struct smaf_error *error)
{
    synth->send_frame = chip_frame_of(synth, frame);
    return midi_parser_read(&synth->parser, bytes, size, enqueue, synth, error);
}

void smaf_synth_silence(struct smaf_synth *synth)
{
    take_messages_until(synth, UINT64_MAX);
    receiver_silence(&synth->receiver);
}

void smaf_synth_reset(struct smaf_synth *synth)
{
    synth->chip_frame = 0;
    synth->queue.head = synth->queue.tail = 0;
    midi_parser_init(&synth->parser);
    receiver_reset(&synth->receiver);
    if (synth->resampler)
        resampler_restart(synth->resampler);
}

int smaf_synth_new(struct smaf_synth **synth, unsigned rate)
{
    *synth = NULL;
    if (rate < SMAF_MIN_RATE || rate > SMAF_MAX_RATE)
        return -EINVAL;

    struct smaf_synth *made = calloc(1, sizeof(*made));

    if (!made)
        return -ENOMEM;
    made->rate = rate;
    if (rate != SMAF_RATE)
        made->resampler = resampler_new(rate, RESAMPLER_DELAYS, render_chip, made);
    if (receiver_init(&made->receiver) < 0 || (rate != SMAF_RATE && !made->resampler)) {
        smaf_synth_free(made);
        return -ENOMEM;
    }
    fader_init(&made->fader);
    midi_parser_init(&made->parser);
    *synth = made;
    return 0;
}

void smaf_synth_free(struct smaf_synth *synth)
{
    if (!synth)
        return;
    receiver_close(&synth->receiver);
    resampler_free(synth->resampler);
    free(synth);
}

unsigned smaf_synth_latency(const struct smaf_synth *synth)
{
    return synth->resampler ? resampler_latency(synth->resampler) : 0;
}

unsigned smaf_synth_voices(const struct smaf_synth *synth)
{
    return synth_active_voices(synth->receiver.synth);
}

int smaf_synth_set_chip(struct smaf_synth *synth, unsigned model, unsigned fm_voices)
{
    const struct synth_config *config = &synth->receiver.config;
    enum chip chip = live_chip(model);

    if (!live_is_chip(model, fm_voices))
        return -EINVAL;
    if (chip != config->chip || fm_voices != config->fm_voices)
        receiver_set_chip(&synth->receiver, chip, fm_voices);
    return 0;
}

void smaf_synth_set_bank(struct smaf_synth *synth, const struct smaf_bank *bank)
{
    receiver_set_bank(&synth->receiver, bank);
}

void smaf_synth_set_volume(struct smaf_synth *synth, float gain, uint32_t ramp_ms)
{
    fader_set_volume(&synth->fader, gain, ramp_ms);
}

/* Returns 0 and the channel's patch, or the failure of smaf_synth_get_parameter. */
static int find_parameter(struct smaf_synth *synth, unsigned channel, unsigned op,
                          const struct smaf_parameter *parameter, struct patch *patch)
{
    if (!parameter || channel >= MIDI_CHANNELS || op > PATCH_OPERATORS ||
        (op > 0) != ((parameter->flags & SMAF_PARAMETER_OPERATOR) != 0))
        return -EINVAL;
    /* A program change that was sent for the next frame may still be waiting. */
    take_messages_until(synth, chip_frame_of(synth, 0));
    if (!synth_channel_patch(synth->receiver.synth, channel, patch) ||
        parameter_count(parameter, patch) == 0)
        return -ENOENT;
    return 0;
}

int smaf_synth_get_parameter(struct smaf_synth *synth, unsigned channel, unsigned op,
                             const char *name)
{
    const struct smaf_parameter *parameter = parameter_find(name);
    struct patch patch;
    int result = find_parameter(synth, channel, op, parameter, &patch);

    return result < 0 ? result : (int)parameter_get(parameter, &patch, op ? op - 1 : 0);
}

int smaf_synth_set_parameter(struct smaf_synth *synth, unsigned channel, unsigned op,
                             const char *name, unsigned value)
{
    const struct smaf_parameter *parameter = parameter_find(name);
    struct patch patch;
    int result = find_parameter(synth, channel, op, parameter, &patch);

    if (result < 0)
        return result;
    if (value > parameter->most)
        return -ERANGE;

    struct patch_edit *edit = &synth->receiver.edits[channel];

    if (patch_address_key(edit->values.address) != patch_address_key(patch.address))
        *edit = (struct patch_edit){.values.address = patch.address};
    edit_set(edit, parameter, op ? op - 1 : 0, value);
    synth_refresh_notes(synth->receiver.synth, channel);
    return 0;
}

int smaf_synth_undo_edits(struct smaf_synth *synth, unsigned channel)
{
    if (channel >= MIDI_CHANNELS)
        return -EINVAL;
    synth->receiver.edits[channel] = (struct patch_edit){0};
    return 0;
}
