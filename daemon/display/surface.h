/* The writing side of one shared framebuffer. No reader can make it wait or fault. */
#pragma once

#include "base/protocol/framebuffer-layout.h"

struct surface;

/* A sealed memfd. */
int surface_new_sealed(struct surface **surface);

/* A read-only file in /dev/shm, which replaces one of that name and goes when it is freed. */
int surface_new_named(struct surface **surface, const char *name);

/* NULL is allowed. */
void surface_free(struct surface *surface);

/* A new descriptor for a reader of a sealed surface, or a negative errno. */
int surface_open_for_reader(const struct surface *surface);

/* The picture's offset is filled in here. Only a named surface can fail. */
int surface_publish(struct surface *surface, struct framebuffer_picture picture,
                    const uint32_t *pixels);
