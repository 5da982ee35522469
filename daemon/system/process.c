#include "daemon/system/process.h"

#include <malloc.h>
#include <signal.h>
#include <sys/resource.h>

#include "base/limits.h"
#include "base/macros.h"

void process_prepare(void)
{
    struct rlimit files;

    /* The usual soft limit is for select(), and is below the limit on clients. */
    if (getrlimit(RLIMIT_NOFILE, &files) == 0) {
        files.rlim_cur = MAX(files.rlim_cur, MIN(files.rlim_max, 8 * (rlim_t)LIMIT_CLIENTS));
        setrlimit(RLIMIT_NOFILE, &files);
    }
#ifdef __GLIBC__
    /* Workers come and go, and would each leave an arena that is never trimmed. */
    mallopt(M_ARENA_MAX, 1);
    /* Left to itself this grows, and large blocks that are freed then stay in the process. */
    mallopt(M_MMAP_THRESHOLD, 256 * KIB);
#endif
}

/* Each thread inherits the mask. */
int process_watch_signals(sd_event *loop, sd_event_signal_handler_t handler, void *context)
{
    static const int signals[] = {SIGTERM, SIGINT, SIGHUP};
    sigset_t set;
    int result = 0;

    signal(SIGPIPE, SIG_IGN);
    sigemptyset(&set);
    for (size_t i = 0; i < ARRAY_SIZE(signals) && result >= 0; i++) {
        sigaddset(&set, signals[i]);
        pthread_sigmask(SIG_BLOCK, &set, NULL);
        result = sd_event_add_signal(loop, NULL, signals[i], handler, context);
    }
    return result;
}
