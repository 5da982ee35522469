/* What the framebuffers show, kept up to date by the display thread alone. */
#pragma once

#include <limits.h>
#include <stdbool.h>

#include "daemon/core/file-bytes.h"
#include "daemon/core/playhead.h"
#include "daemon/display/surface.h"

struct screen_config {
    unsigned width, height; /* for a file that states no size */
    bool colors_256;
    char font[NAME_MAX + 1];
    char shm_name[NAME_MAX + 1]; /* empty for none */
};

struct screen_owner {
    struct file_bytes *file; /* with a graphics track; NULL for the black screen */
    unsigned width, height;  /* as the file states them, or 0 */
    uint64_t playback_id;
    struct playhead playhead;
};

struct screen;

/* The sealed surface stays the caller's. NULL when out of memory. */
struct screen *screen_new(struct surface *sealed);

/* NULL is allowed. */
void screen_free(struct screen *screen);

/* A name that cannot be published is logged. */
void screen_configure(struct screen *screen, const struct screen_config *config);

/* Whether the frames are published under a name, where it is not known who looks. */
bool screen_is_named(const struct screen *screen);

enum screen_change {
    SCREEN_PENDING, /* the helper has not answered yet */
    SCREEN_SAME,
    SCREEN_PUBLISHED,
};

/*
 * Takes a step towards the owner's picture for this moment, and publishes it if it differs from the
 * last. It never waits: call it again when screen_fd can be read, or after screen_wait_ms.
 */
enum screen_change screen_update(struct screen *screen, const struct screen_owner *owner);

/* Both are for poll(), and may be -1. */
int screen_fd(const struct screen *screen);
int screen_wait_ms(const struct screen *screen, const struct playhead *playhead);

/* Ends the helper and frees the frames, for a time when nobody looks. */
void screen_rest(struct screen *screen);
