/* Controllers, bends and resets as SMAF can hold them: what it cannot is dropped or baked in. */
#include <stdlib.h>

#include "read/midi/song.h"

#define BEND_STEPS 64 /* to either side: the chip takes only the top seven bits */

static const struct song_channel first_state = {
    .volume = DEFAULT_VOLUME,
    .expression = 127,
    .pan = PAN_CENTRE,
    .range = DEFAULT_BEND_RANGE,
    .written_range = DEFAULT_BEND_RANGE,
    .bend = BEND_CENTRE,
};

static void add_control(struct song *song, uint8_t channel, uint8_t number, uint8_t value)
{
    song_append(song,
                (struct event){
                    .type = EVENT_CONTROL, .channel = channel, .number = number, .value = value});
}

static void write_range(struct song *song, uint8_t number, uint8_t range)
{
    if (song->channels[number].written_range == range)
        return;
    song->channels[number].written_range = range;
    add_control(song, number, CONTROL_RPN_MSB, 0);
    add_control(song, number, CONTROL_RPN_LSB, 0);
    add_control(song, number, CONTROL_DATA_MSB, range);
}

/* Writes bend and tuning together as one bend, in the narrowest range, whose steps are finest. */
static void write_pitch(struct song *song, uint8_t number)
{
    const struct song_channel *channel = &song->channels[number];
    int32_t pitch = (channel->bend - BEND_CENTRE) * channel->range + channel->tuning;
    int32_t range = channel->range, bend = channel->bend;

    if (channel->tuning) {
        range =
            MAX((abs(pitch) + TUNING_PER_SEMITONE - 1) / TUNING_PER_SEMITONE, DEFAULT_BEND_RANGE);
        song->dropped[DROP_WIDE_BEND] += range > BEND_RANGE_MAX;
        range = MIN(range, BEND_RANGE_MAX);
        int32_t step = BEND_CENTRE / BEND_STEPS;
        bend =
            CLAMP((pitch / range + BEND_CENTRE + step / 2) / step * step, 0, 2 * BEND_CENTRE - 1);
    }
    write_range(song, number, (uint8_t)range);
    song_append(song,
                (struct event){.type = EVENT_BEND, .channel = number, .bend = (uint32_t)bend});
}

static void take_mode(struct song *song, struct event event)
{
    struct song_channel *channel = &song->channels[event.channel];
    bool mono = event.number == CONTROL_MONO;
    bool may_change = !song->options->for_handset || song->from_smaf;

    if (channel->has_notes && !may_change) {
        song->dropped[DROP_MODE_CHANGE] += mono != channel->mono;
        return;
    }
    channel->mono = mono;
    add_control(song, event.channel, event.number, mono);
}

/* A loop's start is read with the marks, and an effect that is off is how the chip sounds. */
static bool is_loss(const struct event *event)
{
    bool is_effect = event->number >= CONTROL_FIRST_EFFECT && event->number <= CONTROL_LAST_EFFECT;
    return event->number != CONTROL_LOOP_START && !(is_effect && event->value == 0);
}

static void follow_control(struct song_channel *channel, uint8_t number, uint8_t value)
{
    switch (number) {
    case CONTROL_VOLUME:
        channel->volume = value;
        break;
    case CONTROL_EXPRESSION:
        channel->expression = value;
        break;
    case CONTROL_PAN:
        channel->pan = value;
        break;
    case CONTROL_DATA_MSB:
        channel->range = channel->written_range = value;
        break;
    case CONTROL_RESET:
        channel->bend = first_state.bend;
        channel->expression = first_state.expression;
        break;
    default:
        break;
    }
}

static void take_control(struct song *song, struct event event)
{
    struct song_channel *channel = &song->channels[event.channel];

    if (!controller_is_known(event.number)) {
        song->dropped_controllers[event.number] += is_loss(&event);
        return;
    }
    if (event.number == CONTROL_MONO || event.number == CONTROL_POLY) {
        take_mode(song, event);
        return;
    }
    song_append(song, event);
    follow_control(channel, event.number, event.value);
    if (channel->tuning && (event.number == CONTROL_DATA_MSB || event.number == CONTROL_RESET))
        write_pitch(song, event.channel);
}

void song_take_channel_event(struct song *song, struct event event)
{
    struct song_channel *channel = &song->channels[event.channel];

    channel->is_touched = true;
    if (event.type == EVENT_CONTROL) {
        take_control(song, event);
    } else if (event.type == EVENT_BEND) {
        channel->bend = (uint16_t)event.bend;
        write_pitch(song, event.channel);
    } else if (event.type == EVENT_TUNING && song->options->for_handset) {
        channel->tuning = event.tuning;
        write_pitch(song, event.channel);
    } else {
        song_append(song, event);
    }
    song->has_level |= channel->has_sound && channel->volume > 0 && channel->expression > 0;
}

/* A handset takes no reset in a sequence, so each thing that one does is written out. */
static void write_out_reset(struct song *song, uint8_t number)
{
    const struct song_channel *channel = &song->channels[number];

    if (channel->has_notes)
        add_control(song, number, CONTROL_SOUND_OFF, 0);
    add_control(song, number, CONTROL_RESET, 0);
    if (channel->volume != first_state.volume)
        add_control(song, number, CONTROL_VOLUME, first_state.volume);
    if (channel->pan != first_state.pan)
        add_control(song, number, CONTROL_PAN, first_state.pan);
    write_range(song, number, first_state.range);
    if (channel->mono)
        take_mode(song, (struct event){.channel = number, .number = CONTROL_POLY});
}

void song_reset_channels(struct song *song)
{
    bool is_needed = false;

    for (uint8_t i = 0; i < MIDI_CHANNELS; i++) {
        struct song_channel *channel = &song->channels[i], next = first_state;
        is_needed |= channel->is_touched;
        if (channel->is_touched && song->options->for_handset)
            write_out_reset(song, i);
        next.has_notes = channel->has_notes;
        next.has_sound = channel->has_sound;
        next.mono = channel->mono && song->options->for_handset;
        *channel = next;
    }
    if (is_needed)
        song_append(song, (struct event){.type = EVENT_RESET, .number = RESET_GM});
}
