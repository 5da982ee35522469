#include "daemon/midi/translate.h"

#include "base/macros.h"
#include "read/midi/message.h"

#define MAX_7_BIT 127
#define MAX_14_BIT 16383
#define LSB_OFFSET 32 /* from a controller to the one that holds its low 7 bits */
#define CONTROL_OMNI_OFF 124
#define CONTROL_OMNI_ON 125

struct translation {
    uint8_t channel;
    struct event *events;
    size_t count;
};

/* The sequencer's fields are wider than MIDI's. */
static void add(struct translation *to, enum midi_status status, unsigned number, int value)
{
    if (number <= MAX_7_BIT &&
        message_read((uint8_t)(status | to->channel), (uint8_t)number,
                     (uint8_t)CLAMP(value, 0, MAX_7_BIT), &to->events[to->count]))
        to->count++;
}

static void add_control(struct translation *to, unsigned number, int value)
{
    /* MIDI has these end all notes even on a receiver that has no omni mode. */
    if (number == CONTROL_OMNI_OFF || number == CONTROL_OMNI_ON)
        number = CONTROL_NOTES_OFF;
    add(to, MIDI_CONTROL, number, value);
}

static void add_pair(struct translation *to, unsigned msb, unsigned lsb, int value)
{
    value = CLAMP(value, 0, MAX_14_BIT);
    add_control(to, msb, value >> 7);
    add_control(to, lsb, value & MAX_7_BIT);
}

static void add_parameter(struct translation *to, unsigned msb, unsigned lsb,
                          const snd_seq_ev_ctrl_t *control)
{
    if (control->param > MAX_14_BIT)
        return;
    add_pair(to, msb, lsb, (int)control->param);
    add_pair(to, CONTROL_DATA_MSB, CONTROL_DATA_LSB, control->value);
}

static void add_bend(struct translation *to, int value)
{
    int bend = CLAMP(value, -BEND_CENTRE, BEND_CENTRE - 1) + BEND_CENTRE;
    add(to, MIDI_BEND, bend & MAX_7_BIT, bend >> 7);
}

static void add_channel_event(struct translation *to, const snd_seq_event_t *from)
{
    const snd_seq_ev_note_t *note = &from->data.note;
    const snd_seq_ev_ctrl_t *control = &from->data.control;

    switch (from->type) {
    case SND_SEQ_EVENT_NOTEON:
        add(to, MIDI_NOTE_ON, note->note, note->velocity);
        break;
    case SND_SEQ_EVENT_NOTEOFF:
        add(to, MIDI_NOTE_OFF, note->note, 0);
        break;
    case SND_SEQ_EVENT_CONTROLLER:
        add_control(to, control->param, control->value);
        break;
    case SND_SEQ_EVENT_CONTROL14:
        if (control->param < LSB_OFFSET)
            add_pair(to, control->param, control->param + LSB_OFFSET, control->value);
        else
            add_control(to, control->param, control->value);
        break;
    case SND_SEQ_EVENT_REGPARAM:
        add_parameter(to, CONTROL_RPN_MSB, CONTROL_RPN_LSB, control);
        break;
    case SND_SEQ_EVENT_NONREGPARAM:
        add_parameter(to, CONTROL_NRPN_MSB, CONTROL_NRPN_LSB, control);
        break;
    case SND_SEQ_EVENT_PGMCHANGE:
        add(to, MIDI_PROGRAM, (unsigned)control->value, 0);
        break;
    case SND_SEQ_EVENT_PITCHBEND:
        add_bend(to, control->value);
        break;
    default:
        break;
    }
}

size_t translate_event(const snd_seq_event_t *from, struct event events[TRANSLATE_MAX_EVENTS])
{
    if (from->type == SND_SEQ_EVENT_RESET) {
        events[0] = (struct event){.type = EVENT_RESET, .number = RESET_GM};
        return 1;
    }
    /* Notes and controls both begin with their channel. */
    struct translation to = {.channel = from->data.control.channel, .events = events};
    if (to.channel < MIDI_CHANNELS)
        add_channel_event(&to, from);
    return to.count;
}
