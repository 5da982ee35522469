/* Takes the place of the decoders in a build without graphics, which exports the same functions. */
#include <errno.h>

#include "graphics/renderer.h"

int renderer_prepare(struct smaf_graphics *graphics, bool reduce_colors, const char *font)
{
    (void)graphics;
    (void)reduce_colors;
    (void)font;
    return -ENOTSUP;
}
