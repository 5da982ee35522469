#include "convert/midi-export.h"

#include <stdlib.h>
#include <string.h>

#include "convert/message-write.h"
#include "convert/midi-channels.h"
#include "convert/midi-levels.h"
#include "convert/register-notes.h"
#include "convert/stream-voices.h"

/* Where the notes of one key went. */
struct route {
    uint8_t channel, key;
    uint16_t count;
};

struct midi_export {
    enum chip chip;
    enum midi_flavour flavour;
    midi_sink *sink;
    void *context;
    struct buffer message;
    struct midi_losses losses;

    struct programs programs;
    struct midi_channels map;
    struct register_notes registers;
    struct stream_voices streams;
    uint8_t loudest_master; /* the document's highest master volume */
    bool master_moves;
    bool started;
    bool fresh; /* nothing has followed the reset */

    uint32_t sent_programs[MIDI_CHANNELS]; /* patch_address_key, or 0 */
    bool dampers[MIDI_CHANNELS], monos[MIDI_CHANNELS];
    struct route routes[SCORE_CHANNELS][MIDI_KEYS];
    struct route stream_routes[STREAM_NUMBERS];
};

static void send_event(struct midi_export *export, struct event event)
{
    if (event.type == EVENT_CONTROL && event.number == CONTROL_DAMPER)
        export->dampers[event.channel] = event.value >= 64;
    export->fresh = false;
    export->message.size = 0;
    if (message_write(&export->message, &event) && !export->message.failed)
        export->sink(export->context, export->message.data, export->message.size);
    export->losses.out_of_memory = export->message.failed;
}

static void send_short(struct midi_export *export, uint8_t type, uint8_t channel, uint8_t number,
                       uint8_t value)
{
    send_event(export,
               (struct event){.type = type, .channel = channel, .number = number, .value = value});
}

static void send_reset(struct midi_export *export)
{
    midi_export_silence(export);
    if (export->flavour == MIDI_FLAVOUR_GM) {
        send_short(export, EVENT_RESET, 0, RESET_GM, 0);
    } else {
        /* A port starts at another master volume than a file does. */
        send_short(export, EVENT_RESET, 0, RESET_CHIP, 0);
        send_short(export, EVENT_MASTER_VOLUME, 0, MASTER_VOLUME_CHIP,
                   ma3_initial_master_volume(export->chip));
    }
    memset(export->sent_programs, 0, sizeof(export->sent_programs));
    memset(export->monos, 0, sizeof(export->monos));
    export->started = export->fresh = true;
}

/* The MA-3 has no place like a Handy Phone drum's, so all such voices go in its user banks. */
static struct patch_address user_address(long index)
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
            return user_address(own);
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
        send_short(export, EVENT_CONTROL, channel, CONTROL_BANK_MSB, address.bank_msb);
        send_short(export, EVENT_CONTROL, channel, CONTROL_BANK_LSB, address.bank_lsb);
    }
    send_short(export, EVENT_PROGRAM, channel, address.program, 0);
}

/* The MIDI channel for what a channel plays now. */
static uint8_t current_channel(const struct midi_export *export, unsigned channel)
{
    uint8_t own = export->map.own[channel];

    if (export->flavour == MIDI_FLAVOUR_VOICES)
        return own;
    if (programs_is_drum(&export->programs, channel))
        return MIDI_DRUM_CHANNEL;
    return own == MIDI_DRUM_CHANNEL ? NO_CHANNEL : own;
}

static void change_program(struct midi_export *export, unsigned channel)
{
    uint8_t target = current_channel(export, channel);

    if (target != NO_CHANNEL && target == export->map.own[channel])
        send_program(export, target, destination(export, channel));
}

static void end_note(struct midi_export *export, struct route *route)
{
    route->count--;
    send_short(export, EVENT_NOTE_OFF, route->channel, route->key, 0);
}

static uint8_t note_velocity(const struct midi_export *export, const struct event *note,
                             uint8_t target)
{
    if (export->flavour == MIDI_FLAVOUR_VOICES)
        return ma3_velocity(export->chip, note->value);
    if (target == export->map.own[note->channel])
        return note->value;
    /* Drums that share channel 10 have no controllers of their own. */
    const struct channel *channel = &export->programs.channels[note->channel];
    unsigned level = channel->volume * channel->expression;
    return (uint8_t)MIN(note->value * level / (DEFAULT_VOLUME * 127), 127);
}

/* A Handy Phone's channels are always in mono mode, with no message to say so. */
static void send_mode(struct midi_export *export, uint8_t target, unsigned channel)
{
    bool mono = !programs_is_drum(&export->programs, channel);

    if (export->flavour == MIDI_FLAVOUR_GM || !export->programs.handy_phone ||
        export->monos[target] == mono)
        return;
    export->monos[target] = mono;
    send_short(export, EVENT_CONTROL, target, mono ? CONTROL_MONO : CONTROL_POLY, mono);
}

static void start_note(struct midi_export *export, const struct event *note)
{
    uint8_t target = current_channel(export, note->channel);
    struct patch_address address = destination(export, note->channel);
    bool keyed_by_program = export->programs.handy_phone && address.bank_msb == BANK_DRUMS;
    uint8_t key = keyed_by_program ? address.note : note->number;
    uint8_t velocity = note_velocity(export, note, target);
    struct route *route = &export->routes[note->channel][note->number];

    if (target == NO_CHANNEL) {
        export->losses.notes_without_channel++;
        return;
    }
    if (velocity == 0)
        return;
    while (route->count > 0 && (route->channel != target || route->key != key))
        end_note(export, route);
    send_program(export, target, address);
    send_mode(export, target, note->channel);
    send_short(export, EVENT_NOTE_ON, target, key, velocity);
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
        send_event(export, events[i]);
    }
    send_program(export, channel, stream_voice_address(number));
    uint8_t velocity = note->type == EVENT_STREAM_ON
                           ? ma3_velocity_of_audio_track(from->targets[GAIN_VOLUME])
                           : ma3_velocity(export->chip, note->value);
    *route = (struct route){channel, stream_voice_address(number).note, 1};
    send_short(export, EVENT_NOTE_ON, channel, route->key, velocity);
}

static void play(struct midi_export *export, const struct event *event)
{
    unsigned stream = programs_stream(&export->programs, event) % STREAM_NUMBERS;

    if (!stream && event->channel >= SCORE_CHANNELS)
        return;
    struct route *route =
        stream ? &export->stream_routes[stream] : &export->routes[event->channel][event->number];
    if (event->type == EVENT_NOTE_OFF || event->type == EVENT_STREAM_OFF) {
        if (route->count > 0)
            end_note(export, route);
    } else if (stream) {
        start_stream(export, event, stream);
    } else {
        start_note(export, event);
    }
}

static void send_channel_event(struct midi_export *export, struct event event)
{
    if (event.type == EVENT_CONTROL) {
        /* Banks are sent with their programs. */
        if (!controller_is_known(event.number) || event.number == CONTROL_BANK_MSB ||
            event.number == CONTROL_BANK_LSB)
            return;
        if (event.number == CONTROL_MODULATION && export->flavour == MIDI_FLAVOUR_VOICES)
            event.value = ma3_modulation(export->chip, event.value);
    }
    event.channel = event.channel < SCORE_CHANNELS ? export->map.own[event.channel] : NO_CHANNEL;
    if (event.channel != NO_CHANNEL)
        send_event(export, event);
}

static void send_chip_event(struct midi_export *export, struct event event)
{
    struct patch moved;

    if (export->flavour == MIDI_FLAVOUR_GM) {
        /* A fade is kept; a fixed master volume only suits the chip. */
        if (event.type == EVENT_MASTER_VOLUME && export->master_moves)
            send_short(export, EVENT_MASTER_VOLUME, 0, MASTER_VOLUME_UNIVERSAL,
                       (uint8_t)(event.value * 127 / export->loudest_master));
        return;
    }
    if (event.type == EVENT_PATCH && export->programs.handy_phone) {
        moved = *event.patch;
        moved.address = user_address(programs_find(&export->programs, moved.address));
        event.patch = &moved;
    }
    send_event(export, event);
}

static void convert(struct midi_export *export, const struct event *event)
{
    switch (event->type) {
    case EVENT_NOTE_ON:
    case EVENT_NOTE_OFF:
    case EVENT_STREAM_ON:
    case EVENT_STREAM_OFF:
        play(export, event);
        break;
    case EVENT_PROGRAM:
        if (event->channel < SCORE_CHANNELS)
            change_program(export, event->channel);
        break;
    case EVENT_CONTROL:
    case EVENT_BEND:
        send_channel_event(export, *event);
        break;
    case EVENT_RESET:
        if (!export->fresh)
            send_reset(export);
        break;
    case EVENT_MASTER_VOLUME:
    case EVENT_PATCH:
    case EVENT_WAVE:
    case EVENT_USER:
        send_chip_event(export, *event);
        break;
    default:
        break;
    }
}

void midi_export_event(struct midi_export *export, const struct event *event)
{
    struct event events[REGISTER_NOTE_EVENTS];
    size_t count = register_notes_translate(&export->registers, event, events);

    if (!export->started)
        send_reset(export);
    programs_follow(&export->programs, event);
    stream_voices_follow(&export->streams, event);
    for (size_t i = 0; i < count; i++)
        convert(export, &events[i]);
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
            send_short(export, EVENT_CONTROL, channel, CONTROL_DAMPER, 0);
    register_notes_release(&export->registers);
}

static void survey_master_volume(struct midi_export *export, const struct smaf_document *document)
{
    uint8_t softest = 127;

    for (size_t i = 0; i < document->event_count; i++) {
        if (document->events[i].type == EVENT_MASTER_VOLUME) {
            export->loudest_master = MAX(export->loudest_master, document->events[i].value);
            softest = MIN(softest, document->events[i].value);
        }
    }
    export->master_moves = softest < export->loudest_master;
}

struct midi_export *midi_export_new(const struct smaf_document *document, enum midi_flavour flavour,
                                    midi_sink *sink, void *context)
{
    struct midi_export *export = calloc(1, sizeof(*export));

    if (!export || programs_init(&export->programs, document) < 0) {
        free(export);
        return NULL;
    }
    export->chip = document->chip;
    export->flavour = flavour;
    export->sink = sink;
    export->context = context;
    midi_channels_plan(&export->map, document, &export->programs, flavour == MIDI_FLAVOUR_GM);
    stream_voices_init(&export->streams, document);
    survey_master_volume(export, document);
    return export;
}

void midi_export_free(struct midi_export *export)
{
    if (!export)
        return;
    programs_free(&export->programs);
    buffer_free(&export->message);
    free(export);
}

const struct midi_losses *midi_export_losses(const struct midi_export *export)
{
    return &export->losses;
}

const struct midi_channels *midi_export_channels(const struct midi_export *export)
{
    return &export->map;
}
