/*
 * The shared framebuffer, as docs/framebuffer.md promises it. Fields may be given to the reserved
 * bytes; nothing else changes without a new version.
 */
#pragma once

#include <assert.h>
#include <stdatomic.h>
#include <stdint.h>

#define FRAMEBUFFER_MAGIC "SMAFDFB"
#define FRAMEBUFFER_VERSION 1
#define FRAMEBUFFER_XRGB8888 0x34325258 /* DRM's code, "XR24" */

struct framebuffer_picture {
    uint32_t width, height, stride;
    uint32_t position_ms;
    uint64_t offset; /* of the pixels, from the start of the header */
    uint64_t number;
    uint64_t time_ns;
    uint64_t playback_id;
};

struct framebuffer_slot {
    _Atomic uint32_t sequence; /* odd while the slot or its pixels are being written */
    uint32_t reserved[3];
    struct framebuffer_picture picture;
};

struct framebuffer_header {
    char magic[8];
    uint32_t version;
    uint32_t format;
    uint32_t slot_count;
    _Atomic uint32_t latest; /* the slot of the newest whole frame */
    uint32_t reserved[10];
    struct framebuffer_slot slots[];
};

static_assert(sizeof(struct framebuffer_header) == 64, "the layout is fixed");
static_assert(sizeof(struct framebuffer_slot) == 64, "the layout is fixed");
