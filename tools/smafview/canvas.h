/* A picture to draw on, and text in whatever fonts the system has. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#define CANVAS_WIDTH 512
#define CANVAS_HEIGHT 384

enum text_size {
    TEXT_SMALL,
    TEXT_LARGE,
    TEXT_SIZES,
};

struct canvas {
    uint32_t pixels[CANVAS_HEIGHT][CANVAS_WIDTH]; /* XRGB8888 */
    struct typeface *typefaces[TEXT_SIZES];       /* each is opened when it is first used */
};

/* What lies outside the canvas is cut off. */
void canvas_fill(struct canvas *canvas, int x, int y, int width, int height, uint32_t color);

/* Draws one line of UTF-8 on a baseline. With no font at all it draws nothing. */
void canvas_write(struct canvas *canvas, enum text_size size, int x, int y, uint32_t color,
                  const char *text);

/* The same for a paragraph of small text, which is broken into lines between the margins. */
void canvas_write_paragraph(struct canvas *canvas, int margin, int y, uint32_t color,
                            const char *text);

void canvas_close(struct canvas *canvas);
