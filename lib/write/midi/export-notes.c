/* Gives each note its channel, program, key and velocity on the receiver. */
#include "write/midi/export-state.h"
#include "write/midi/levels.h"

/* The MA-3 has no place like a Handy Phone drum's, so all such voices go in its user banks. */
struct patch_address export_user_address(long index)
{
    return (struct patch_address){BANK_MELODIC, (uint8_t)(1 + index / 128 % 9),
                                  (uint8_t)(index % 128), 0};
}

/* What stands for a channel's program on the receiver. A Handy Phone drum's key is its `note`. */
static struct patch_address destination(const struct midi_export *export, unsigned channel)
{
    struct patch_address address = export->programs.channels[channel].selected;
    bool handy_phone = export->programs.handy_phone;

    if (export->flavour == MIDI_FLAVOUR_VOICES) {
        if (!handy_phone)
            return address;
        long own = programs_find(&export->programs, address);
        if (own >= 0)
            return export_user_address(own);
    }
    if (address.bank_msb == BANK_DRUMS)
        return (struct patch_address){BANK_DRUMS, 0, 0, handy_phone ? address.program : 0};
    return (struct patch_address){BANK_MELODIC, 0, address.program, 0};
}

static void send_program(struct midi_export *export, uint8_t channel, struct patch_address address)
{
    address.note = 0;
    if (export->sent_programs[channel] == patch_address_key(address))
        return;
    export->sent_programs[channel] = patch_address_key(address);
    if (export->flavour == MIDI_FLAVOUR_VOICES) {
        export_send_short(export, EVENT_CONTROL, channel, CONTROL_BANK_MSB, address.bank_msb);
        export_send_short(export, EVENT_CONTROL, channel, CONTROL_BANK_LSB, address.bank_lsb);
    }
    export_send_short(export, EVENT_PROGRAM, channel, address.program, 0);
}

/* The MIDI channel for what a channel plays now. */
static uint8_t current_channel(const struct midi_export *export, unsigned channel)
{
    const struct midi_channels *map = &export->map;

    if (export->flavour == MIDI_FLAVOUR_GM && programs_is_drum(&export->programs, channel))
        return MIDI_DRUM_CHANNEL;
    return map->own[map->host[channel] == NO_CHANNEL ? channel : map->host[channel]];
}

void export_program(struct midi_export *export, unsigned channel)
{
    uint8_t target = current_channel(export, channel);

    if (target != NO_CHANNEL && target == export->map.own[channel])
        send_program(export, target, destination(export, channel));
}

static void end_note(struct midi_export *export, struct route *route)
{
    route->count--;
    export_send_short(export, EVENT_NOTE_OFF, route->channel, route->key, 0);
}

static unsigned level_of(const struct midi_export *export, unsigned channel)
{
    if (channel == NO_CHANNEL)
        return DEFAULT_VOLUME * 127;
    return export->programs.channels[channel].volume *
           export->programs.channels[channel].expression;
}

/* A note on a shared channel has no controllers of its own, so its velocity stands for them. */
static uint8_t note_velocity(const struct midi_export *export, const struct event *note,
                             uint8_t target)
{
    bool general_midi = export->flavour == MIDI_FLAVOUR_GM;
    uint8_t velocity = general_midi ? note->value : ma3_velocity(export->chip, note->value);
    uint8_t host =
        general_midi && target == MIDI_DRUM_CHANNEL ? NO_CHANNEL : export->map.host[note->channel];

    if (target == export->map.own[note->channel])
        return velocity;
    return (uint8_t)MIN(velocity * level_of(export, note->channel) / MAX(level_of(export, host), 1),
                        127);
}

/* A Handy Phone's channels are always in mono mode, with no message to say so. */
static void send_mode(struct midi_export *export, uint8_t target, unsigned channel)
{
    bool mono = !programs_is_drum(&export->programs, channel);

    if (export->flavour == MIDI_FLAVOUR_GM || !export->programs.handy_phone ||
        export->monos[target] == mono)
        return;
    export->monos[target] = mono;
    export_send_short(export, EVENT_CONTROL, target, mono ? CONTROL_MONO : CONTROL_POLY, mono);
}

static void start_note(struct midi_export *export, const struct event *note)
{
    uint8_t target = current_channel(export, note->channel);
    struct patch_address address = destination(export, note->channel);
    bool keyed_by_program = export->programs.handy_phone && address.bank_msb == BANK_DRUMS;
    uint8_t key = keyed_by_program ? address.note : note->number;
    uint8_t velocity = note_velocity(export, note, target);
    struct route *route = &export->routes[note->channel][note->number];

    if (target == NO_CHANNEL || velocity == 0)
        return;
    export->losses.notes_without_channel += export->map.host[note->channel] != NO_CHANNEL;
    while (route->count > 0 && (route->channel != target || route->key != key))
        end_note(export, route);
    send_program(export, target, address);
    send_mode(export, target, note->channel);
    export_send_short(export, EVENT_NOTE_ON, target, key, velocity);
    *route = (struct route){target, key, (uint16_t)MIN(route->count + 1, UINT16_MAX)};
}

/* A stream's voice goes out when it is first played, so that no reset can come between. */
static void start_stream(struct midi_export *export, const struct event *note, unsigned number)
{
    const struct channel *from = &export->programs.channels[note->channel];
    struct event events[STREAM_VOICE_EVENTS];
    uint8_t channel = export->map.spare;
    struct route *route = &export->stream_routes[number];
    size_t count = 0;

    if (export->flavour == MIDI_FLAVOUR_VOICES && channel != NO_CHANNEL)
        count = stream_voices_start(&export->streams, number, from->pan, events);
    if (count == 0) {
        export->losses.stream_notes++;
        return;
    }
    if (route->count > 0)
        end_note(export, route);
    for (size_t i = 0; i < count; i++) {
        events[i].channel = channel;
        export_send(export, events[i]);
    }
    send_program(export, channel, stream_voice_address(number));
    uint8_t velocity = note->type == EVENT_STREAM_ON ? ma3_velocity_of_audio_track(from)
                                                     : ma3_velocity(export->chip, note->value);
    *route = (struct route){channel, stream_voice_address(number).note, 1};
    export_send_short(export, EVENT_NOTE_ON, channel, route->key, velocity);
}

void export_note(struct midi_export *export, const struct event *event)
{
    unsigned stream = programs_stream(&export->programs, event) % STREAM_NUMBERS;

    if (!stream && event->channel >= SCORE_CHANNELS)
        return;
    struct route *route =
        stream ? &export->stream_routes[stream] : &export->routes[event->channel][event->number];
    if (event_ends_note(event)) {
        if (route->count > 0)
            end_note(export, route);
    } else if (stream) {
        start_stream(export, event, stream);
    } else {
        start_note(export, event);
    }
}

void midi_export_silence(struct midi_export *export)
{
    for (unsigned channel = 0; channel < SCORE_CHANNELS; channel++)
        for (unsigned key = 0; key < MIDI_KEYS; key++)
            while (export->routes[channel][key].count > 0)
                end_note(export, &export->routes[channel][key]);
    for (unsigned stream = 0; stream < STREAM_NUMBERS; stream++)
        if (export->stream_routes[stream].count > 0)
            end_note(export, &export->stream_routes[stream]);
    for (uint8_t channel = 0; channel < MIDI_CHANNELS; channel++)
        if (export->dampers[channel])
            export_send_short(export, EVENT_CONTROL, channel, CONTROL_DAMPER, 0);
    register_notes_release(&export->registers);
}
