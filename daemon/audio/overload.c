#include "daemon/audio/overload.h"

#include "base/macros.h"
#include "daemon/base/clock.h"

/* The rest of the time is for the device, the sound server and a sudden rise. */
#define MAX_LOAD 0.7f

/* A load is averaged over about this long, which is half of the default queue. */
#define AVERAGE_FRAMES 480

uint64_t overload_cpu_ns(void)
{
    struct timespec used;

    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &used);
    return (uint64_t)used.tv_sec * NS_PER_SECOND + (uint64_t)used.tv_nsec;
}

void overload_measure(float *load, uint64_t *cpu_ns, size_t frames)
{
    uint64_t now_ns = overload_cpu_ns();
    float share = (float)((now_ns - *cpu_ns) * SMAF_RATE) / (float)(frames * NS_PER_SECOND);

    /* One slow block, from a page fault or a virtual machine's host, is no overload by itself. */
    *load += (MIN(share, 1) - *load) * (float)frames / (float)(frames + AVERAGE_FRAMES);
    *cpu_ns = now_ns;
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
        if (inputs[i]->paused || inputs[i]->finished)
            continue;
        load += inputs[i]->load;
        if (!sounding++ || gives_way_first(inputs[i], inputs[*index]))
            *index = i;
    }
    return sounding > 1 && load > MAX_LOAD;
}
