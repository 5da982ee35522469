/* Events as the bytes of MIDI messages, which a Mobile Standard sequence has too. */
#pragma once

#include "read/midi/message.h"
#include "write/bytes.h"

/* Appends an event's whole message, an exclusive in the MA-3's form. False if it has none. */
bool message_write(struct buffer *out, const struct event *event);

/* Appends a message as files hold it: an exclusive has its size after the F0. */
void message_store(struct buffer *out, const uint8_t *message, size_t size);

/* Appends a patch's parameters as the MA-3 has them, before they are packed into seven bits. */
void patch_write_body(struct buffer *out, const struct patch *patch);
