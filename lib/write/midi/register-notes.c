#include "write/midi/register-notes.h"

#include <math.h>

#include "base/macros.h"

#define BEND_SEMITONES 2

int register_key_on_channel(const struct event *event)
{
    bool presses = event->type == EVENT_REGISTER && (event->number & 0xF0) == REGISTER_KEY &&
                   event->value & REGISTER_KEY_ON;
    return presses ? event->number & 0x0F : -1;
}

/* With its fraction. */
static double key_of(const struct register_channel *state)
{
    unsigned fnum = (state->key_register & 3U) << 8 | state->fnum_low;
    int octave = state->key_register >> 2 & 7;
    double frequency_hz = ldexp(MAX(fnum, 1) * (double)REGISTER_RATE_HZ, octave - 20);
    return CLAMP(69 + 12 * log2(frequency_hz / 440), 0, 127);
}

static struct event note_event(uint8_t type, uint8_t channel, uint8_t key)
{
    return (struct event){.type = type, .channel = channel, .number = key, .value = 127};
}

static struct event bend_event(uint8_t channel, double semitones)
{
    long bend = lround(BEND_CENTRE * (1 + semitones / BEND_SEMITONES));
    return (struct event){.type = EVENT_BEND,
                          .channel = channel,
                          .bend = (uint32_t)CLAMP(bend, 0, 2 * BEND_CENTRE - 1)};
}

/* A move within the bend range is a bend, and a greater one is a new note, played legato. */
static size_t write_key(struct register_channel *state, uint8_t channel, unsigned value,
                        struct event *events)
{
    state->key_register = (uint8_t)value;
    double key = key_of(state);
    struct register_channel before = *state;
    bool goes_on =
        before.held && value & REGISTER_KEY_ON && fabs(key - before.key) <= BEND_SEMITONES;
    size_t count = 0;

    state->held = value & REGISTER_KEY_ON;
    if (state->held) {
        state->key = goes_on ? before.key : (uint8_t)lround(key);
        state->bent = true;
        events[count++] = bend_event(channel, key - state->key);
    }
    if (state->held && !goes_on)
        events[count++] = note_event(EVENT_NOTE_ON, channel, state->key);
    if (before.held && !goes_on)
        events[count++] = note_event(EVENT_NOTE_OFF, channel, before.key);
    return count;
}

/* A greater move is the first half of a change that the key register completes. */
static size_t write_fnum_low(struct register_channel *state, uint8_t channel, uint8_t value,
                             struct event *events)
{
    if (value == state->fnum_low)
        return 0;
    state->fnum_low = value;
    double semitones = key_of(state) - state->key;
    events[0] = bend_event(channel, semitones);
    return state->held && state->bent && fabs(semitones) <= BEND_SEMITONES;
}

static size_t play_note(struct register_channel *state, const struct event *note,
                        struct event *events)
{
    bool starts = note->type == EVENT_NOTE_ON;
    size_t count = 0;

    if (state->bent && state->held && (starts || note->number == state->written))
        events[count++] = note_event(EVENT_NOTE_OFF, note->channel, state->key);
    if (starts) {
        if (state->bent)
            events[count++] = bend_event(note->channel, 0);
        state->held = true;
        state->bent = false;
        state->key = state->written = note->number;
    } else if (note->number == state->written) {
        state->held = false;
    }
    events[count++] = *note;
    return count;
}

size_t register_notes_translate(struct register_notes *notes, const struct event *event,
                                struct event events[REGISTER_NOTE_EVENTS])
{
    if (event->type == EVENT_REGISTER) {
        uint8_t channel = event->number & 0x0F;
        if ((event->number & 0xF0) == REGISTER_FNUM_LOW)
            return write_fnum_low(&notes->channels[channel], channel, event->value, events);
        if ((event->number & 0xF0) != REGISTER_KEY)
            return 0;
        return write_key(&notes->channels[channel], channel, event->value, events);
    }
    if ((event->type == EVENT_NOTE_ON || event->type == EVENT_NOTE_OFF) &&
        event->channel < REGISTER_CHANNELS)
        return play_note(&notes->channels[event->channel], event, events);
    events[0] = *event;
    return 1;
}

void register_notes_release(struct register_notes *notes)
{
    for (unsigned i = 0; i < REGISTER_CHANNELS; i++)
        notes->channels[i].held = false;
}
