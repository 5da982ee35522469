/*
 * Finds out how much sound a PCM needs queued. Real-time safe.
 *
 * A sound card takes a period at a time, and needs two. A sound server's plugin accepts any period,
 * but takes sound in steps of its own, which can change; if less than a step is queued it takes
 * nothing, or leaves a gap. So a server starts with a trial: a generous queue, kept while the steps
 * are measured. After that it gets two steps. Running dry starts another trial.
 */
#pragma once

#include <stdbool.h>
#include <stdint.h>

struct queue {
    uint64_t most_ns;
    uint64_t step_ns;  /* the most that the device takes at a time */
    bool measures;     /* else the step is the period */
    bool moving;       /* the position has moved since the device was started */
    uint64_t trial_ns; /* the queue during a trial, or 0 */

    /* How far the position has fallen behind the clock, in a short span of time. */
    uint64_t span_ns;
    int64_t lag_ns, least_lag_ns, most_lag_ns;

    /* The largest step of late, to which a step that was measured larger comes down. */
    uint64_t recent_step_ns, recent_ns;
};

void queue_init(struct queue *queue, uint64_t period_ns, uint64_t buffer_ns, bool measures);

/* The nearest queue to `wanted_ns` that suits the device. */
uint64_t queue_fit(const struct queue *queue, uint64_t wanted_ns);

/*
 * Takes a reading: in `elapsed_ns` the device consumed `consumed_ns` of sound, from a queue of
 * `queue_ns`. True if it must have run dry, though it has not said so.
 */
bool queue_observe(struct queue *queue, uint64_t elapsed_ns, uint64_t consumed_ns,
                   uint64_t queue_ns);

/* The device ran dry with this queue, and starts afresh. */
void queue_note_xrun(struct queue *queue, uint64_t queue_ns);

/* The longest time that may pass before the next reading. */
uint64_t queue_reading_interval_ns(const struct queue *queue);
