/*
 * What passes between the daemon and smafd-display, its confined helper.
 *
 * The helper starts with a canvas and a socket. The canvas is a file of fixed size that holds a
 * canvas_header, the pixels of one frame, and then the SMAF file. Over the socket the daemon asks
 * for the frame at a position (a uint32_t of ms), and the helper answers with a report.
 *
 * The daemon reads back nothing but pixels and reports, and trusts neither.
 */
#pragma once

#include <limits.h>
#include <stddef.h>
#include <stdint.h>

#include <smaf/base.h>

#define CANVAS_FD 0
#define CHANNEL_FD 1

struct canvas_header {
    uint32_t width, height;
    uint32_t flags; /* for smaf_graphics_new */
    uint32_t file_size;
    char font[NAME_MAX + 1];
};

static inline size_t canvas_pixel_bytes(const struct canvas_header *header)
{
    return sizeof(uint32_t) * header->width * header->height;
}

static inline size_t canvas_file_offset(const struct canvas_header *header)
{
    return sizeof(*header) + canvas_pixel_bytes(header);
}

enum report_kind {
    REPORT_WARNING, /* with a text; only before REPORT_READY */
    REPORT_FAILED,  /* with a text */
    REPORT_READY,   /* the images and the text are decoded */
    REPORT_SAME,    /* the canvas already shows that position */
    REPORT_DRAWN,
};

struct helper_report {
    uint8_t kind; /* enum report_kind */
    struct smaf_error text;
};
