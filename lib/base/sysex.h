/* Puts one sender's system exclusive messages together, from pieces of any size. */
#pragma once

#include <smaf/base.h>

#include "base/buffer.h"
#include "base/limits.h"

enum sysex_state {
    SYSEX_OUTSIDE,
    SYSEX_INSIDE,
    SYSEX_PERHAPS_ENDED, /* an 8-bit message's last piece ended in F7, which may have been data */
};

/* All zeros is a valid start. */
struct sysex {
    enum sysex_state state;
    bool is_8_bit;
    struct buffer message; /* without F0 and F7 */
};

struct sysex_piece {
    const uint8_t *bytes;
    size_t size;
    size_t used; /* 0 at first */
};

/*
 * Reads on in a piece. Returns 0 when it is used up; otherwise call again. 1: `message` is
 * whole. -EMSGSIZE, -ENOMEM, or -EBADMSG for one that was cut short: a message is lost.
 */
int sysex_read(struct sysex *sysex, struct sysex_piece *piece);

/* The same for at most one byte of the piece, which must have one left. 0 is then no news. */
int sysex_step(struct sysex *sysex, struct sysex_piece *piece);

/* Puts a failure of theirs in words, and returns it. */
int sysex_describe_loss(int reason, struct smaf_error *error);

/* Forgets a message that is under way, and frees the memory. */
void sysex_clear(struct sysex *sysex);
