/*
 * Turns what a player reports into MIDI messages, for another synthesiser or a recorder to follow.
 * It allocates, so hand the events over to a thread that is not real-time.
 */
#pragma once

#include <stddef.h>
#include <stdint.h>

#include <smaf/base.h>
#include <smaf/document.h>
#include <smaf/event.h>

/* A flag: sends the file's banks, patches and waves too, for an MA-3. Else it is General MIDI. */
#define SMAF_ECHO_PATCHES 1u

struct smaf_echo;

/* Takes one whole message, with its status byte; an exclusive runs from F0 to F7. */
typedef void smaf_midi_sink(void *context, const uint8_t *message, size_t size);

/* The document must outlive the echo. Fails with -EINVAL for an unknown flag, or -ENOMEM. */
SMAF_API int smaf_echo_new(struct smaf_echo **echo, const struct smaf_document *document,
                           unsigned flags, smaf_midi_sink *sink, void *context);

/* NULL is allowed. */
SMAF_API void smaf_echo_free(struct smaf_echo *echo);

/* Sends the messages for an event of a player of that document. A reset precedes the first. */
SMAF_API void smaf_echo_event(struct smaf_echo *echo, const struct smaf_event *event);

/* Ends every note and lifts the pedals, as for a pause or a stop. */
SMAF_API void smaf_echo_silence(struct smaf_echo *echo);

/*
 * For a receiver that joins in mid-song, before any event: sends a reset, and the programs,
 * controllers and patches in force at a position. Returns 0 or -ENOMEM.
 */
SMAF_API int smaf_echo_catch_up(struct smaf_echo *echo, uint32_t position_ms);
