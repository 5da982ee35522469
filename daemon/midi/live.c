#include "daemon/midi/live.h"

#include <errno.h>
#include <stdlib.h>

#include <alsa/asoundlib.h>
#include <smaf/synth.h>

#include "base/macros.h"
#include "daemon/base/ring.h"
#include "daemon/midi/timing.h"

#define QUEUED_EVENTS 4096

/* So that a flood delays other events, and not the sound. */
#define EVENTS_PER_BLOCK 128
#define BYTES_PER_BLOCK 4096 /* after which no more are taken */

/* A note that has waited longer for the device is of no more use to anyone. */
#define STALE_NS (3 * NS_PER_SECOND)

struct arrival {
    uint64_t at_ns;
    struct live_message message;
};

struct live {
    struct audio_source source;
    struct smaf_synth *synth;             /* the control thread's record of it */
    _Atomic(struct smaf_synth *) resting; /* NULL while the audio thread is using it */
    atomic_bool awake;
    _Atomic uint64_t awake_until_ns;
    atomic_uint voices, latency_us;

    /* The audio thread's. */
    struct timing timing;

    struct ring arrivals;
    /* Memory on its way back. A message gives one block at most, so this never fills. */
    struct ring spent;
    struct arrival arrival_storage[QUEUED_EVENTS];
    void *spent_storage[2 * QUEUED_EVENTS];
};

static void play(struct live *live, struct smaf_synth *synth, const struct live_message *message,
                 size_t frame, bool audible)
{
    if (message->exclusive) {
        smaf_synth_send(synth, frame, message->exclusive, message->size, NULL);
        ring_push(&live->spent, &message->exclusive, 0);
    } else if (audible || (message->bytes[0] & 0xF0) != MIDI_CMD_NOTE_ON) {
        smaf_synth_send(synth, frame, message->bytes, message->size, NULL);
    }
}

static void play_block(struct live *live, struct smaf_synth *synth, float *samples,
                       const struct audio_block *block, uint64_t now_ns)
{
    const struct arrival *next;
    size_t bytes = 0;

    for (unsigned i = 0;
         i < EVENTS_PER_BLOCK && bytes < BYTES_PER_BLOCK && (next = ring_peek(&live->arrivals));
         i++) {
        bool stale = next->at_ns + STALE_NS < now_ns;
        size_t frame = stale ? 0 : timing_place(&live->timing, block, next->at_ns);
        if (frame == block->frames)
            break;
        bytes += next->message.size;
        play(live, synth, &next->message, frame, !stale);
        ring_pop(&live->arrivals);
    }
    smaf_synth_render(synth, samples, block->frames);
}

/* With the fence in live_send: an event is either seen after this, or wakes the source again. */
static void announce_sleep(struct live *live)
{
    live->awake = false;
    atomic_thread_fence(memory_order_seq_cst);
}

static void clear_meters(struct live *live)
{
    live->timing = (struct timing){0};
    live->voices = live->latency_us = 0;
}

static bool fall_asleep(struct live *live, uint64_t now_ns)
{
    if (live->voices > 0 || now_ns < live->awake_until_ns || ring_peek(&live->arrivals))
        return false;
    announce_sleep(live);
    if (ring_peek(&live->arrivals)) {
        live->awake = true;
        return false;
    }
    clear_meters(live);
    return true;
}

static bool render(void *context, float *samples, const struct audio_block *block)
{
    struct live *live = context;
    uint64_t now_ns = clock_now_ns();

    if (fall_asleep(live, now_ns))
        return false;
    timing_follow(&live->timing, block, now_ns);
    live->latency_us = (unsigned)(live->timing.latency_ns / NS_PER_US);

    struct smaf_synth *synth = atomic_exchange(&live->resting, NULL);
    play_block(live, synth, samples, block, now_ns);
    live->voices = smaf_synth_voices(synth);
    live->resting = synth;
    return true;
}

/* With no device the notes are lost, but programs, controllers, voices and waves are kept. */
static void skip(void *context)
{
    struct live *live = context;
    struct smaf_synth *synth = atomic_exchange(&live->resting, NULL);
    struct arrival arrival;
    float unheard[2 * AUDIO_BLOCK_FRAMES];

    announce_sleep(live);
    for (unsigned i = 0; i < QUEUED_EVENTS && ring_take(&live->arrivals, &arrival); i++)
        play(live, synth, &arrival.message, 0, false);
    smaf_synth_silence(synth);
    while (smaf_synth_voices(synth) > 0)
        smaf_synth_render(synth, unheard, AUDIO_BLOCK_FRAMES);
    clear_meters(live);
    live->resting = synth;
}

static unsigned count_voices(void *context)
{
    return ((struct live *)context)->voices;
}

static void free_spent(struct live *live)
{
    void *spent;
    while (ring_take(&live->spent, &spent))
        free(spent);
}

int live_send(struct live *live, struct live_message message, uint64_t arrived_ns)
{
    free_spent(live);
    if (!ring_push(&live->arrivals, &(struct arrival){arrived_ns, message}, 0))
        return -EAGAIN;
    atomic_thread_fence(memory_order_seq_cst);
    return !atomic_exchange(&live->awake, true);
}

void live_stay_awake(struct live *live, uint64_t until_ns)
{
    live->awake_until_ns = until_ns;
}

int live_rebuild(struct live *live, const struct live_config *config)
{
    struct smaf_synth *synth;
    if (smaf_synth_new(&synth, SMAF_RATE) < 0)
        return -ENOMEM;
    smaf_synth_set_chip(synth, config->model, config->fm_voices);
    smaf_synth_set_bank(synth, config->bank);

    /* The audio thread has it for one block at a time, and waits for nothing meanwhile. */
    struct smaf_synth *expected = live->synth;
    while (!atomic_compare_exchange_strong(&live->resting, &expected, synth)) {
        expected = live->synth;
        nanosleep(&(struct timespec){.tv_nsec = 100 * NS_PER_US}, NULL);
    }
    smaf_synth_free(live->synth);
    live->synth = synth;
    return 0;
}

struct live *live_new(const struct live_config *config)
{
    struct live *live = calloc(1, sizeof(*live));

    if (!live || live_rebuild(live, config) < 0) {
        free(live);
        return NULL;
    }
    live->source = (struct audio_source){render, skip, count_voices, live};
    ring_init(&live->arrivals, live->arrival_storage, sizeof(struct arrival), QUEUED_EVENTS);
    ring_init(&live->spent, live->spent_storage, sizeof(void *), ARRAY_SIZE(live->spent_storage));
    return live;
}

void live_free(struct live *live)
{
    struct arrival arrival;

    if (!live)
        return;
    smaf_synth_free(live->synth);
    while (ring_take(&live->arrivals, &arrival))
        free(arrival.message.exclusive);
    free_spent(live);
    free(live);
}

const struct audio_source *live_source(const struct live *live)
{
    return &live->source;
}

struct live_meters live_read_meters(const struct live *live)
{
    return (struct live_meters){.voices = live->voices, .latency_us = live->latency_us};
}

bool live_is_awake(const struct live *live)
{
    return live->awake;
}
