#include "daemon/midi/holders.h"

#include <string.h>

#define PEDAL_DOWN 64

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

static bool pass_control(struct holders *holders, unsigned sender, const uint8_t *bytes)
{
    unsigned channel = bytes[0] % MIDI_CHANNELS, controller = bytes[1];

    if (controller >= MIDI_CTL_SUSTAIN && controller <= MIDI_CTL_SOFT_PEDAL)
        return hold(&holders->pedals[channel][controller - MIDI_CTL_SUSTAIN], sender,
                    bytes[2] >= PEDAL_DOWN);
    if (controller == MIDI_CTL_RESET_CONTROLLERS)
        memset(holders->pedals[channel], 0, sizeof(holders->pedals[0]));
    else if (controller == MIDI_CTL_ALL_SOUNDS_OFF || controller >= MIDI_CTL_ALL_NOTES_OFF)
        memset(holders->keys[channel], 0, sizeof(holders->keys[0]));
    return true;
}

bool holders_pass(struct holders *holders, unsigned sender, const struct live_message *message)
{
    const uint8_t *bytes = message->bytes;
    unsigned command = bytes[0] & 0xF0;

    if (command == MIDI_CMD_NOTE_ON || command == MIDI_CMD_NOTE_OFF)
        return hold(&holders->keys[bytes[0] % MIDI_CHANNELS][bytes[1]], sender,
                    command == MIDI_CMD_NOTE_ON);
    if (bytes[0] == MIDI_CMD_COMMON_RESET)
        *holders = (struct holders){0};
    return command != MIDI_CMD_CONTROL || pass_control(holders, sender, bytes);
}

void holders_release(struct holders *holders, unsigned sender,
                     void (*send)(void *context, struct live_message message), void *context)
{
    for (unsigned channel = 0; channel < MIDI_CHANNELS; channel++) {
        for (unsigned pedal = 0; pedal < PEDALS; pedal++) {
            if (let_go_last(&holders->pedals[channel][pedal], sender))
                send(context,
                     live_message_of(MIDI_CMD_CONTROL, channel, MIDI_CTL_SUSTAIN + pedal, 0));
        }
        for (unsigned key = 0; key < MIDI_KEYS; key++) {
            if (let_go_last(&holders->keys[channel][key], sender))
                send(context, live_message_of(MIDI_CMD_NOTE_OFF, channel, key, 0));
        }
    }
}
