/*
 * Copies the synthesiser's state while the host may be running it. The audio thread must not wait,
 * so it makes the copy itself, between two blocks. Only if it does not come does the caller do so.
 */
#pragma once

#include <pthread.h>
#include <stdatomic.h>

#include "base/buffer.h"
#include "plugins/lv2/panel.h"

/* A synthesiser, a panel and zeros are a valid start. */
struct snapshot {
    const struct smaf_synth *synth;
    const struct panel *panel;

    atomic_bool in_use;     /* the synthesiser, by either side */
    atomic_bool is_running; /* the host has run it since it was activated */
    _Atomic pthread_t audio_thread;
    atomic_int request;

    struct buffer state;
    size_t needed;
    uint8_t positions[KNOBS];
};

/* Around each block; real-time safe. If the first returns false, leave the synthesiser alone. */
bool snapshot_begin_block(struct snapshot *snapshot);
void snapshot_end_block(struct snapshot *snapshot);

/* Fills `state`, which the caller frees, and `positions`. False when out of memory. */
bool snapshot_take(struct snapshot *snapshot);
