/* Events as the bytes of MIDI messages, which a Mobile Standard sequence has too. */
#pragma once

#include "convert/bytes.h"
#include "format/message.h"

#define DEFAULT_VOLUME 100 /* of a channel, and the universal master volume */

/* Appends an event's whole message, an exclusive in the MA-3's form. False if it has none. */
bool message_write(struct buffer *out, const struct event *event);

/* Appends a message as files hold it: an exclusive has its size after the F0. */
void message_store(struct buffer *out, const uint8_t *message, size_t size);

/* The enum wave_format that a wave has in an exclusive: its own, where the MA-3 has that. */
uint8_t wave_exclusive_format(const struct wave *wave);

/* Whether the MA-3 acts on a controller. */
bool controller_is_known(unsigned number);

/* The bytes that a voice or a wave takes in the chip's memory. */
size_t patch_chip_size(const struct patch *patch);
size_t wave_chip_size(const struct wave *wave);
