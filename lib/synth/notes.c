/* From a note to a voice: which patch it means, and which voice plays it. */
#include "synth/bank.h"
#include "synth/state.h"

#define KEY_REGISTER 128 /* stands for the key of a note that a register write began */
#define PCM_ROOT_KEY 60

float notes_gain(struct synth *synth, enum sound_kind kind, unsigned velocity)
{
    float universal = (float)synth->universal_volume / UNIVERSAL_VOLUME_UNITY;
    struct known_level *known = &synth->note_levels[kind][velocity & 0x7F];
    unsigned master = synth_master_volume(synth);

    if (!known->is_set || known->master != master)
        *known =
            (struct known_level){level_of_note(synth->config.chip, kind, velocity & 0x7F, master),
                                 (uint8_t)master, true};
    return known->gain * universal * universal;
}

/* The MA-3's 32-voice mode has no legato. The MA-5 has one filter, for one note at a time. */
static bool is_mono(const struct synth *synth, const struct channel *channel)
{
    return (channel->mono && !synth_has_two_operators_only(synth)) ||
           channel == synth->filter_channel;
}

/* A noise voice holds this, which leaves its envelope for the noise to be multiplied by. */
static const struct wave steady_wave = {
    .samples = (const int16_t[]){INT16_MAX, INT16_MAX},
    .frames = 2,
    .channels = 1,
};

/* A song may keep the filter of its own patches to one channel. A bank has no way to. */
static bool is_filtered(const struct synth *synth, const struct channel *channel,
                        const struct patch *patch)
{
    return filter_acts_on(patch) && (!synth->filter_channel || synth->filter_channel == channel ||
                                     store_find_patch(&synth->store, patch->address) != patch);
}

const struct patch *notes_find_patch(const struct synth *synth, const struct channel *channel,
                                     unsigned key, const struct wave **wave)
{
    enum chip chip = synth->config.chip;
    const struct patch *patch =
        store_find_patch(&synth->store, channel_own_address(channel, chip, key));
    bool stored = patch != NULL;

    if (!stored)
        patch = bank_patch(synth->config.bank, channel_bank_address(channel, chip, key));

    *wave = patch && patch_is_noise(patch) ? &steady_wave : NULL;
    if (!patch || !patch->is_pcm || *wave)
        return patch;
    *wave = stored && !patch->pcm.rom ? synth->store.waves[patch->pcm.wave % WAVE_NUMBERS]
                                      : bank_wave(synth->config.bank, &patch->pcm);
    return *wave && (*wave)->frames >= 2 ? patch : NULL;
}

static int sounding_key(const struct synth *synth, const struct channel *channel,
                        const struct patch *patch, unsigned key)
{
    int moved = (int)key + channel->transpose;

    if (!channel_is_drums(channel))
        return moved < 0 ? 0 : moved;
    if (patch->is_pcm)
        return PCM_ROOT_KEY;
    /* A Handy Phone file's own drum has no key but the note's. */
    return chip_is_handy_phone(synth->config.chip) && !patch->key ? (int)key : patch->key;
}

static void take_note(struct synth *synth, struct voice *voice, const struct note *note)
{
    voice->note = *note;
    voice->note.gain = notes_gain(synth, voice->wave ? SOUND_PCM : SOUND_FM, note->velocity);
}

/* The filter's channel has the last FM voice and the last PCM voice, and one sounds at a time. */
static struct voice *take_filter_voice(struct synth *synth, struct pool *pool)
{
    struct pool *other = pool == &synth->fm ? &synth->pcm : &synth->fm;

    pool_stop(other, pool_last(other));
    pool_last(other)->key_down = false;
    return pool_last(pool);
}

static void start(struct synth *synth, const struct note *note, const struct patch *patch,
                  const struct wave *wave)
{
    struct pool *pool = wave ? &synth->pcm : &synth->fm;
    struct voice *voice = pool_find(pool, note->channel, note->key);
    unsigned number = (unsigned)(note->channel - synth->channels);
    bool channel_owns_voice = chip_is_handy_phone(synth->config.chip) && !wave;

    if (channel_owns_voice)
        voice = &pool->voices[number % pool->count];
    if (note->channel == synth->filter_channel)
        voice = take_filter_voice(synth, pool);
    if (!voice)
        voice = pool_oldest(pool, synth->filter_channel != NULL);
    voice_set_first_levels(voice, channel_owns_voice, synth->now);
    voice->patch = *patch;
    voice->wave = wave;
    take_note(synth, voice, note);
    pool_claim(pool, voice);
    voice_start(voice, &synth->tables, synth->now);
}

/* The note takes over a voice in mid-envelope. */
static void slur(struct synth *synth, struct voice *voice, const struct note *note)
{
    bool equal =
        note->gate_ms && voice->note.gate_ms == note->gate_ms && voice->note.key == note->key;
    bool was_filtered = voice->note.is_filtered;

    voice->pending_offs = equal ? voice->pending_offs + 1 : 0;
    take_note(synth, voice, note);
    voice->note.is_filtered = was_filtered; /* the voice keeps its patch */
    if (voice->sounding && was_filtered)
        filter_set_key(&voice->filter, note->sounding_key, synth->now);
    if (voice->sounding) {
        voice_rescale(voice, synth->now);
        voice_relevel(voice);
    }
}

static unsigned stream_of(const struct synth *synth, const struct event *event)
{
    return channel_stream(&synth->channels[event->channel], synth->config.chip, event);
}

void notes_start_stream(struct synth *synth, const struct event *event, uint32_t elapsed_ms)
{
    const struct channel *channel = &synth->channels[event->channel];
    struct stream_note note = {channel, stream_of(synth, event), event->value, 0};

    if (event->type == EVENT_STREAM_ON)
        note.gain = level_of_wave_volume(channel->volume);
    else
        note.gain = notes_gain(synth, SOUND_STREAM, note.velocity);
    streams_start(&synth->streams, &note, elapsed_ms);
}

void notes_on(struct synth *synth, const struct event *event)
{
    const struct channel *channel = &synth->channels[event->channel];
    const struct wave *wave;

    if (stream_of(synth, event)) {
        notes_start_stream(synth, event, 0);
        return;
    }

    struct patch edited;
    const struct patch *patch =
        edit_apply(synth, channel, notes_find_patch(synth, channel, event->number, &wave), &edited);

    if (!patch || event->type == EVENT_STREAM_ON)
        return;

    struct note note = {
        .channel = channel,
        .key = event->number,
        .velocity = event->value,
        .gate_ms = event->gate_ms,
        .sounding_key = sounding_key(synth, channel, patch, event->number),
        .is_filtered = is_filtered(synth, channel, patch),
    };
    struct voice *held = is_mono(synth, channel) && !channel_is_drums(channel)
                             ? pool_find(wave ? &synth->pcm : &synth->fm, channel, -1)
                             : NULL;

    if (wave)
        note.pcm_step = pitch_pcm_step(synth->config.chip, patch->pcm.rate_hz, note.sounding_key);
    note.pitch = wave ? pitch_of_pcm_step(note.pcm_step) : pitch_of_patch(patch, note.sounding_key);
    if (held)
        slur(synth, held, &note);
    else
        start(synth, &note, patch, wave);
}

static void key_up(struct synth *synth, struct pool *pool, const struct event *event)
{
    const struct channel *channel = &synth->channels[event->channel];
    struct voice *voice = pool_find(pool, channel, event->number);

    if (!voice)
        return;
    /* On a mono channel a note ends with its own key-off, not that of the note it took over. */
    if (is_mono(synth, channel) && event->type == EVENT_NOTE_OFF &&
        event->gate_ms != voice->note.gate_ms)
        return;
    if (voice->pending_offs)
        voice->pending_offs--;
    else
        pool_key_up(pool, voice, synth->now);
}

void notes_off(struct synth *synth, const struct event *event)
{
    unsigned stream = stream_of(synth, event);

    if (stream)
        streams_stop(&synth->streams, stream);
    key_up(synth, &synth->fm, event);
    key_up(synth, &synth->pcm, event);
}

void notes_write_register(struct synth *synth, unsigned index, unsigned value)
{
    struct channel *channel = &synth->channels[index & 0x0F];
    struct voice *voice = &synth->fm.voices[index & 0x0F];
    bool keys = (index & 0xF0) == REGISTER_KEY;

    if (keys)
        channel->key_register = (uint8_t)value;
    else if ((index & 0xF0) == REGISTER_FNUM_LOW)
        channel->fnum_low = (uint8_t)value;
    else
        return;

    struct pitch pitch = pitch_of_registers((channel->key_register & 3u) << 8 | channel->fnum_low,
                                            channel->key_register >> 2 & 7);

    if (keys && value & REGISTER_KEY_ON && !voice->key_down) {
        struct note note = {channel, KEY_REGISTER, 127, .sounding_key = PCM_ROOT_KEY, pitch};
        const struct wave *wave;
        const struct patch *patch = notes_find_patch(synth, channel, 0, &wave);

        if (patch && !wave)
            start(synth, &note, patch, NULL);
        return;
    }
    voice->note.pitch = pitch;
    if (voice->sounding)
        voice_rescale(voice, synth->now);
    if (keys && !(value & REGISTER_KEY_ON) && voice->key_down)
        pool_key_up(&synth->fm, voice, synth->now);
}
