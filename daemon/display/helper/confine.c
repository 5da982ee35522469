#include "daemon/display/helper/confine.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "base/error.h"
#include "base/limits.h"

#define OPEN_FILES 64 /* fontconfig holds one for each folder that it is within */

/* The daemon's own descriptors close on exec, but one that it inherited may not. */
static void close_inherited(void)
{
    if (syscall(SYS_close_range, STDERR_FILENO + 1, ~0U, 0) == 0)
        return;
    for (long fd = sysconf(_SC_OPEN_MAX) - 1; fd > STDERR_FILENO; fd--)
        close((int)fd);
}

/* When the service runs out of memory, the kernel is to end this process and not the daemon. */
static void offer_to_oom_killer(void)
{
    FILE *file = fopen("/proc/self/oom_score_adj", "we");

    if (file) {
        fputs("1000", file);
        fclose(file);
    }
}

static int lower_limit(int resource, rlim_t most)
{
    struct rlimit limit;

    if (getrlimit((unsigned)resource, &limit) < 0)
        return -errno;
    limit.rlim_cur = limit.rlim_max = MIN(limit.rlim_cur, most);
    return setrlimit((unsigned)resource, &limit) < 0 ? -errno : 0;
}

static int lower_limits(void)
{
    static const struct {
        int resource;
        rlim_t most;
    } limits[] = {
        {RLIMIT_CORE, 0},
        {RLIMIT_FSIZE, 0},
        {RLIMIT_NPROC, 0},
        {RLIMIT_MEMLOCK, 0},
        {RLIMIT_RTPRIO, 0},
        {RLIMIT_NOFILE, OPEN_FILES},
#if !SANITIZED /* a sanitizer reserves terabytes */
        {RLIMIT_AS, LIMIT_DISPLAY_BYTES},
#endif
    };
    int result = 0;

    for (size_t i = 0; i < ARRAY_SIZE(limits) && result == 0; i++)
        result = lower_limit(limits[i].resource, limits[i].most);
    return result;
}

int confine_process(struct smaf_error *gap, struct smaf_error *error)
{
    close_inherited();
    offer_to_oom_killer();
    if (prctl(PR_SET_PDEATHSIG, SIGKILL) < 0 || prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0) < 0)
        return error_set(error, -errno, "smafd-display cannot give up its privileges: %m");

    int result = confine_files();
    if (result < 0 && result != -ENOSYS && result != -EOPNOTSUPP)
        error_set(gap, result, "smafd-display can read more than fonts: Landlock: %s",
                  strerror(-result));
    result = lower_limits();
    if (result == 0)
        result = confine_calls();
    if (result < 0)
        return error_set(error, result, "smafd-display cannot confine itself: %s",
                         strerror(-result));
    return 0;
}
