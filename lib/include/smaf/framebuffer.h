/* Reads the frames that the daemon draws. One thread at a time may use a framebuffer. */
#pragma once

#include <stddef.h>
#include <stdint.h>

#include <smaf/base.h>

struct smaf_framebuffer;

/* Only the library makes one, and a later version may add members at the end. */
struct smaf_frame {
    uint64_t number;      /* counts the daemon's frames */
    uint64_t time_ns;     /* when `position_ms` was heard, on CLOCK_MONOTONIC */
    uint64_t playback_id; /* 0 for the black screen between playbacks */
    uint32_t position_ms;
    uint32_t width, height;
    size_t stride;          /* bytes from row to row */
    const uint32_t *pixels; /* XRGB8888 */
};

/*
 * Asks the daemon for its framebuffer, and waits for the answer. A NULL path means the default
 * socket. The daemon draws only while a framebuffer is open.
 */
SMAF_API int smaf_framebuffer_open(struct smaf_framebuffer **framebuffer, const char *socket_path,
                                   struct smaf_error *error);

/* NULL is allowed. */
SMAF_API void smaf_framebuffer_close(struct smaf_framebuffer *framebuffer);

/* Poll this for POLLIN, then read. The first frame follows the opening at once. */
SMAF_API int smaf_framebuffer_fd(const struct smaf_framebuffer *framebuffer);

/*
 * Never waits. Returns 1 and a whole copy of the newest frame, which lasts until the next call; or
 * 0 if there is no new one. Fails with -EPIPE once the daemon has gone, -EPROTO or -ENOMEM.
 */
SMAF_API int smaf_framebuffer_read(struct smaf_framebuffer *framebuffer,
                                   const struct smaf_frame **frame);
