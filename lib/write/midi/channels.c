#include "write/midi/channels.h"

#include <string.h>

#include "base/limits.h"
#include "write/message.h"
#include "write/midi/register-notes.h"

struct survey {
    uint32_t needy, drums; /* a bit for each channel that needs one of its own, or plays drums */
    size_t notes[SCORE_CHANNELS];
    uint32_t programs[SCORE_CHANNELS]; /* the patch_address_key of its last note */
};

static void take_survey(struct survey *survey, const struct smaf_document *document,
                        struct programs *programs, bool general_midi)
{
    for (size_t i = 0; i < document->event_count; i++) {
        const struct event *event = &document->events[i];
        programs_follow(programs, event);
        int channel = register_key_on_channel(event);
        if (event->type == EVENT_NOTE_ON && !programs_stream(programs, event))
            channel = event->channel;
        if (channel < 0 || channel >= SCORE_CHANNELS)
            continue;
        if (general_midi && programs_is_drum(programs, (unsigned)channel))
            survey->drums |= 1U << channel;
        else
            survey->needy |= 1U << channel;
        survey->notes[channel]++;
        survey->programs[channel] = patch_address_key(programs->channels[channel].selected);
    }
    programs_rewind(programs);
}

/* The least busy channel of the same program, or failing that of any. */
static uint8_t choose_host(const struct midi_channels *map, const struct survey *survey,
                           unsigned guest)
{
    uint8_t best = NO_CHANNEL;
    size_t lowest = SIZE_MAX;

    for (uint8_t i = 0; i < SCORE_CHANNELS; i++) {
        size_t cost =
            survey->notes[i] + (survey->programs[i] == survey->programs[guest] ? 0 : LIMIT_EVENTS);
        if (survey->needy & 1U << i && map->own[i] != NO_CHANNEL && cost < lowest) {
            best = i;
            lowest = cost;
        }
    }
    return best;
}

void midi_channels_plan(struct midi_channels *map, const struct smaf_document *document,
                        struct programs *programs, bool general_midi)
{
    struct survey survey = {0};
    uint32_t taken = general_midi ? 1U << MIDI_DRUM_CHANNEL : 0;

    take_survey(&survey, document, programs, general_midi);
    memset(map, NO_CHANNEL, sizeof(*map));
    if (__builtin_popcount(survey.drums) == 1 && !(survey.drums & survey.needy))
        map->own[__builtin_ctz(survey.drums)] = MIDI_DRUM_CHANNEL;
    for (uint8_t channel = 0; channel < MIDI_CHANNELS; channel++) {
        if (survey.needy & ~taken & 1U << channel) {
            map->own[channel] = channel;
            taken |= 1U << channel;
        }
    }
    for (unsigned channel = 0; channel < SCORE_CHANNELS; channel++) {
        uint8_t vacant = (uint8_t)__builtin_ctz(~taken);
        if (!(survey.needy & 1U << channel) || map->own[channel] != NO_CHANNEL)
            continue;
        if (vacant < MIDI_CHANNELS) {
            map->own[channel] = vacant;
            taken |= 1U << vacant;
        } else {
            map->host[channel] = choose_host(map, &survey, channel);
        }
    }
    if (__builtin_ctz(~taken) < MIDI_CHANNELS)
        map->spare = (uint8_t)__builtin_ctz(~taken);
}
