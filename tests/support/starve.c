/*
 * Linked into a smafd with --wrap, this makes one of its requests for memory or a thread fail.
 * $SMAF_STARVE names a file of one int64_t that the test shares: each request counts it down, and
 * the one that takes it to zero fails.
 */
#include <errno.h>
#include <fcntl.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

#include <systemd/sd-event.h>

static _Atomic int64_t *countdown;

__attribute__((constructor)) static void map_countdown(void)
{
    const char *path = getenv("SMAF_STARVE");
    int fd = path ? open(path, O_RDWR | O_CLOEXEC) : -1;

    countdown = mmap(NULL, sizeof(*countdown), PROT_READ | PROT_WRITE, MAP_SHARED, fd, 0);
    if (countdown == MAP_FAILED)
        abort();
    close(fd);
}

static bool fails(void)
{
    if (atomic_fetch_sub(countdown, 1) != 1)
        return false;
    errno = ENOMEM;
    return true;
}

/* NOLINTBEGIN(bugprone-macro-parentheses): the arguments are types and lists */
#define WRAP(type, name, failure, parameters, arguments)                                           \
    type __real_##name parameters;                                                                 \
    type __wrap_##name parameters;                                                                 \
    type __wrap_##name parameters                                                                  \
    {                                                                                              \
        return fails() ? (failure) : __real_##name arguments;                                      \
    }
/* NOLINTEND(bugprone-macro-parentheses) */

/* clang-format off */
WRAP(void *, malloc, NULL, (size_t size), (size))
WRAP(void *, calloc, NULL, (size_t count, size_t size), (count, size))
WRAP(void *, realloc, NULL, (void *old, size_t size), (old, size))
WRAP(void *, reallocarray, NULL, (void *old, size_t count, size_t size), (old, count, size))
WRAP(void *, aligned_alloc, NULL, (size_t alignment, size_t size), (alignment, size))
WRAP(char *, strdup, NULL, (const char *text), (text))
WRAP(int, pthread_create, EAGAIN,
     (pthread_t *thread, const pthread_attr_t *attributes, void *(*run)(void *), void *argument),
     (thread, attributes, run, argument))
WRAP(int, sd_event_add_io, -ENOMEM,
     (sd_event *loop, sd_event_source **source, int fd, uint32_t events,
      sd_event_io_handler_t handler, void *context),
     (loop, source, fd, events, handler, context))
WRAP(int, sd_event_add_time, -ENOMEM,
     (sd_event *loop, sd_event_source **source, clockid_t clock, uint64_t at_us,
      uint64_t accuracy_us, sd_event_time_handler_t handler, void *context),
     (loop, source, clock, at_us, accuracy_us, handler, context))
WRAP(int, sd_event_add_defer, -ENOMEM,
     (sd_event *loop, sd_event_source **source, sd_event_handler_t handler, void *context),
     (loop, source, handler, context))
/* clang-format on */
