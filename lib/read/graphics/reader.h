/*
 * Reads a graphics track. Whatever in it is broken or past a limit is skipped with a warning, so
 * that the music still plays. Only a lack of memory fails the document.
 */
#pragma once

#include "base/buffer.h"
#include "base/reader.h"
#include "model/document.h"
#include "model/graphics.h"

/* Sets document->graphics from a "GTR" chunk and adds its user events. Read the sound first. */
void graphics_read(struct smaf_document *document, struct reader body);

/* The rest is shared by the reader's own files. */

#define GRAPHICS_DISPLAY_TYPES (GRAPHICS_DISPLAY_LAST - GRAPHICS_DISPLAY_FIRST + 1)

struct graphics_reader {
    struct smaf_document *document;
    struct graphics_track *track;
    uint32_t tick_ms;
    struct graphics_style styles[GRAPHICS_DISPLAY_TYPES];
    struct buffer objects, backdrops, glyphs; /* arrays that the track takes over */
    struct buffer texts;                      /* of struct reader */
    size_t events, text_bytes;                /* so far, for their limits */
};

/* A time in the track's time base. */
uint32_t graphics_read_ms(const struct graphics_reader *state, struct reader *data);

/* A signed number of one or two bytes. */
int16_t graphics_read_coordval(struct reader *data);

/* `system` holds the coordinate systems in force. A format byte changes them. */
struct graphics_point graphics_read_point(struct reader *data, uint8_t system[AXES]);

/* Applies pairs of a display parameter and its value. The backdrop's goes to `backdrop`. */
void graphics_read_parameters(struct graphics_reader *state, struct reader data,
                              struct graphics_style *style, uint8_t *backdrop);

void graphics_read_sequence(struct graphics_reader *state, struct reader data, uint8_t plane);

/*
 * Completes an object that has its start, offset, style and origin from the data of its event.
 * False if it is not to be shown.
 */
bool graphics_read_object(struct graphics_reader *state, struct reader data,
                          struct graphics_object *object);

/* Reads an auxiliary sub-block, and leaves `data` failed if it is broken. */
void graphics_read_effect(struct graphics_reader *state, uint8_t type, struct reader *data,
                          struct graphics_object *object);

/*
 * All of a track's text is needed to tell its encoding. So the first of these only notes an
 * object's bytes, and returns false if it is not to be shown. The second decodes them all at the
 * end.
 */
bool graphics_note_text(struct graphics_reader *state, struct reader data,
                        struct graphics_object *object);
void graphics_decode_texts(struct graphics_reader *state);

/* Reads the body of a "Gftd" chunk. */
void graphics_read_fonts(struct graphics_reader *state, struct reader data);

/* A copy that lives as long as the document. */
struct graphics_picture graphics_keep_picture(struct graphics_reader *state, struct reader data);
