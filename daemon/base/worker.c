#include "daemon/base/worker.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <unistd.h>

#include "base/limits.h"
#include "base/macros.h"
#include "daemon/base/threads.h"

/* Beyond this many jobs, a descriptor is not worth a thread. */
#define DISCARD_MAX_RUNNING (2 * LIMIT_CLIENTS)

struct discard {
    struct job job;
    int fd;
};

static void *work(void *argument)
{
    struct job *job = argument;

    pthread_setname_np(pthread_self(), "smafd-worker");
    job->run(job);
    while (write(job->workers->pipe[1], &argument, sizeof(argument)) < 0 && errno == EINTR)
        continue;
    return NULL;
}

static int on_job_finished(sd_event_source *source UNUSED, int fd, uint32_t events UNUSED,
                           void *context)
{
    struct workers *workers = context;
    void *address;

    if (read(fd, &address, sizeof(address)) != sizeof(address))
        return 0;
    struct job *job = address;
    pthread_join(job->thread, NULL);
    workers->running--;
    job->done(job);
    return 0;
}

int workers_init(struct workers *workers, sd_event *loop)
{
    if (pipe2(workers->pipe, O_CLOEXEC) < 0)
        return -errno;
    int result = sd_event_add_io(loop, &workers->source, workers->pipe[0], EPOLLIN, on_job_finished,
                                 workers);
    if (result < 0) {
        close(workers->pipe[0]);
        close(workers->pipe[1]);
        return result;
    }
    return sd_event_source_set_priority(workers->source, SD_EVENT_PRIORITY_IMPORTANT);
}

void workers_close(struct workers *workers)
{
    if (!workers->source)
        return;
    workers->source = sd_event_source_unref(workers->source);
    close(workers->pipe[0]);
    close(workers->pipe[1]);
}

int job_start(struct workers *workers, struct job *job)
{
    if (workers->closed)
        return -ESHUTDOWN;
    job->workers = workers;
    int result = thread_start(&job->thread, work, job);
    workers->running += result == 0;
    return result;
}

static void discard_run(struct job *job)
{
    close(((struct discard *)job)->fd);
}

static void discard_done(struct job *job)
{
    free(job);
}

void workers_discard_fd(struct workers *workers, int fd)
{
    struct discard *discard =
        workers->running < DISCARD_MAX_RUNNING ? malloc(sizeof(*discard)) : NULL;
    if (discard) {
        *discard = (struct discard){{.run = discard_run, .done = discard_done}, fd};
        if (job_start(workers, &discard->job) == 0)
            return; /* NOLINT(clang-analyzer-unix.Malloc): discard_done frees it */
        free(discard);
    }
    close(fd);
}
