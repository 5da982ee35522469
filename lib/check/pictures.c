/* A graphics track's images and bitmaps are decoded only to be drawn, so the check does that. */
#include <errno.h>
#include <string.h>

#include <smaf/graphics.h>

#include "check/check.h"
#include "model/graphics.h"

static bool has_pictures(const struct graphics_track *track)
{
    for (size_t i = 0; i < track->object_count; i++)
        if (graphics_shows_image(&track->objects[i]) || graphics_shows_bitmap(&track->objects[i]))
            return true;
    return track->glyph_count > 0;
}

int check_pictures(struct smaf_check *check, const struct smaf_document *document)
{
    struct smaf_graphics *graphics;
    struct smaf_error error;
    const char *warning;

    if (!document->graphics || !has_pictures(document->graphics))
        return 0;
    int result = smaf_graphics_new(&graphics, document, 0, 0, 0, NULL, &error);
    if (result < 0) {
        remarks_add(&check->advice, "its images are not checked: %s", error.message);
        return result == -ENOMEM ? result : 0;
    }
    /* Warnings about text come from the fonts that this computer has, and not from the file. */
    for (size_t i = 0; (warning = smaf_graphics_warning(graphics, i)); i++)
        if (strstr(warning, " is skipped: ") && !strstr(warning, "the text at"))
            remarks_add(strstr(warning, "the limit of") ? &check->advice : &check->faults,
                        "graphics: %s", warning);
    smaf_graphics_free(graphics);
    return 0;
}
