/*
 * A document's events as MIDI messages, one at a time: for a MIDI file and for a MIDI port.
 * It allocates, so it is not for a real-time thread.
 */
#pragma once

#include "model/document.h"

enum midi_flavour {
    MIDI_FLAVOUR_GM,     /* for any General MIDI synthesiser: drums on channel 10, no banks */
    MIDI_FLAVOUR_VOICES, /* for an MA-3: the file's voices and waves go as exclusives */
};

/* Takes one whole message, with its status; an exclusive runs from F0 to F7. */
typedef void midi_sink(void *context, const uint8_t *message, size_t size);

/* What had no MIDI form so far. */
struct midi_losses {
    size_t stream_notes;
    size_t notes_without_channel; /* which went on another's */
    bool out_of_memory;
};

struct midi_channels;
struct midi_export;

/* NULL when out of memory. The document must outlive it. */
struct midi_export *midi_export_new(const struct smaf_document *document, enum midi_flavour flavour,
                                    midi_sink *sink, void *context);
void midi_export_free(struct midi_export *export);

/* Sends the messages for one of the document's events. A reset goes ahead of the very first. */
void midi_export_event(struct midi_export *export, const struct event *event);

/* Ends every note and lifts the dampers: for a pause, a seek, a loop or the end. */
void midi_export_silence(struct midi_export *export);

const struct midi_losses *midi_export_losses(const struct midi_export *export);
const struct midi_channels *midi_export_channels(const struct midi_export *export);
