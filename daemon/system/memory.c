#include "daemon/system/memory.h"

#include <malloc.h>
#include <sys/mman.h>
#include <sys/resource.h>

#define QUIET_MS 200

/* Asking is the only sure way: a capability may belong to a namespace in which it does nothing. */
static bool may_lock_any_amount(void)
{
    struct rlimit limit;

    if (getrlimit(RLIMIT_MEMLOCK, &limit) < 0)
        return false;
    limit.rlim_cur = limit.rlim_max;
    if (setrlimit(RLIMIT_MEMLOCK, &limit) < 0)
        return false;
    if (limit.rlim_max == RLIM_INFINITY)
        return true;

    size_t size = (size_t)limit.rlim_max + 1;
    void *probe = mmap(NULL, size, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (probe == MAP_FAILED)
        return false;
    bool allowed = mlock2(probe, size, MLOCK_ONFAULT) == 0;
    munmap(probe, size);
    return allowed;
}

static bool trim_and_lock(void)
{
#ifdef __GLIBC__
    /* Locked pages cannot be given back. */
    munlockall();
    malloc_trim(0);
#endif
    /* Under a limit, locking what is yet to come would make allocations fail at that limit. */
    return mlockall(MCL_CURRENT | MCL_ONFAULT | (may_lock_any_amount() ? MCL_FUTURE : 0)) == 0;
}

static void on_quiet(void *context)
{
    ((struct memory_keeper *)context)->locked = trim_and_lock();
}

static void on_memory_freed(void *context)
{
    timer_set_after(&((struct memory_keeper *)context)->quiet, QUIET_MS);
}

static void describe(void *context, struct status *status)
{
    status_flag(status, "memory_locked", ((const struct memory_keeper *)context)->locked);
}

int memory_keeper_init(struct memory_keeper *keeper, struct core *core)
{
    int result = timer_init(&keeper->quiet, core->loop, on_quiet, keeper);
    if (result < 0)
        return result;

    keeper->core = core;
    keeper->observer =
        (struct observer){.context = keeper, .memory_freed = on_memory_freed, .describe = describe};
    observers_add(&core->observers, &keeper->observer);
    keeper->locked = trim_and_lock();
    return 0;
}

void memory_keeper_close(struct memory_keeper *keeper)
{
    if (!keeper->core)
        return;
    observers_remove(&keeper->core->observers, &keeper->observer);
    timer_close(&keeper->quiet);
}
