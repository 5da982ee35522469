/* System exclusive messages to events, for files and for live MIDI alike. */
#pragma once

#include <stddef.h>

#include <smaf/base.h>

#include "model/event.h"

/* How many voices a file may define. */
#define MA1_VOICES 8
#define MA2_VOICES 16

/* The fifth byte of Yamaha's messages. */
enum exclusive_command {
    COMMAND_MASTER_VOLUME = 0x00,
    COMMAND_VOICE = 0x01,
    COMMAND_WAVE = 0x03,
    COMMAND_STREAM_RESERVE = 0x07,
    COMMAND_STREAM_PAIR = 0x08,
    COMMAND_STREAM_PAN = 0x0B,
    COMMAND_FILTER_CHANNEL = 0x0D,
    COMMAND_USER_EVENT = 0x10,
    COMMAND_MA7_MASTER_VOLUME = 0x20,
    COMMAND_MA7_VOICE = 0x21,
    COMMAND_MA7_HEADROOM = 0x22,
    COMMAND_MA7_WAVE = 0x23,
    COMMAND_MA7_REVERB = 0x26,
    COMMAND_MA7_CHORUS = 0x27,
    COMMAND_MA7_3D_SETUP = 0x28,
    COMMAND_MA7_3D_POSITION = 0x29,
    COMMAND_RESET = 0x7F,
};

/* Gives zeroed memory for an event's patch, wave or effect, or NULL; at most once for a message. */
struct exclusive_allocator {
    void *(*allocate)(void *context, size_t size);
    void *context;
};

struct smaf_document;

/* One whose memory is freed with the document. */
struct exclusive_allocator exclusive_allocator_of(struct smaf_document *document);

/*
 * Decodes the bytes between F0 and F7: Yamaha's messages for each chip, the GM, GS and XG resets
 * and universal master volume. The event's patch or wave is the start of the allocated block.
 * Returns 1 for an event, 0 for a message that means nothing here, else -EBADMSG or -ENOMEM.
 */
int exclusive_read(const uint8_t *bytes, size_t size, const struct exclusive_allocator *allocator,
                   struct event *event, struct smaf_error *error);

#define UNPLAYED_EFFECTS "effects other than reverb and chorus"
#define UNPLAYED_3D "3D positions"
#define UNPLAYED_SPEECH "speech"

/* What the same bytes ask for that is not played, such as UNPLAYED_EFFECTS, or NULL. */
const char *exclusive_unplayed(const uint8_t *bytes, size_t size);
