/*
 * Sums the inputs and the live source, of all roles together or of each apart. An input that has
 * finished is kept until the device has consumed it, so that its end can say whether it was heard.
 * The mixer belongs to the audio thread, and is real-time safe.
 */
#pragma once

#include "base/limits.h"
#include "daemon/audio/mixer-input.h"

/* A set of roles is the sum of their bits. */
#define ROLE_BIT(role) (1u << (role))
#define ALL_ROLES (ROLE_BIT(ROLE_COUNT) - 1)

struct mixer {
    struct outbox outbox;
    struct mixer_input *inputs[LIMIT_MIXER_INPUTS]; /* the oldest first */
    size_t input_count;

    const struct audio_source *source; /* NULL again once it has ended */
    _Atomic float source_gain;         /* the control thread stores it */
    float source_level;                /* on its way there */
    float source_load;

    uint64_t cycle_ns;      /* when the device began to take its latest sound */
    uint64_t cycle_span_ns; /* how long that sound may take to mix */
    uint64_t cycle_used_ns; /* the CPU time that it has taken so far */

    _Atomic uint64_t consumed_ns[ROLE_COUNT]; /* when the device last took each role's sound */

    /* For the audio thread to take and clear. */
    unsigned consumed_roles;
    uint64_t mixing_ns;

    float mix[2 * AUDIO_BLOCK_FRAMES];
    float input_samples[2 * AUDIO_BLOCK_FRAMES];
    float source_samples[2 * AUDIO_BLOCK_FRAMES];
};

void mixer_add_input(struct mixer *mixer, struct mixer_input *input);
void mixer_set_source(struct mixer *mixer, const struct audio_source *source);

/*
 * Acts on the inputs' controls between blocks. `heard_ns` is when the next frame would be heard.
 * Unless these roles are `audible`, a pause or a stop waits for no fade and for no device.
 */
void mixer_steer(struct mixer *mixer, unsigned roles, uint64_t heard_ns, bool audible);

/*
 * The blocks that follow must all be mixed within `span_ns`, or with 0 at leisure. Calls with the
 * same `start_ns` are for one cycle, whose streams share the longest span.
 */
void mixer_begin_cycle(struct mixer *mixer, uint64_t start_ns, uint64_t span_ns);

/* Fills `mix` with a block. Returns how much of it there was any sound for; the rest is silence. */
size_t mixer_render(struct mixer *mixer, unsigned roles, const struct audio_block *block);

/* The device has consumed sound of these roles: all that was mixed but the last `queued_ns`. */
void mixer_confirm(struct mixer *mixer, unsigned roles, uint64_t queued_ns);

/* The device has gone, and with it what it had not consumed. */
void mixer_lose_queue(struct mixer *mixer);

/* The roles that have sound for the device to consume. */
unsigned mixer_busy_roles(const struct mixer *mixer);

/* Whether the end of some input is still on its way through the device. */
bool mixer_is_draining(const struct mixer *mixer);

unsigned mixer_active_voices(const struct mixer *mixer);
