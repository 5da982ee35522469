#include "daemon/midi/translate.h"

#include "base/macros.h"

#define MAX_7_BIT 127
#define MAX_14_BIT 16383
#define LSB_OFFSET 32 /* from a controller to the one that holds its low 7 bits */
#define BEND_CENTRE 8192

struct translation {
    uint8_t channel;
    struct live_message *messages;
    size_t count;
};

/* The sequencer's fields are wider than MIDI's. */
static void add(struct translation *to, unsigned command, unsigned number, int value)
{
    if (number > MAX_7_BIT)
        return;
    to->messages[to->count] =
        live_message_of(command, to->channel, number, (unsigned)CLAMP(value, 0, MAX_7_BIT));
    to->messages[to->count++].size = command == MIDI_CMD_PGM_CHANGE ? 2 : 3;
}

static void add_control(struct translation *to, unsigned number, int value)
{
    add(to, MIDI_CMD_CONTROL, number, value);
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
    add_pair(to, MIDI_CTL_MSB_DATA_ENTRY, MIDI_CTL_LSB_DATA_ENTRY, control->value);
}

static void add_bend(struct translation *to, int value)
{
    int bend = CLAMP(value, -BEND_CENTRE, BEND_CENTRE - 1) + BEND_CENTRE;
    add(to, MIDI_CMD_BENDER, bend & MAX_7_BIT, bend >> 7);
}

static void add_channel_event(struct translation *to, const snd_seq_event_t *from)
{
    const snd_seq_ev_note_t *note = &from->data.note;
    const snd_seq_ev_ctrl_t *control = &from->data.control;

    switch (from->type) {
    case SND_SEQ_EVENT_NOTEON:
        add(to, note->velocity ? MIDI_CMD_NOTE_ON : MIDI_CMD_NOTE_OFF, note->note, note->velocity);
        break;
    case SND_SEQ_EVENT_NOTEOFF:
        add(to, MIDI_CMD_NOTE_OFF, note->note, 0);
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
        add_parameter(to, MIDI_CTL_REGIST_PARM_NUM_MSB, MIDI_CTL_REGIST_PARM_NUM_LSB, control);
        break;
    case SND_SEQ_EVENT_NONREGPARAM:
        add_parameter(to, MIDI_CTL_NONREG_PARM_NUM_MSB, MIDI_CTL_NONREG_PARM_NUM_LSB, control);
        break;
    case SND_SEQ_EVENT_PGMCHANGE:
        add(to, MIDI_CMD_PGM_CHANGE, (unsigned)control->value, 0);
        break;
    case SND_SEQ_EVENT_PITCHBEND:
        add_bend(to, control->value);
        break;
    default:
        break;
    }
}

size_t translate_event(const snd_seq_event_t *from,
                       struct live_message messages[TRANSLATE_MAX_MESSAGES])
{
    if (from->type == SND_SEQ_EVENT_RESET) {
        messages[0] = (struct live_message){.size = 1, .bytes = {MIDI_CMD_COMMON_RESET}};
        return 1;
    }
    /* Notes and controls both begin with their channel. */
    struct translation to = {.channel = from->data.control.channel, .messages = messages};
    if (to.channel < MIDI_CHANNELS)
        add_channel_event(&to, from);
    return to.count;
}
