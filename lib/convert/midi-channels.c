#include "convert/midi-channels.h"

#include <string.h>

#include "convert/message-write.h"
#include "convert/register-notes.h"

void midi_channels_plan(struct midi_channels *map, const struct smaf_document *document,
                        struct programs *programs, bool general_midi)
{
    uint32_t needy = 0, drums = 0;
    uint32_t taken = general_midi ? 1U << MIDI_DRUM_CHANNEL : 0;

    for (size_t i = 0; i < document->event_count; i++) {
        const struct event *event = &document->events[i];
        programs_follow(programs, event);
        int channel = register_key_on_channel(event);
        if (event->type == EVENT_NOTE_ON && !programs_stream(programs, event))
            channel = event->channel;
        if (channel < 0 || channel >= SCORE_CHANNELS)
            continue;
        if (general_midi && programs_is_drum(programs, (unsigned)channel))
            drums |= 1U << channel;
        else
            needy |= 1U << channel;
    }
    programs_rewind(programs);

    memset(map->own, NO_CHANNEL, sizeof(map->own));
    if (__builtin_popcount(drums) == 1 && !(drums & needy))
        map->own[__builtin_ctz(drums)] = MIDI_DRUM_CHANNEL;
    for (uint8_t channel = 0; channel < MIDI_CHANNELS; channel++) {
        if (needy & ~taken & 1U << channel) {
            map->own[channel] = channel;
            taken |= 1U << channel;
        }
    }
    for (unsigned channel = 0; channel < SCORE_CHANNELS; channel++) {
        uint8_t vacant = (uint8_t)__builtin_ctz(~taken);
        if (needy & 1U << channel && map->own[channel] == NO_CHANNEL && vacant < MIDI_CHANNELS) {
            map->own[channel] = vacant;
            taken |= 1U << vacant;
        }
    }
    uint8_t spare = (uint8_t)__builtin_ctz(~taken);
    map->spare = spare < MIDI_CHANNELS ? spare : NO_CHANNEL;
}
