/*
 * A library to preload. It aborts the program, with a backtrace, if the thread that names itself
 * smafd-audio goes on to allocate, free or take a lock.
 */
#include <dlfcn.h>
#include <execinfo.h>
#include <pthread.h>
#include <semaphore.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/macros.h"

static _Thread_local bool watched __attribute__((tls_model("initial-exec")));

static void check(const char *function)
{
    void *frames[32];

    if (!watched)
        return;
    watched = false;
    fprintf(stderr, "audio-guard: the audio thread called %s\n", function);
    backtrace_symbols_fd(frames, backtrace(frames, ARRAY_SIZE(frames)), STDERR_FILENO);
    abort();
}

/* The assembler's name is the library's, so that the headers' declarations do not matter. */
#define FORBID(type, name, parameters, arguments)                                                  \
    type guarded_##name parameters __asm__(#name);                                                 \
    type guarded_##name parameters                                                                 \
    {                                                                                              \
        static _Atomic(__typeof__(guarded_##name) *) next;                                         \
        check(#name);                                                                              \
        if (!next)                                                                                 \
            next = (__typeof__(guarded_##name) *)dlsym(RTLD_NEXT, #name);                          \
        return next arguments;                                                                     \
    }

/* clang-format off */
FORBID(void *, malloc, (size_t size), (size))
FORBID(void *, calloc, (size_t count, size_t size), (count, size))
FORBID(void *, realloc, (void *old, size_t size), (old, size))
FORBID(void *, aligned_alloc, (size_t alignment, size_t size), (alignment, size))
FORBID(int, posix_memalign, (void **block, size_t alignment, size_t size), (block, alignment, size))
FORBID(int, munmap, (void *block, size_t size), (block, size))
FORBID(int, pthread_mutex_lock, (pthread_mutex_t *lock), (lock))
FORBID(int, pthread_mutex_trylock, (pthread_mutex_t *lock), (lock))
FORBID(int, pthread_rwlock_rdlock, (pthread_rwlock_t *lock), (lock))
FORBID(int, pthread_rwlock_wrlock, (pthread_rwlock_t *lock), (lock))
FORBID(int, pthread_spin_lock, (pthread_spinlock_t *lock), (lock))
FORBID(int, sem_wait, (sem_t *semaphore), (semaphore))
/* clang-format on */

/* dlsym may itself free the message of an earlier failure. That block is left alone. */
void guarded_free(void *block) __asm__("free");
void guarded_free(void *block)
{
    static _Atomic(__typeof__(guarded_free) *) next;
    static atomic_bool looking;

    check("free");
    if (!next && !atomic_exchange(&looking, true))
        next = (__typeof__(guarded_free) *)dlsym(RTLD_NEXT, "free");
    if (next)
        next(block);
}

/* The C library frees memory of its own as a thread ends. */
static void stop_watching(void *value UNUSED)
{
    watched = false;
}

int pthread_setname_np(pthread_t thread, const char *name)
{
    __typeof__(pthread_setname_np) *next = dlsym(RTLD_NEXT, "pthread_setname_np");
    int result = next(thread, name);
    pthread_key_t key;

    if (strcmp(name, "smafd-audio") == 0 && pthread_equal(thread, pthread_self()) &&
        pthread_key_create(&key, stop_watching) == 0 && pthread_setspecific(key, &watched) == 0) {
        fputs("audio-guard: watching\n", stderr);
        watched = true;
    }
    return result;
}
