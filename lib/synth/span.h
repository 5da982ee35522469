/*
 * How the synthesiser cuts up time.
 *
 * A page is 32 ms, counted from the last reset. A row holds one value for each frame of a page. A
 * span is the part of a page that is rendered in one go: events and the caller's blocks end it
 * early. Kernels round a span out to whole cells or milliseconds, and what they write outside it is
 * never used.
 *
 * Nothing that shapes the sound may depend on where a span begins or ends, so that the samples are
 * the same for every size of block.
 */
#pragma once

#include <stdalign.h>

#include "synth/kernels/kernel.h"

#define PAGE_FRAMES (KERNEL_MS_MAX * MS_FRAMES)
#define PAGE_PERIODS KERNEL_PERIODS

/* There is room for a kernel to read and write past either end. */
struct page_row {
    alignas(CELL_BYTES) int16_t storage[CELL_FRAMES + PAGE_FRAMES + MS_FRAMES];
};

struct page_bus {
    alignas(64) float left[PAGE_FRAMES], right[PAGE_FRAMES], centre[PAGE_FRAMES];
};

struct span {
    const struct kernel *kernel;
    uint64_t page;         /* its first frame */
    unsigned from, to;     /* frames within the page */
    unsigned first, cells; /* the cells that hold them */
    unsigned first_ms, ms; /* and the milliseconds */
};

/* Indexed by the frame within the page. */
static inline int16_t *row_frames(struct page_row *row)
{
    return &row->storage[CELL_FRAMES];
}

static inline struct bus bus_of(struct page_bus *page)
{
    return (struct bus){page->left, page->right, page->centre};
}

/* The period that a frame is in. Both count from the start of a page, or of time. */
static inline unsigned period_of(unsigned frame)
{
    return frame / MS_FRAMES * 2 + (frame % MS_FRAMES >= LONG_PERIOD_FRAMES);
}

static inline unsigned period_start(unsigned period)
{
    return period / 2 * MS_FRAMES + period % 2 * LONG_PERIOD_FRAMES;
}

static inline unsigned cells_for(unsigned frames)
{
    return (frames + CELL_FRAMES - 1) / CELL_FRAMES;
}

static inline unsigned ms_for(unsigned frames)
{
    return (frames + MS_FRAMES - 1) / MS_FRAMES;
}

/* The span from the frame `now`, for `frames` or to the end of the page. */
static inline struct span span_of(const struct kernel *kernel, uint64_t now, size_t frames)
{
    unsigned from = (unsigned)(now % PAGE_FRAMES);
    unsigned to = frames < PAGE_FRAMES - from ? from + (unsigned)frames : PAGE_FRAMES;
    unsigned first = from / CELL_FRAMES;
    unsigned first_ms = from / MS_FRAMES;

    return (struct span){kernel,   now - from,           from, to, first, cells_for(to) - first,
                         first_ms, ms_for(to) - first_ms};
}
