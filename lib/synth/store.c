#include "synth/store.h"

#include <string.h>

/* STORE_PATCHES if there is none. */
static unsigned index_of(const struct store *store, struct patch_address address)
{
    unsigned count = store->added < STORE_PATCHES ? store->added : STORE_PATCHES;
    uint32_t key = patch_address_key(address);

    for (unsigned i = 0; i < count; i++) {
        if (store->keys[i] == key)
            return i;
    }
    return STORE_PATCHES;
}

void store_reset(struct store *store)
{
    memset(store->waves, 0, sizeof(store->waves));
    store->added = 0;
}

void store_add_patch(struct store *store, const struct patch *patch)
{
    unsigned index = index_of(store, patch->address);

    if (index == STORE_PATCHES)
        index = store->added++ % STORE_PATCHES;
    store->keys[index] = patch_address_key(patch->address);
    store->patches[index] = *patch;
}

const struct patch *store_find_patch(const struct store *store, struct patch_address address)
{
    unsigned index = index_of(store, address);

    return index < STORE_PATCHES ? &store->patches[index] : NULL;
}
