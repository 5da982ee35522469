/* Writes a graphics track at a steady frame rate. */
#pragma once

#include <smaf/graphics.h>

#include "common/output.h"
#include "tools/smaf/batch.h"

struct film {
    const struct smaf_graphics *graphics;
    uint32_t length_ms;
    uint32_t rate_millihertz;
    const struct batch_item *item;
};

/* Both write the item's output, report their own failure, and return the exit status. */
int film_save_pngs(const struct film *film);
int film_save_y4m(const struct film *film);

/* Writes Y4M to an output that is open. Returns 0 or a negative errno. */
int film_write_y4m(const struct film *film, struct output *output, struct smaf_error *error);
