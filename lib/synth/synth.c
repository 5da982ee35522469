/* The synthesiser's life, and where each event goes. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "model/bank.h"
#include "synth/state.h"

struct synth *synth_new(const struct synth_config *config)
{
    struct synth *synth = aligned_alloc(alignof(struct synth), sizeof(struct synth));

    if (!synth)
        return NULL;
    synth->config = *config;
    synth->edits = NULL;
    synth->effects = NULL;
    if (config->chip == CHIP_MA7) {
        synth->effects = aligned_alloc(alignof(struct effects), sizeof(struct effects));
        if (!synth->effects) {
            free(synth);
            return NULL;
        }
    }
    synth->kernel = kernel_choose();
    shapes_compute(&synth->tables.shapes);
    if (config->chip == CHIP_MA7)
        shapes_add_coarse_sine(&synth->tables.shapes);
    lfo_compute_tables(&synth->tables.lfo);
    envelope_compute_tables(&synth->tables.envelopes);
    sound_init_workspace(&synth->work, &synth->tables.lfo);
    synth_reset(synth);
    return synth;
}

void synth_free(struct synth *synth)
{
    if (synth)
        free(synth->effects);
    free(synth);
}

void synth_use_kernel(struct synth *synth, const struct kernel *kernel)
{
    synth->kernel = kernel;
}

static void start_glide(struct synth *synth, struct channel *channel)
{
    /* The MA-5 has its first levels in place before it begins; earlier chips glide to them. */
    if (chip_is_ma5_or_later(synth->config.chip) && synth->now == 0)
        channel_settle(channel);
    synth->gliding |= UINT64_C(1) << (channel - synth->channels);
}

static void share_master_volume(struct synth *synth)
{
    for (unsigned i = 0; chip_is_ma5_or_later(synth->config.chip) && i < SCORE_CHANNELS; i++) {
        channel_set_master_volume(&synth->channels[i], synth_master_volume(synth));
        start_glide(synth, &synth->channels[i]);
    }
}

static void reset_channels(struct synth *synth)
{
    for (unsigned i = 0; i < EVENT_CHANNELS; i++)
        channel_reset(&synth->channels[i], synth->config.chip, i);
    share_master_volume(synth);
    for (unsigned i = 0; i < SCORE_CHANNELS; i++)
        channel_settle(&synth->channels[i]);
    synth->gliding = 0;
    synth->universal_volume = UNIVERSAL_VOLUME_UNITY;
}

/* Resets all but the store. */
static void restart(struct synth *synth)
{
    synth->now = 0;
    memset(synth->note_levels, 0, sizeof(synth->note_levels));
    memset(synth->channels, 0, sizeof(synth->channels));
    pool_reset(&synth->fm, synth->config.fm_voices > 16 ? 32 : 16);
    pool_reset(&synth->pcm, chip_is_ma5_or_later(synth->config.chip) ? 32 : 8);
    streams_reset(&synth->streams, synth->config.chip == CHIP_MA3 ? 2 : STREAM_PLAYERS);
    synth->master_volume = level_first_master_volume(synth->config.chip);
    synth->headroom = level_first_headroom(synth->config.chip);
    reset_channels(synth);
}

/* What exclusives have set up, but for the waves. */
static void forget_setup(struct synth *synth)
{
    store_reset(&synth->store);
    synth->filter_channel = NULL;
    if (synth->effects)
        effects_reset(synth->effects);
}

void synth_reset(struct synth *synth)
{
    forget_setup(synth);
    restart(synth);
}

void synth_set_chip(struct synth *synth, enum chip chip, unsigned fm_voices)
{
    synth->config.chip = chip;
    synth->config.fm_voices = fm_voices;
    restart(synth);
}

void synth_set_bank(struct synth *synth, const struct smaf_bank *bank)
{
    struct voice *voice;

    /* They may be reading the old bank's waves. */
    POOL_FOR_EACH_SOUNDING (voice, &synth->pcm)
        pool_stop(&synth->pcm, voice);
    synth->config.bank = bank;
}

static void apply_to_voice(struct synth *synth, struct pool *pool, struct voice *voice,
                           unsigned effects)
{
    if (effects & (CHANNEL_NOTES_OFF | CHANNEL_SOUND_OFF) && voice->key_down)
        pool_key_up(pool, voice, synth->now);
    if (effects & CHANNEL_SOUND_OFF) {
        pool_stop(pool, voice);
        filter_stop(&voice->filter, synth->now);
        voice->order = 0;
    }
    if (!voice->sounding)
        return;
    if (effects & CHANNEL_RETUNE)
        voice_retune(voice);
    if (effects & CHANNEL_RELEVEL)
        voice_plan(voice);
    if (effects & CHANNEL_RESONANCE && voice->note.is_filtered)
        filter_set_resonance(&voice->filter, voice->note.channel->resonance);
    if (effects & CHANNEL_DAMPER_UP && !voice->key_down)
        voice_release(voice, synth->now);
}

/* `effects` is a set of enum channel_effect. */
static void apply_to_channel(struct synth *synth, struct channel *channel, unsigned effects)
{
    struct pool *pools[] = {&synth->fm, &synth->pcm};

    for (unsigned p = 0; effects && p < 2; p++) {
        for (unsigned i = 0; i < pools[p]->count; i++) {
            if (pools[p]->voices[i].note.channel == channel)
                apply_to_voice(synth, pools[p], &pools[p]->voices[i], effects);
        }
    }
    if (effects & (CHANNEL_NOTES_OFF | CHANNEL_SOUND_OFF))
        streams_silence(&synth->streams, channel);
    if (effects & CHANNEL_RELEVEL) {
        start_glide(synth, channel);
        streams_relevel(&synth->streams);
    }
}

static void relevel_pool(struct synth *synth, struct pool *pool, enum sound_kind kind)
{
    struct voice *voice;

    POOL_FOR_EACH_SOUNDING (voice, pool) {
        voice->note.gain = notes_gain(synth, kind, voice->note.velocity);
        voice_relevel(voice);
        voice_plan(voice);
    }
}

static void set_master_volume(struct synth *synth, const struct event *event)
{
    if (event->type == EVENT_HEADROOM)
        synth->headroom = synth->config.chip == CHIP_MA7 ? event->value : 0;
    else if (event->number == MASTER_VOLUME_UNIVERSAL)
        synth->universal_volume = event->value & 0x7F;
    else
        synth->master_volume = event->value & 0x7F;
    share_master_volume(synth);
    relevel_pool(synth, &synth->fm, SOUND_FM);
    relevel_pool(synth, &synth->pcm, SOUND_PCM);
}

/* A wave that the store gives up may be freed, so nothing may go on reading it. */
static void stop_readers(struct synth *synth, const struct wave *wave)
{
    struct voice *voice;

    POOL_FOR_EACH_SOUNDING (voice, &synth->pcm) {
        if (voice->wave == wave)
            pool_stop(&synth->pcm, voice);
    }
}

static void set_wave(struct synth *synth, unsigned number, const struct wave *wave)
{
    if (number >= WAVE_NUMBERS)
        return;
    if (synth->store.waves[number])
        stop_readers(synth, synth->store.waves[number]);
    synth->store.waves[number] = wave;
}

static void reset(struct synth *synth, enum reset kind)
{
    synth_silence(synth);
    reset_channels(synth);
    if (kind != RESET_CHIP)
        return;
    for (unsigned i = 0; i < WAVE_NUMBERS; i++)
        set_wave(synth, i, NULL);
    forget_setup(synth);
}

static void send_to_channel(struct synth *synth, const struct event *event)
{
    struct channel *channel = &synth->channels[event->channel];

    switch (event->type) {
    case EVENT_NOTE_ON:
    case EVENT_STREAM_ON:
        if (event->value || event->type == EVENT_STREAM_ON)
            notes_on(synth, event);
        else
            notes_off(synth, event);
        break;
    case EVENT_NOTE_OFF:
    case EVENT_STREAM_OFF:
        notes_off(synth, event);
        break;
    case EVENT_CONTROL:
        apply_to_channel(
            synth, channel,
            channel_control(channel, synth->config.chip, event->number, event->value & 0x7Fu));
        break;
    case EVENT_PROGRAM:
        channel_program(channel, event->number & 0x7Fu);
        break;
    case EVENT_BEND:
        channel_bend(channel, event->bend & 0x3FFF);
        apply_to_channel(synth, channel, CHANNEL_RETUNE);
        break;
    case EVENT_TUNING:
        channel->tuning = exp2(event->tuning / (12.0 * TUNING_PER_SEMITONE));
        apply_to_channel(synth, channel, CHANNEL_RETUNE);
        break;
    default:
        break;
    }
}

void synth_send(struct synth *synth, const struct event *event)
{
    switch (event->type) {
    case EVENT_MASTER_VOLUME:
    case EVENT_HEADROOM:
        set_master_volume(synth, event);
        break;
    case EVENT_RESET:
        reset(synth, event->number);
        break;
    case EVENT_PATCH:
        if (patch_operator_count(event->patch) < PATCH_OPERATORS ||
            !synth_has_two_operators_only(synth))
            store_add_patch(&synth->store, event->patch);
        break;
    case EVENT_WAVE:
        set_wave(synth, event->number, event->wave);
        break;
    case EVENT_STREAM_WAVE:
    case EVENT_STREAM_PAIR:
    case EVENT_STREAM_UNPAIR:
    case EVENT_STREAM_PAN:
        streams_set_up(&synth->streams, event);
        break;
    case EVENT_FILTER_CHANNEL:
        synth->filter_channel = &synth->channels[event->number % MIDI_CHANNELS];
        break;
    case EVENT_EFFECT:
        if (synth->effects)
            effects_set(synth->effects, event->number, event->effect);
        break;
    case EVENT_REGISTER:
        notes_write_register(synth, event->number, event->value);
        break;
    default:
        if (event->channel < EVENT_CHANNELS)
            send_to_channel(synth, event);
        break;
    }
}

void synth_transpose(struct synth *synth, unsigned channel, int semitones)
{
    if (channel < EVENT_CHANNELS)
        synth->channels[channel].transpose = (int8_t)semitones;
}

void synth_mute(struct synth *synth, unsigned number, bool muted)
{
    struct channel *channel = &synth->channels[number];

    if (channel->muted == muted)
        return;
    channel_mute(channel, muted);
    if (synth->now == 0)
        channel_settle(channel);
    apply_to_channel(synth, channel, CHANNEL_RELEVEL);
}

bool synth_has_own_patch(const struct synth *synth, struct patch_address address)
{
    return store_find_patch(&synth->store, address) ||
           bank_loaded_patch(synth->config.bank, address);
}

static void fade_pool(struct pool *pool, uint64_t now)
{
    for (unsigned i = 0; i < pool->count; i++) {
        struct voice *voice = &pool->voices[i];

        if (voice->key_down)
            pool_key_up(pool, voice, now);
        if (voice->sounding)
            voice_fade(voice, now);
    }
}

void synth_silence(struct synth *synth)
{
    fade_pool(&synth->fm, synth->now);
    fade_pool(&synth->pcm, synth->now);
    streams_silence(&synth->streams, NULL);
}

void synth_resume_stream(struct synth *synth, const struct event *note, uint32_t elapsed_ms)
{
    if (note->channel < EVENT_CHANNELS)
        notes_start_stream(synth, note, elapsed_ms);
}

unsigned synth_active_voices(const struct synth *synth)
{
    return (unsigned)(__builtin_popcount(synth->fm.sounding) +
                      __builtin_popcount(synth->pcm.sounding)) +
           streams_active(&synth->streams);
}
