/* MIDI channel messages to events: for Mobile Standard tracks, MIDI files and live MIDI alike. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "model/event.h"

/* The high nibble of a status byte. */
enum midi_status {
    MIDI_NOTE_OFF = 0x80,
    MIDI_NOTE_ON = 0x90,
    MIDI_KEY_PRESSURE = 0xA0,
    MIDI_CONTROL = 0xB0,
    MIDI_PROGRAM = 0xC0,
    MIDI_CHANNEL_PRESSURE = 0xD0,
    MIDI_BEND = 0xE0,
    MIDI_EXCLUSIVE = 0xF0,
    MIDI_END_OF_EXCLUSIVE = 0xF7,
    MIDI_META = 0xFF,
};

/* How many data bytes follow a channel message's status byte: 1 or 2. */
unsigned message_data_size(uint8_t status);

/*
 * Fills in the whole event, with a time and gate of 0. A note-on of velocity 0 is a note-off.
 * Returns false for a message that the chips ignore. Real-time safe.
 */
bool message_read(uint8_t status, uint8_t first, uint8_t second, struct event *event);
