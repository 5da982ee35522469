#include "base/sysex.h"

#include <errno.h>
#include <string.h>

#include "base/error.h"
#include "base/macros.h"

#define STATUS_BIT 0x80
#define START_OF_EXCLUSIVE 0xF0
#define END_OF_EXCLUSIVE 0xF7
#define FIRST_REAL_TIME 0xF8
#define LONGEST_8_BIT_PREFIX 3

static bool has_prefix(const uint8_t *bytes, size_t size, const char *prefix)
{
    return size >= strlen(prefix) && memcmp(bytes, prefix, strlen(prefix)) == 0;
}

/*
 * Only the MA-3 packs its data into 7 bits. The other chips' messages cannot cross a MIDI cable,
 * but the sequencer carries them, and then nothing but the edge of a piece can end one.
 */
static bool is_8_bit(const struct sysex *sysex)
{
    static const char *const prefixes[] = {"\x43\x79\x07", "\x43\x79\x08", "\x43\x02", "\x43\x03",
                                           "\x43\x04"};
    for (size_t i = 0; i < ARRAY_SIZE(prefixes); i++) {
        if (has_prefix(sysex->message.data, sysex->message.size, prefixes[i]))
            return true;
    }
    return false;
}

/* Whether a piece is more likely a new message than the rest of an unfinished 8-bit one. */
static bool starts_known_message(const struct sysex_piece *piece)
{
    static const char *const prefixes[] = {"\xF0\x43\x79", "\xF0\x7E\x7F", "\xF0\x7F\x7F",
                                           "\xF0\x41\x10", "\xF0\x43\x10"};
    for (size_t i = 0; i < ARRAY_SIZE(prefixes); i++) {
        if (has_prefix(piece->bytes, piece->size, prefixes[i]))
            return true;
    }
    return false;
}

static int drop(struct sysex *sysex, int reason)
{
    sysex->state = SYSEX_OUTSIDE;
    if (sysex->message.failed)
        buffer_free(&sysex->message);
    return reason;
}

static int append(struct sysex *sysex, uint8_t byte)
{
    if (sysex->message.size == LIMIT_SYSEX_BYTES)
        return drop(sysex, -EMSGSIZE);
    buffer_u8(&sysex->message, byte);
    if (sysex->message.size <= LONGEST_8_BIT_PREFIX)
        sysex->is_8_bit = is_8_bit(sysex);
    return sysex->message.failed ? drop(sysex, -ENOMEM) : 0;
}

static int read_outside(struct sysex *sysex, struct sysex_piece *piece)
{
    if (piece->bytes[piece->used++] == START_OF_EXCLUSIVE) {
        sysex->state = SYSEX_INSIDE;
        sysex->message.size = 0;
        sysex->is_8_bit = false;
    }
    return 0;
}

static int read_7_bit(struct sysex *sysex, struct sysex_piece *piece)
{
    uint8_t byte = piece->bytes[piece->used];
    if (byte & STATUS_BIT && byte < END_OF_EXCLUSIVE)
        return drop(sysex, -EBADMSG);

    piece->used++;
    if (byte == END_OF_EXCLUSIVE) {
        sysex->state = SYSEX_OUTSIDE;
        return sysex->message.size > 0;
    }
    return byte >= FIRST_REAL_TIME ? 0 : append(sysex, byte);
}

static int read_8_bit(struct sysex *sysex, struct sysex_piece *piece)
{
    if (piece->used == 0 && starts_known_message(piece))
        return drop(sysex, -EBADMSG);

    uint8_t byte = piece->bytes[piece->used++];
    if (byte == END_OF_EXCLUSIVE && piece->used == piece->size) {
        sysex->state = SYSEX_PERHAPS_ENDED;
        return 1;
    }
    return append(sysex, byte);
}

/* If the message goes on after all, it is given out again when it is longer. */
static int read_after_8_bit(struct sysex *sysex, const struct sysex_piece *piece)
{
    if (piece->bytes[piece->used] == START_OF_EXCLUSIVE) {
        sysex->state = SYSEX_OUTSIDE;
        return 0;
    }
    sysex->state = SYSEX_INSIDE;
    return append(sysex, END_OF_EXCLUSIVE);
}

int sysex_step(struct sysex *sysex, struct sysex_piece *piece)
{
    if (sysex->state == SYSEX_OUTSIDE)
        return read_outside(sysex, piece);
    if (sysex->state == SYSEX_PERHAPS_ENDED)
        return read_after_8_bit(sysex, piece);
    return sysex->is_8_bit ? read_8_bit(sysex, piece) : read_7_bit(sysex, piece);
}

int sysex_read(struct sysex *sysex, struct sysex_piece *piece)
{
    int result = 0;
    while (result == 0 && piece->used < piece->size)
        result = sysex_step(sysex, piece);
    return result;
}

int sysex_describe_loss(int reason, struct smaf_error *error)
{
    if (reason == -EMSGSIZE)
        return error_set(error, reason, "it is longer than %zu bytes", LIMIT_SYSEX_BYTES);
    return error_set(error, reason, reason == -EBADMSG ? "it has no end (F7)" : "out of memory");
}

void sysex_clear(struct sysex *sysex)
{
    buffer_free(&sysex->message);
    sysex->state = SYSEX_OUTSIDE;
}
