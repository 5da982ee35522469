/* Writes a graphics track at a steady frame rate. */
#pragma once

#include <smaf/graphics.h>

struct film {
    const struct smaf_graphics *graphics;
    uint32_t length_ms;
    uint32_t rate_millihertz;
    const char *input; /* the file that must not be written over */
};

/* Both report their own failure, and return the exit status. */
int film_write_pngs(const struct film *film, const char *directory);
int film_write_y4m(const struct film *film, const char *path);
