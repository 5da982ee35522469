/* What the framebuffers show, kept up to date by the display thread alone. */
#pragma once

#include <limits.h>
#include <stdbool.h>

#include <smaf/document.h>

#include "daemon/core/playhead.h"
#include "daemon/display/surface.h"

struct screen_config {
    unsigned width, height; /* for a file that states no size */
    bool colors_256;
    char font[NAME_MAX + 1];
    char shm_name[NAME_MAX + 1]; /* empty for none */
};

struct screen_owner {
    struct smaf_document *document; /* with a graphics track; NULL for the black screen */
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

/* Publishes the owner's picture for this moment if it differs from the last, and says whether. */
bool screen_update(struct screen *screen, const struct screen_owner *owner);

/* Frees what was decoded and drawn, for a time when nobody looks. */
void screen_rest(struct screen *screen);
