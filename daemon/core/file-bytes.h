/* A file as it was loaded. It never changes, so any thread may hold a reference. */
#pragma once

#include <stdatomic.h>

#include "base/buffer.h"

struct file_bytes {
    atomic_uint references;
    uint8_t *data;
    size_t size;
};

/* Takes the buffer's content, and leaves it empty. NULL, with nothing taken, when out of memory. */
struct file_bytes *file_bytes_new(struct buffer *content);

/* NULL is allowed to both. */
struct file_bytes *file_bytes_ref(struct file_bytes *file);
void file_bytes_unref(struct file_bytes *file);
