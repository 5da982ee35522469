#include "daemon/audio/alsa/queue.h"

#include "base/macros.h"
#include "daemon/base/clock.h"

/* Two quanta of 2048 frames, the longest that PipeWire uses unless it is told otherwise. */
#define TRIAL_NS (100 * NS_PER_MS)

/* Readings this far apart miss as much of each step. */
#define TRIAL_INTERVAL_NS (2 * NS_PER_MS)

/* Longer than any step, and too short for two clocks to drift apart. */
#define SPAN_NS (250 * NS_PER_MS)

#define RECENT_NS (10 * NS_PER_SECOND)

static void begin_span(struct queue *queue)
{
    queue->span_ns = 0;
    queue->lag_ns = queue->least_lag_ns = queue->most_lag_ns = 0;
}

void queue_init(struct queue *queue, uint64_t period_ns, uint64_t buffer_ns, bool measures)
{
    /* The rest of the buffer is for a new sound's first frames. */
    *queue = (struct queue){.most_ns = buffer_ns - buffer_ns / 8,
                            .step_ns = period_ns,
                            .measures = measures,
                            .trial_ns = measures ? TRIAL_NS : 0};
}

uint64_t queue_fit(const struct queue *queue, uint64_t wanted_ns)
{
    /* One step is being played while another waits. */
    uint64_t needed_ns = MAX(2 * queue->step_ns, queue->trial_ns);
    return MIN(MAX(wanted_ns, needed_ns), queue->most_ns);
}

void queue_note_xrun(struct queue *queue, uint64_t queue_ns)
{
    if (queue->measures)
        queue->trial_ns = MIN(MAX(TRIAL_NS, 2 * queue_ns), queue->most_ns);
    queue->moving = false;
    begin_span(queue);
}

/* In whole milliseconds, so that the live input's latency does not change with every reading. */
static uint64_t step_in_span(const struct queue *queue)
{
    uint64_t seen_ns = (uint64_t)(queue->most_lag_ns - queue->least_lag_ns) + TRIAL_INTERVAL_NS;
    return (seen_ns + NS_PER_MS - 1) / NS_PER_MS * NS_PER_MS;
}

static void end_span(struct queue *queue)
{
    queue->recent_step_ns = MAX(queue->recent_step_ns, step_in_span(queue));
    queue->recent_ns += queue->span_ns;
    if (queue->trial_ns || queue->recent_ns >= RECENT_NS) {
        if (queue->trial_ns || queue->recent_step_ns < queue->step_ns - queue->step_ns / 4)
            queue->step_ns = queue->recent_step_ns;
        queue->trial_ns = queue->recent_step_ns = queue->recent_ns = 0;
    }
    begin_span(queue);
}

bool queue_observe(struct queue *queue, uint64_t elapsed_ns, uint64_t consumed_ns,
                   uint64_t queue_ns)
{
    if (!queue->measures)
        return false;
    if (!queue->moving && consumed_ns) {
        queue->moving = true;
        begin_span(queue);
        return false;
    }
    queue->span_ns += elapsed_ns;
    queue->lag_ns += (int64_t)elapsed_ns - (int64_t)consumed_ns;
    queue->least_lag_ns = MIN(queue->least_lag_ns, queue->lag_ns);
    queue->most_lag_ns = MAX(queue->most_lag_ns, queue->lag_ns);

    if ((uint64_t)(queue->lag_ns - queue->least_lag_ns) > queue_ns) {
        /* One that has yet to start may want more as well, but it has left no gap. */
        bool ran_dry = queue->moving;
        queue_note_xrun(queue, queue_ns);
        return ran_dry;
    }
    if (queue->moving && !queue->trial_ns)
        queue->step_ns = MAX(queue->step_ns, step_in_span(queue));
    if (consumed_ns && queue->span_ns >= SPAN_NS)
        end_span(queue);
    return false;
}

uint64_t queue_reading_interval_ns(const struct queue *queue)
{
    return queue->trial_ns ? TRIAL_INTERVAL_NS : NS_PER_SECOND;
}
