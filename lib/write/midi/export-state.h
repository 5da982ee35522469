/* What the two halves of a MIDI export share. */
#pragma once

#include "write/message.h"
#include "write/midi/channels.h"
#include "write/midi/export.h"
#include "write/midi/register-notes.h"
#include "write/midi/stream-voices.h"

/* Where the notes of one key went. */
struct route {
    uint8_t channel, key;
    uint16_t count;
};

struct midi_export {
    enum chip chip;
    enum midi_flavour flavour;
    midi_sink *sink;
    void *context;
    struct buffer message;
    struct midi_losses losses;

    struct programs programs;
    struct midi_channels map;
    struct register_notes registers;
    struct stream_voices streams;
    uint8_t loudest_master; /* the document's highest master volume */
    bool master_moves;
    bool started;
    bool fresh; /* nothing has followed the reset */

    uint32_t sent_programs[MIDI_CHANNELS]; /* patch_address_key, or 0 */
    bool dampers[MIDI_CHANNELS], monos[MIDI_CHANNELS];
    struct route routes[SCORE_CHANNELS][MIDI_KEYS];
    struct route stream_routes[STREAM_NUMBERS];
};

void export_send(struct midi_export *export, struct event event);
void export_send_short(struct midi_export *export, uint8_t type, uint8_t channel, uint8_t number,
                       uint8_t value);

/* The start or end of a note or a stream. */
void export_note(struct midi_export *export, const struct event *event);

/* After a score channel's program change. */
void export_program(struct midi_export *export, unsigned channel);

/* Where a Handy Phone file's own voice goes, by its index in `programs`. */
struct patch_address export_user_address(long index);
