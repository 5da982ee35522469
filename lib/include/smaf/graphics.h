/*
 * Draws a document's graphics track. The picture depends on the position alone, so frames may be
 * asked for in any order, and from any number of threads at once.
 */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include <smaf/base.h>
#include <smaf/document.h>

/* Reduces images to the specification's 256 colours. */
#define SMAF_GRAPHICS_256_COLORS 0x1u
/* Uses the given screen size even if the file states its own. */
#define SMAF_GRAPHICS_FORCE_SIZE 0x2u

struct smaf_graphics;

/*
 * Loads the image and font libraries, as the first smaf_graphics_new would. It is for a program
 * that is about to give up the right to load libraries. Fails with -ENOTSUP.
 */
SMAF_API int smaf_graphics_init(struct smaf_error *error);

/*
 * Decodes the images and sets the text. The document must outlive the result.
 *
 * `width` and `height` are the screen for a file that states none; 0 means 120 x 130. `font` is a
 * fontconfig family to prefer, or NULL. Fails with -ENODATA (there is no graphics track), -EINVAL,
 * -ENOMEM or -ENOTSUP (the library was built without graphics).
 */
SMAF_API int smaf_graphics_new(struct smaf_graphics **graphics,
                               const struct smaf_document *document, unsigned width,
                               unsigned height, unsigned flags, const char *font,
                               struct smaf_error *error);

/* NULL is allowed. */
SMAF_API void smaf_graphics_free(struct smaf_graphics *graphics);

SMAF_API unsigned smaf_graphics_width(const struct smaf_graphics *graphics);
SMAF_API unsigned smaf_graphics_height(const struct smaf_graphics *graphics);

/* From the start point to the end of the track. After it only the backdrop is left. */
SMAF_API uint32_t smaf_graphics_length_ms(const struct smaf_graphics *graphics);

/* Why an image or object is not drawn, or NULL when `index` is past the last. */
SMAF_API const char *smaf_graphics_warning(const struct smaf_graphics *graphics, size_t index);

/*
 * Draws the screen at a position as smaf_player_position_ms() gives it. A pixel is 0xffRRGGBB, and
 * rows are `stride` bytes apart, a multiple of 4. Real-time safe.
 */
SMAF_API void smaf_graphics_draw(const struct smaf_graphics *graphics, uint32_t position_ms,
                                 uint32_t *pixels, size_t stride);

/* True only if two positions give the same pixels. Far cheaper than drawing. Real-time safe. */
SMAF_API bool smaf_graphics_is_same(const struct smaf_graphics *graphics, uint32_t first_ms,
                                    uint32_t second_ms);
