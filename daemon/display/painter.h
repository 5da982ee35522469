/*
 * The daemon's end of one smafd-display. Nothing here waits for it: poll painter_fd for at most
 * painter_wait_ms, then call painter_poll.
 */
#pragma once

#include <stdbool.h>

#include "daemon/display/channel.h"

struct painter;

enum painter_state {
    PAINTER_BUSY,  /* it is decoding the file, or drawing */
    PAINTER_IDLE,  /* it has nothing new, and may be asked */
    PAINTER_SAME,  /* the frame that was asked for equals the one before */
    PAINTER_DRAWN, /* it differs, and painter_read gives it */
};

/* `file` has header->file_size bytes, and is not needed afterwards. The id is for the log. */
int painter_start(struct painter **painter, const struct canvas_header *header, const void *file,
                  uint64_t playback_id, struct smaf_error *error);

/* Kills the process. NULL is allowed. */
void painter_free(struct painter *painter);

int painter_fd(const struct painter *painter);

/* The time that it has left for its work, or -1 while it has none. */
int painter_wait_ms(const struct painter *painter);

/* Returns an enum painter_state. Fails if the helper has ended, is late, or reports nonsense. */
int painter_poll(struct painter *painter, struct smaf_error *error);

/* Asks for a frame, when it is not busy. */
void painter_ask(struct painter *painter, uint32_t position_ms);

int painter_read(const struct painter *painter, void *pixels, struct smaf_error *error);
