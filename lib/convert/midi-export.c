#include "convert/midi-export.h"

#include <stdlib.h>

#include "convert/message-write.h"
#include "convert/midi-channels.h"
#include "convert/midi-levels.h"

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
    uint8_t loudest_master; /* the document's highest master volume */
    bool master_moves;
    bool started;
    bool fresh; /* nothing has followed the reset */

    struct {
        uint8_t volume, expression;
    } levels[SCORE_CHANNELS];
    uint32_t sent_programs[MIDI_CHANNELS]; /* patch_address_key, or 0 */
    struct route routes[SCORE_CHANNELS][MIDI_KEYS];
};

static void send_event(struct midi_export *export, struct event event)
{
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
    for (unsigned i = 0; i < SCORE_CHANNELS; i++) {
        export->levels[i].volume = DEFAULT_VOLUME;
        export->levels[i].expression = 127;
    }
    for (unsigned i = 0; i < MIDI_CHANNELS; i++)
        export->sent_programs[i] = 0;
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
    if (export->flavour == MIDI_FLAVOUR_GM && programs_is_drum(&export->programs, channel))
        return MIDI_DRUM_CHANNEL;
    return export->map.own[channel];
}

static void change_program(struct midi_export *export, unsigned channel)
{
    uint8_t target = current_channel(export, channel);

    if (target == NO_CHANNEL)
        return;
    if (export->flavour == MIDI_FLAVOUR_GM && target == MIDI_DRUM_CHANNEL &&
        !programs_is_drum(&export->programs, channel))
        return;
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
    unsigned level =
        export->levels[note->channel].volume * export->levels[note->channel].expression;
    return (uint8_t)MIN(note->value * level / (DEFAULT_VOLUME * 127), 127);
}

static void start_note(struct midi_export *export, const struct event *note)
{
    uint8_t target = current_channel(export, note->channel);
    struct patch_address address = destination(export, note->channel);
    bool keyed_by_program = export->programs.handy_phone && address.bank_msb == BANK_DRUMS;
    uint8_t key = keyed_by_program ? address.note : note->number;
    uint8_t velocity = note_velocity(export, note, target);
    struct route *route = &export->routes[note->channel][note->number];

    if (programs_stream(&export->programs, note)) {
        export->losses.stream_notes++;
        return;
    }
    if (target == NO_CHANNEL) {
        export->losses.notes_without_channel++;
        return;
    }
    if (velocity == 0)
        return;
    while (route->count > 0 && (route->channel != target || route->key != key))
        end_note(export, route);
    send_program(export, target, address);
    send_short(export, EVENT_NOTE_ON, target, key, velocity);
    *route = (struct route){target, key, (uint16_t)MIN(route->count + 1, UINT16_MAX)};
}

static bool is_general_midi(unsigned controller)
{
    static const uint8_t controllers[] = {
        CONTROL_MODULATION, CONTROL_DATA_MSB, CONTROL_VOLUME,    CONTROL_PAN,
        CONTROL_EXPRESSION, CONTROL_DATA_LSB, CONTROL_DAMPER,    CONTROL_NRPN_LSB,
        CONTROL_NRPN_MSB,   CONTROL_RPN_LSB,  CONTROL_RPN_MSB,   CONTROL_SOUND_OFF,
        CONTROL_RESET,      CONTROL_MONO,     CONTROL_NOTES_OFF, CONTROL_POLY,
    };

    for (size_t i = 0; i < ARRAY_SIZE(controllers); i++)
        if (controllers[i] == controller)
            return true;
    return false;
}

static void send_channel_event(struct midi_export *export, struct event event)
{
    if (event.type == EVENT_CONTROL) {
        if (event.number == CONTROL_VOLUME)
            export->levels[event.channel].volume = event.value;
        else if (event.number == CONTROL_EXPRESSION)
            export->levels[event.channel].expression = event.value;
        else if (event.number == CONTROL_RESET)
            export->levels[event.channel].expression = 127;
        else if (event.number == CONTROL_MODULATION && export->flavour == MIDI_FLAVOUR_VOICES)
            event.value = ma3_modulation(export->chip, event.value);
        if (!is_general_midi(event.number))
            return;
    }
    event.channel = export->map.own[event.channel];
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

void midi_export_event(struct midi_export *export, const struct event *event)
{
    if (!export->started)
        send_reset(export);
    programs_follow(&export->programs, event);
    if (event->type == EVENT_STREAM_ON)
        export->losses.stream_notes++;
    if (event->channel >= SCORE_CHANNELS)
        return;

    switch (event->type) {
    case EVENT_NOTE_ON:
        start_note(export, event);
        break;
    case EVENT_NOTE_OFF:
        if (export->routes[event->channel][event->number].count > 0)
            end_note(export, &export->routes[event->channel][event->number]);
        break;
    case EVENT_PROGRAM:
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
    case EVENT_REGISTER:
        export->losses.register_writes++;
        break;
    default:
        break;
    }
}

void midi_export_silence(struct midi_export *export)
{
    for (unsigned channel = 0; channel < SCORE_CHANNELS; channel++)
        for (unsigned key = 0; key < MIDI_KEYS; key++)
            while (export->routes[channel][key].count > 0)
                end_note(export, &export->routes[channel][key]);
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
