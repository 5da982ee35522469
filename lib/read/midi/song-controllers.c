#include "read/midi/song.h"

#define NO_PARAMETER 127

struct controllers {
    uint8_t rpn_msb, rpn_lsb;
    bool nrpn; /* was chosen more lately than the RPN */
    bool after_note;
    bool mono;
};

/* NRPNs are not written, so their data must go too, or it would land on the RPN. */
static void filter_data_entry(struct song *song, const struct controllers *channel,
                              struct event *event)
{
    if (channel->nrpn || channel->rpn_msb != 0 || channel->rpn_lsb != 0)
        song_drop(song, event, DROP_PARAMETER);
    else
        event->value = event->number == CONTROL_DATA_MSB ? MIN(event->value, BEND_RANGE_MAX) : 0;
}

static void filter_mode(struct song *song, struct controllers *channel, struct event *event)
{
    bool mono = event->number == CONTROL_MONO;
    bool may_change = !song->options->for_handset || song->from_smaf;

    if (channel->after_note && !may_change) {
        song->dropped[DROP_MODE_CHANGE] += mono != channel->mono;
        event->type = EVENT_REMOVED;
        return;
    }
    channel->mono = mono;
    event->value = mono;
}

static void filter(struct song *song, struct controllers *channel, struct event *event)
{
    switch (event->number) {
    case CONTROL_RPN_MSB:
    case CONTROL_RPN_LSB:
        *(event->number == CONTROL_RPN_MSB ? &channel->rpn_msb : &channel->rpn_lsb) = event->value;
        channel->nrpn = false;
        break;
    case CONTROL_NRPN_MSB:
    case CONTROL_NRPN_LSB:
        channel->nrpn = true;
        event->type = EVENT_REMOVED;
        break;
    case CONTROL_DATA_MSB:
    case CONTROL_DATA_LSB:
        filter_data_entry(song, channel, event);
        break;
    case CONTROL_RESET:
        channel->rpn_msb = channel->rpn_lsb = NO_PARAMETER;
        break;
    case CONTROL_MONO:
    case CONTROL_POLY:
        filter_mode(song, channel, event);
        break;
    default:
        if (!controller_is_known(event->number)) {
            song->dropped_controllers[event->number]++;
            event->type = EVENT_REMOVED;
        }
    }
}

void song_filter_controllers(struct song *song)
{
    struct controllers channels[MIDI_CHANNELS];

    for (unsigned i = 0; i < MIDI_CHANNELS; i++)
        channels[i] = (struct controllers){.rpn_msb = NO_PARAMETER, .rpn_lsb = NO_PARAMETER};
    for (struct event *event = song->events; event < song->events + song->count; event++) {
        if (event->type == EVENT_NOTE_ON)
            channels[event->channel].after_note = true;
        else if (event->type == EVENT_CONTROL)
            filter(song, &channels[event->channel], event);
    }
}
