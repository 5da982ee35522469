#include "synth/edit.h"

#include "synth/state.h"

void edit_set(struct patch_edit *edit, const struct smaf_parameter *parameter, unsigned op,
              unsigned value)
{
    parameter_set(parameter, &edit->values, op, value);
    edit->changed[op] |= UINT64_C(1) << parameter_index(parameter);
}

void synth_use_edits(struct synth *synth, const struct patch_edit *edits)
{
    synth->edits = edits;
}

const struct store *synth_store(const struct synth *synth)
{
    return &synth->store;
}

const struct patch *edit_apply(const struct synth *synth, const struct channel *channel,
                               const struct patch *patch, struct patch *room)
{
    size_t number = (size_t)(channel - synth->channels);

    if (!synth->edits || number >= MIDI_CHANNELS || !patch || patch->is_pcm)
        return patch;

    const struct patch_edit *edit = &synth->edits[number];

    if (patch_address_key(edit->values.address) != patch_address_key(channel->selected))
        return patch;
    *room = *patch;
    for (unsigned op = 0; op < PATCH_OPERATORS; op++) {
        for (uint64_t rest = edit->changed[op]; rest; rest &= rest - 1) {
            const struct smaf_parameter *parameter =
                smaf_parameter_at((size_t)__builtin_ctzll(rest));

            parameter_set(parameter, room, op, parameter_get(parameter, &edit->values, op));
        }
    }
    return room;
}

bool synth_channel_patch(const struct synth *synth, unsigned number, struct patch *patch)
{
    const struct channel *channel = &synth->channels[number];
    const struct wave *wave;
    const struct patch *found =
        channel_is_drums(channel) ? NULL : notes_find_patch(synth, channel, 0, &wave);
    struct patch room;

    if (!found || found->is_pcm)
        return false;
    *patch = *edit_apply(synth, channel, found, &room);
    patch->address = channel->selected;
    return true;
}

/* The waveform, the feedback and the tremolo are fixed at key-on, as the algorithm is. */
static void refresh_operator(struct patch_operator *sounding, struct patch_operator edited)
{
    edited.ws = sounding->ws;
    edited.fb = sounding->fb;
    edited.eam = sounding->eam;
    edited.dam = sounding->dam;
    *sounding = edited;
}

void synth_refresh_notes(struct synth *synth, unsigned number)
{
    const struct channel *channel = &synth->channels[number];
    const struct wave *wave;
    const struct patch *unedited = notes_find_patch(synth, channel, 0, &wave);
    struct voice *voice;
    struct patch room;

    POOL_FOR_EACH_SOUNDING (voice, &synth->fm) {
        /* A note of an earlier program may still be sounding. */
        if (voice->note.channel != channel || !unedited ||
            patch_address_key(voice->patch.address) != patch_address_key(unedited->address))
            continue;

        const struct patch *edited = edit_apply(synth, channel, &voice->patch, &room);

        for (unsigned i = 0; i < voice->operator_count; i++)
            refresh_operator(&voice->patch.operators[i], edited->operators[i]);
        voice_rescale(voice, synth->now);
    }
}
