/* System exclusive messages to events, for files and for live MIDI alike. */
#pragma once

#include <stddef.h>

#include <smaf/base.h>

#include "synth/event.h"

/* Gives zeroed memory for an event's patch or wave, or NULL. It is called at most once a message.
 */
struct exclusive_allocator {
    void *(*allocate)(void *context, size_t size);
    void *context;
};

/*
 * Decodes the bytes between F0 and F7: Yamaha's messages for each chip, the GM, GS and XG resets
 * and universal master volume. The event's patch or wave is the start of the allocated block.
 * Returns 1 for an event, 0 for a message that means nothing here, else -EBADMSG or -ENOMEM.
 */
int exclusive_read(const uint8_t *bytes, size_t size, const struct exclusive_allocator *allocator,
                   struct event *event, struct smaf_error *error);

#define UNPLAYED_FILTERS "filters"
#define UNPLAYED_EFFECTS "effects"

/* What the same bytes ask for that is not played, such as UNPLAYED_FILTERS, or NULL. */
const char *exclusive_unplayed(const uint8_t *bytes, size_t size);
