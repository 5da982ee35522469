#include "daemon/audio/overload.h"

#include "base/macros.h"
#include "daemon/base/clock.h"

/* The rest of the time is for the device, the sound server and a sudden rise. */
#define MAX_LOAD 0.7f

/* The rest of a cycle is for the highest role, and for a block that costs more than expected. */
#define MAX_CYCLE_LOAD 0.5f

/* A load is averaged over about this long, which is half of the default queue. */
#define AVERAGE_FRAMES 480

uint64_t overload_cpu_ns(void)
{
    struct timespec used;

    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &used);
    return (uint64_t)used.tv_sec * NS_PER_SECOND + (uint64_t)used.tv_nsec;
}

static void average(float *load, float share, size_t frames)
{
    *load += (share - *load) * (float)frames / (float)(frames + AVERAGE_FRAMES);
}

uint64_t overload_measure(float *load, uint64_t *cpu_ns, size_t frames)
{
    uint64_t used_ns = overload_cpu_ns() - *cpu_ns;
    float share = (float)(used_ns * SMAF_RATE) / (float)(frames * NS_PER_SECOND);

    /* One slow block, from a page fault or a virtual machine's host, is no overload by itself. */
    average(load, MIN(share, 1), frames);
    *cpu_ns += used_ns;
    return used_ns;
}

bool overload_is_near(uint64_t span_ns, uint64_t used_ns, float load, size_t frames)
{
    float block_ns = (float)(frames * NS_PER_SECOND) / SMAF_RATE;
    return (float)used_ns + load * block_ns > MAX_CYCLE_LOAD * (float)span_ns;
}

void overload_note_wait(float *load, size_t frames)
{
    average(load, MAX_CYCLE_LOAD, frames);
}

static bool sounds(const struct mixer_input *input)
{
    return !input->paused && !input->finished;
}

bool overload_is_outranked(struct mixer_input *const *inputs, size_t count,
                           const struct mixer_input *input)
{
    for (size_t i = 0; i < count; i++) {
        if (sounds(inputs[i]) && inputs[i]->controls.priority > input->controls.priority)
            return true;
    }
    return false;
}

static bool gives_way_first(const struct mixer_input *input, const struct mixer_input *other)
{
    int priority = input->controls.priority;
    int other_priority = other->controls.priority;

    return priority == other_priority ? input->load >= other->load : priority < other_priority;
}

bool overload_choose(struct mixer_input *const *inputs, size_t count, float other_load,
                     size_t *index)
{
    float load = other_load;
    size_t sounding = 0;

    for (size_t i = 0; i < count; i++) {
        if (!sounds(inputs[i]))
            continue;
        load += inputs[i]->load;
        if (!sounding++ || gives_way_first(inputs[i], inputs[*index]))
            *index = i;
    }
    return sounding > 1 && load > MAX_LOAD;
}
