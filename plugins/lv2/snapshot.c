#include "plugins/lv2/snapshot.h"

#include <string.h>
#include <time.h>

/* Longer than any block. */
#define PATIENCE_MS 500
#define FIRST_GUESS_BYTES (256 << 10)

enum request_stage {
    REQUEST_NONE,
    REQUEST_MADE,
    REQUEST_TAKEN,
};

static void copy(struct snapshot *snapshot)
{
    snapshot->needed = smaf_synth_save(snapshot->synth, snapshot->state.data, snapshot->state.size);
    memcpy(snapshot->positions, snapshot->panel->positions, KNOBS);
}

static bool take_request(struct snapshot *snapshot)
{
    return atomic_compare_exchange_strong(&snapshot->request, &(int){REQUEST_MADE}, REQUEST_TAKEN);
}

bool snapshot_begin_block(struct snapshot *snapshot)
{
    snapshot->audio_thread = pthread_self();
    snapshot->is_running = true;
    return !atomic_exchange(&snapshot->in_use, true);
}

void snapshot_end_block(struct snapshot *snapshot)
{
    if (take_request(snapshot)) {
        copy(snapshot);
        snapshot->request = REQUEST_NONE;
    }
    snapshot->in_use = false;
}

static void sleep_1_ms(void)
{
    nanosleep(&(struct timespec){.tv_nsec = 1000000}, NULL);
}

static void have_copied(struct snapshot *snapshot)
{
    bool may_come = snapshot->is_running && !pthread_equal(snapshot->audio_thread, pthread_self());

    snapshot->request = REQUEST_MADE;
    for (int ms = 0; may_come && ms < PATIENCE_MS && snapshot->request == REQUEST_MADE; ms++)
        sleep_1_ms();
    if (take_request(snapshot)) {
        while (atomic_exchange(&snapshot->in_use, true))
            sleep_1_ms();
        copy(snapshot);
        snapshot->in_use = false;
        snapshot->request = REQUEST_NONE;
    }
    while (snapshot->request != REQUEST_NONE)
        sleep_1_ms();
}

bool snapshot_take(struct snapshot *snapshot)
{
    struct buffer *state = &snapshot->state;

    for (snapshot->needed = FIRST_GUESS_BYTES; snapshot->needed > state->size;) {
        if (!buffer_extend(state, snapshot->needed - state->size))
            return false;
        /* So that the audio thread meets no page fault. */
        memset(state->data, 0, state->size);
        have_copied(snapshot);
    }
    state->size = snapshot->needed;
    return true;
}
