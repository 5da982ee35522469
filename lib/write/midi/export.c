#include "write/midi/export.h"

#include <stdlib.h>
#include <string.h>

#include "write/midi/export-state.h"
#include "write/midi/levels.h"

void export_send(struct midi_export *export, struct event event)
{
    if (event.type == EVENT_CONTROL && event.number == CONTROL_DAMPER)
        export->dampers[event.channel] = event.value >= 64;
    export->fresh = false;
    export->message.size = 0;
    if (message_write(&export->message, &event) && !export->message.failed)
        export->sink(export->context, export->message.data, export->message.size);
    export->losses.out_of_memory = export->message.failed;
}

void export_send_short(struct midi_export *export, uint8_t type, uint8_t channel, uint8_t number,
                       uint8_t value)
{
    export_send(export,
                (struct event){.type = type, .channel = channel, .number = number, .value = value});
}

static void send_reset(struct midi_export *export)
{
    midi_export_silence(export);
    if (export->flavour == MIDI_FLAVOUR_GM) {
        export_send_short(export, EVENT_RESET, 0, RESET_GM, 0);
    } else {
        /* A port starts at another master volume than a file does. */
        export_send_short(export, EVENT_RESET, 0, RESET_CHIP, 0);
        export_send_short(export, EVENT_MASTER_VOLUME, 0, MASTER_VOLUME_CHIP,
                          level_first_master_volume(export->chip));
    }
    for (unsigned i = 0; i < SCORE_CHANNELS; i++) {
        const struct channel *channel = &export->programs.channels[i];
        uint8_t own = export->map.own[i];
        if (own != NO_CHANNEL && channel->volume != DEFAULT_VOLUME)
            export_send_short(export, EVENT_CONTROL, own, CONTROL_VOLUME, channel->volume);
        if (own != NO_CHANNEL && channel->expression != 127)
            export_send_short(export, EVENT_CONTROL, own, CONTROL_EXPRESSION, channel->expression);
    }
    memset(export->sent_programs, 0, sizeof(export->sent_programs));
    memset(export->monos, 0, sizeof(export->monos));
    export->started = export->fresh = true;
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
        export_send(export, event);
}

static void send_control(struct midi_export *export, uint8_t channel, uint8_t number,
                         unsigned value)
{
    send_channel_event(export, (struct event){.type = EVENT_CONTROL,
                                              .channel = channel,
                                              .number = number,
                                              .value = (uint8_t)value});
}

static void select_parameter(struct midi_export *export, uint8_t channel, unsigned parameter)
{
    send_control(export, channel, CONTROL_RPN_MSB, parameter >> 7);
    send_control(export, channel, CONTROL_RPN_LSB, parameter & 0x7F);
}

/* MIDI has a registered parameter for it. The song's own choice of parameter is put back. */
static void send_bend_range(struct midi_export *export, const struct event *event)
{
    if (!chip_has_bend_range_controller(export->chip) || event->channel >= SCORE_CHANNELS)
        return;
    select_parameter(export, event->channel, PARAMETER_BEND_RANGE);
    send_control(export, event->channel, CONTROL_DATA_MSB, MIN(event->value, BEND_RANGE_MAX));
    select_parameter(export, event->channel, export->programs.channels[event->channel].parameter);
}

static void send_chip_event(struct midi_export *export, struct event event)
{
    struct patch moved;

    if (export->flavour == MIDI_FLAVOUR_GM) {
        /* A fade is kept; a fixed master volume only suits the chip. */
        if (event.type == EVENT_MASTER_VOLUME && export->master_moves)
            export_send_short(export, EVENT_MASTER_VOLUME, 0, MASTER_VOLUME_UNIVERSAL,
                              (uint8_t)(event.value * 127 / export->loudest_master));
        return;
    }
    if (event.type == EVENT_PATCH && export->programs.handy_phone) {
        moved = *event.patch;
        moved.address = export_user_address(programs_find(&export->programs, moved.address));
        event.patch = &moved;
    }
    export_send(export, event);
}

static void convert(struct midi_export *export, const struct event *event)
{
    switch (event->type) {
    case EVENT_NOTE_ON:
    case EVENT_NOTE_OFF:
    case EVENT_STREAM_ON:
    case EVENT_STREAM_OFF:
        export_note(export, event);
        break;
    case EVENT_PROGRAM:
        if (event->channel < SCORE_CHANNELS)
            export_program(export, event->channel);
        break;
    case EVENT_CONTROL:
    case EVENT_BEND:
        if (event->type == EVENT_CONTROL && event->number == CONTROL_BEND_RANGE)
            send_bend_range(export, event);
        else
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
