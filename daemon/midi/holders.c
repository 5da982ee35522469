#include "daemon/midi/holders.h"

#include <string.h>

#define DAMPER_DOWN 64

static bool hold(uint64_t *holders, unsigned sender, bool down)
{
    uint64_t bit = UINT64_C(1) << sender;
    *holders = down ? *holders | bit : *holders & ~bit;
    return down || *holders == 0;
}

static bool let_go_last(uint64_t *holders, unsigned sender)
{
    return *holders >> sender & 1 && hold(holders, sender, false);
}

static bool pass_control(struct holders *holders, unsigned sender, const struct event *event)
{
    switch (event->number) {
    case CONTROL_DAMPER:
        return hold(&holders->dampers[event->channel], sender, event->value >= DAMPER_DOWN);
    case CONTROL_RESET:
        holders->dampers[event->channel] = 0;
        return true;
    case CONTROL_SOUND_OFF:
    case CONTROL_NOTES_OFF:
        memset(holders->keys[event->channel], 0, sizeof(holders->keys[0]));
        return true;
    default:
        return true;
    }
}

bool holders_pass(struct holders *holders, unsigned sender, const struct event *event)
{
    switch (event->type) {
    case EVENT_NOTE_ON:
    case EVENT_NOTE_OFF:
        return hold(&holders->keys[event->channel][event->number], sender,
                    event->type == EVENT_NOTE_ON);
    case EVENT_CONTROL:
        return pass_control(holders, sender, event);
    case EVENT_RESET:
        *holders = (struct holders){0};
        return true;
    default:
        return true;
    }
}

void holders_release(struct holders *holders, unsigned sender,
                     void (*send)(void *context, const struct event *event), void *context)
{
    for (uint8_t channel = 0; channel < MIDI_CHANNELS; channel++) {
        struct event damper_up = {
            .type = EVENT_CONTROL, .channel = channel, .number = CONTROL_DAMPER};
        if (let_go_last(&holders->dampers[channel], sender))
            send(context, &damper_up);

        for (uint8_t key = 0; key < MIDI_KEYS; key++) {
            struct event note_off = {.type = EVENT_NOTE_OFF, .channel = channel, .number = key};
            if (let_go_last(&holders->keys[channel][key], sender))
                send(context, &note_off);
        }
    }
}
