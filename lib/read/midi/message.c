#include "read/midi/message.h"

unsigned message_data_size(uint8_t status)
{
    unsigned kind = status & 0xF0;
    return kind == MIDI_PROGRAM || kind == MIDI_CHANNEL_PRESSURE ? 1 : 2;
}

bool message_read(uint8_t status, uint8_t first, uint8_t second, struct event *event)
{
    first &= 0x7F;
    second &= 0x7F;
    *event = (struct event){.channel = status & 0x0F, .number = first};
    switch (status & 0xF0) {
    case MIDI_NOTE_OFF:
        event->type = EVENT_NOTE_OFF;
        return true;
    case MIDI_NOTE_ON:
        event->type = second ? EVENT_NOTE_ON : EVENT_NOTE_OFF;
        event->value = second;
        return true;
    case MIDI_CONTROL:
        event->type = EVENT_CONTROL;
        event->value = second;
        return true;
    case MIDI_PROGRAM:
        event->type = EVENT_PROGRAM;
        return true;
    case MIDI_BEND:
        event->type = EVENT_BEND;
        event->number = 0;
        event->bend = (uint32_t)second << 7 | first;
        return true;
    default:
        return false;
    }
}
