/* The chip's memory: the patches and waves that the music has sent. */
#pragma once

#include "model/event.h"

/* More than the 8 KB of a real MA-3 can hold. */
#define STORE_PATCHES 512

struct store {
    const struct wave *waves[WAVE_NUMBERS];
    unsigned added; /* ever, since the reset */
    uint32_t keys[STORE_PATCHES];
    struct patch patches[STORE_PATCHES];
};

void store_reset(struct store *store);

/* Replaces the patch at the same address. When the store is full, the oldest gives way. */
void store_add_patch(struct store *store, const struct patch *patch);

/* NULL if none was sent. */
const struct patch *store_find_patch(const struct store *store, struct patch_address address);
