/* The banks that a SMAF file selects, and the voices that it carries for them. */
#include "model/bank.h"
#include "read/midi/song.h"

/* The guideline promises that a handset is silent on this drum key, unless it is given a patch. */
#define NO_INSTRUMENT_KEY 13

struct selection {
    uint8_t bank_msb, bank_lsb;    /* waiting for a program change */
    struct patch_address selected; /* as written; its MSB is 0 before the first */
    bool is_chip_bank;             /* the file named it */
    bool has_melody, has_notes;
};

const struct patch *song_find_voice(struct song *song, struct patch_address address)
{
    const struct patch *own = *song_voice(song, address);
    return own || !song->options->bank ? own : bank_loaded_patch(song->options->bank, address);
}

/* As in playback, a bank's first programs and first kit stand in where nothing else is defined. */
static const struct patch *find_sounding_voice(struct song *song, struct patch_address address)
{
    const struct patch *voice = song_find_voice(song, address);

    address.bank_lsb = 0;
    if (address.bank_msb == BANK_DRUMS)
        address.program = 0;
    return voice ? voice : bank_loaded_patch(song->options->bank, address);
}

static bool has_drum_set(struct song *song, uint8_t program)
{
    for (uint8_t key = 0; key < MIDI_KEYS; key++)
        if (song_find_voice(song, (struct patch_address){BANK_DRUMS, 0, program, key}))
            return true;
    return false;
}

/* The fallbacks are user banks. With no voice in them, the built-in bank is the sure choice. */
static struct patch_address map_program(struct song *song, const struct selection *channel,
                                        const struct event *event)
{
    uint8_t program = event->number;
    uint8_t msb = channel->bank_msb;
    bool is_chip_bank = event->value != GM_CHOSE_BANK;

    if (msb == BANK_DRUMS || msb == BANK_DRUMS_ALIAS) {
        if (!is_chip_bank || program >= USER_BANKS)
            program = has_drum_set(song, FALLBACK_DRUM_SET) ? FALLBACK_DRUM_SET : 0;
        return (struct patch_address){BANK_DRUMS, 0, program, 0};
    }
    struct patch_address address = {BANK_MELODIC, FALLBACK_BANK, program, 0};
    if (is_chip_bank && channel->bank_lsb < USER_BANKS)
        address.bank_lsb = channel->bank_lsb;
    else if (!song_find_voice(song, address))
        address.bank_lsb = 0;
    return address;
}

static void add_control(struct song *song, const struct event *at, uint8_t number, uint8_t value)
{
    document_add_event(song->document, &(struct event){.time_ms = at->time_ms,
                                                       .type = EVENT_CONTROL,
                                                       .channel = at->channel,
                                                       .number = number,
                                                       .value = value});
}

static void change_program(struct song *song, struct selection *channel, struct event event)
{
    struct patch_address address = map_program(song, channel, &event);

    channel->is_chip_bank = event.value != GM_CHOSE_BANK;
    add_control(song, &event, CONTROL_BANK_MSB, address.bank_msb);
    add_control(song, &event, CONTROL_BANK_LSB, address.bank_lsb);
    event.number = address.program;
    event.value = 0;
    document_add_event(song->document, &event);
    channel->selected = address;
    channel->has_melody |= address.bank_msb == BANK_MELODIC;
}

/* The number that a bank's wave has in the file, or -1 if none is free. */
static int embed_wave(struct song *song, const struct wave *wave, uint8_t wanted)
{
    for (int number = 0; number < WAVE_NUMBERS; number++)
        if (song->waves[number] == wave)
            return number;
    for (int i = 0; i < WAVE_NUMBERS; i++) {
        int number = (wanted + i) % WAVE_NUMBERS;
        if (!song->waves[number]) {
            song->waves[number] = wave;
            return number;
        }
    }
    return -1;
}

static void embed_voice(struct song *song, struct patch_address address)
{
    const struct patch **place = song_voice(song, address);
    const struct patch *voice = find_sounding_voice(song, address);

    if (*place || !voice)
        return;
    struct patch *copy = document_allocate(song->document, sizeof(*copy));
    if (!copy)
        return;
    *copy = *voice;
    copy->address = address;
    if (voice->is_pcm && !voice->pcm.rom && !patch_is_noise(voice)) {
        const struct wave *wave = song->options->bank->waves[voice->pcm.wave];
        int number = wave ? embed_wave(song, wave, voice->pcm.wave) : -1;
        if (number < 0)
            return;
        copy->pcm.wave = (uint8_t)number;
    }
    *place = copy;
}

/* Selects the first program of a bank, just before a note. */
static void select_default(struct song *song, struct selection *channel, const struct event *note,
                           uint8_t bank_msb)
{
    channel->bank_msb = bank_msb;
    change_program(song, channel,
                   (struct event){.time_ms = note->time_ms,
                                  .type = EVENT_PROGRAM,
                                  .channel = note->channel,
                                  .value = GM_CHOSE_BANK});
}

/* SMAF vibrates with every note of a channel, so the vibrator cannot share one with music. */
static void add_vibration(struct song *song, struct selection *channels, struct event *note)
{
    if (song->channels[note->channel].has_sound) {
        note->channel = 0;
        while (note->channel < MIDI_CHANNELS && song->channels[note->channel].has_sound)
            note->channel++;
    }
    if (note->channel == MIDI_CHANNELS) {
        song_drop(song, note, DROP_VIBRATION);
        return;
    }
    if (channels[note->channel].selected.bank_msb != BANK_DRUMS)
        select_default(song, &channels[note->channel], note, BANK_DRUMS);
    struct patch_address no_drum = channels[note->channel].selected;
    no_drum.note = NO_INSTRUMENT_KEY;
    if (song->options->for_handset && !find_sounding_voice(song, no_drum))
        note->number = NO_INSTRUMENT_KEY;
    song->document->channels[note->channel].vibration = true;
    document_add_event(song->document, note);
    song->result->notes++;
}

static bool has_drum(struct song *song, struct patch_address address)
{
    return (address.note >= FIRST_DRUM_KEY && address.note <= LAST_DRUM_KEY) ||
           find_sounding_voice(song, address);
}

static void add_note(struct song *song, struct selection *channels, struct event *note)
{
    struct selection *channel = &channels[note->channel];

    if (!channel->selected.bank_msb)
        select_default(song, channel, note,
                       note->channel == MIDI_DRUM_CHANNEL ? BANK_DRUMS : BANK_MELODIC);
    struct patch_address address = channel->selected;
    bool is_drum = address.bank_msb == BANK_DRUMS;
    address.note = is_drum ? note->number : 0;
    if (is_drum && stream_number_of_key(note->number)) {
        song_drop(song, note, DROP_STREAM_NOTE);
    } else if (is_drum && note->number == GM_VIBRATION_KEY && !channel->is_chip_bank &&
               !has_drum(song, address)) {
        add_vibration(song, channels, note);
    } else {
        /* The note stays: it may drive the LED, or a listener's own bank may have its drum. */
        bool is_silent = is_drum && !has_drum(song, address);
        song->dropped[DROP_NO_DRUM] += is_silent;
        song->sounding_notes += !is_silent;
        song->result->notes++;
        channel->has_notes = true;
        embed_voice(song, address);
        document_add_event(song->document, note);
    }
}

/* Each channel selects its program again at its next note. */
static void add_reset(struct song *song, struct selection *channels, const struct event *reset)
{
    for (unsigned i = 0; i < MIDI_CHANNELS; i++)
        channels[i].selected.bank_msb = 0;
    if (!song->options->for_handset)
        document_add_event(song->document, reset);
}

/* An MA-3 file holds a patch without the MA-5's additions. Noise would leave it with no wave. */
static void add_voice(struct song *song, const struct patch *voice)
{
    if (song->options->for_handset) {
        song->dropped[DROP_FILTER] += voice->has_filter;
        song->dropped[DROP_KEY_STEP] += voice->cents_per_key != 0;
        if (patch_is_noise(voice))
            return;
    }
    document_add_setup(song->document, &(struct event){.type = EVENT_PATCH, .patch = voice});
}

/* In the order of real files: reset, voices, waves, stream reserve. */
static void add_setup(struct song *song)
{
    struct smaf_document *document = song->document;

    document_add_setup(document, &(struct event){.type = EVENT_RESET, .number = RESET_CHIP});
    for (unsigned bank = 0; bank < 2 * USER_BANKS; bank++) {
        const struct patch **voices = song->voices[bank / USER_BANKS][bank % USER_BANKS];
        for (unsigned i = 0; i < 128; i++)
            if (voices[i])
                add_voice(song, voices[i]);
    }
    for (uint8_t i = 0; i < WAVE_NUMBERS; i++)
        if (song->waves[i])
            document_add_setup(
                document, &(struct event){.type = EVENT_WAVE, .number = i, .wave = song->waves[i]});
    document_add_setup(document, &(struct event){.type = EVENT_STREAM_RESERVE, .value = 0});
}

void song_add_events(struct song *song)
{
    struct selection channels[MIDI_CHANNELS] = {{0}};

    for (struct event *event = song->events; event < song->events + song->count; event++) {
        struct selection *channel = &channels[event->channel];
        if (event->type == EVENT_CONTROL && event->number == CONTROL_BANK_MSB)
            channel->bank_msb = event->value;
        else if (event->type == EVENT_CONTROL && event->number == CONTROL_BANK_LSB)
            channel->bank_lsb = event->value;
        else if (event->type == EVENT_PROGRAM)
            change_program(song, channel, *event);
        else if (event->type == EVENT_NOTE_ON)
            add_note(song, channels, event);
        else if (event->type == EVENT_RESET)
            add_reset(song, channels, event);
        else if (event->type != EVENT_REMOVED)
            document_add_event(song->document, event);
    }
    add_setup(song);
    for (unsigned i = 0; i < MIDI_CHANNELS; i++)
        if (!channels[i].has_notes || !channels[i].has_melody)
            song->document->channels[i].key_control = KEY_CONTROL_OFF;
}
