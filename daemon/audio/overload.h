/*
 * Which sound gives way when the audio thread nears its deadline. The measure is the thread's own
 * processor time: ending a sound would not help a thread that is only kept waiting. Real-time safe.
 */
#pragma once

#include "daemon/audio/mixer-input.h"

uint64_t overload_cpu_ns(void);

/*
 * Adds to a sound's load the time since `*cpu_ns`, in which it made `frames`, and moves that on.
 * Returns that time.
 */
uint64_t overload_measure(float *load, uint64_t *cpu_ns, size_t frames);

/* Whether a block at this load would bring a cycle of `span_ns` too near its deadline. */
bool overload_is_near(uint64_t span_ns, uint64_t used_ns, float load, size_t frames);

/* Counts a block that an input had to sit out as a heavy one, so that it cannot wait for ever. */
void overload_note_wait(float *load, size_t frames);

/* Whether one of a higher priority sounds. */
bool overload_is_outranked(struct mixer_input *const *inputs, size_t count,
                           const struct mixer_input *input);

/*
 * True if the inputs and `other_load` are together too much, with the one to end: the heaviest of
 * the lowest priority. The last one that sounds never gives way.
 */
bool overload_choose(struct mixer_input *const *inputs, size_t count, float other_load,
                     size_t *index);
