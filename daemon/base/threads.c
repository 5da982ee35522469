#include "daemon/base/threads.h"

#include <semaphore.h>
#include <unistd.h>

#include "base/limits.h"

#define STACK_BYTES (512 * KIB)

/* On the starter's stack, until `running` is posted. */
struct launch {
    void *(*run)(void *);
    void *argument;
    pid_t *id;
    sem_t running;
};

int thread_start(pthread_t *thread, void *(*run)(void *), void *argument)
{
    pthread_attr_t attributes;
    int result = pthread_attr_init(&attributes);
    if (result != 0)
        return -result;
    pthread_attr_setstacksize(&attributes, STACK_BYTES);
    result = pthread_create(thread, &attributes, run, argument);
    pthread_attr_destroy(&attributes);
    return -result;
}

static void *announce_and_run(void *context)
{
    struct launch *launch = context;
    void *(*run)(void *) = launch->run;
    void *argument = launch->argument;

    *launch->id = gettid();
    sem_post(&launch->running);
    return run(argument);
}

int thread_start_with_id(pthread_t *thread, pid_t *id, void *(*run)(void *), void *argument)
{
    struct launch launch = {.run = run, .argument = argument, .id = id};

    sem_init(&launch.running, 0, 0);
    int result = thread_start(thread, announce_and_run, &launch);
    while (result == 0 && sem_wait(&launch.running) < 0)
        continue;
    sem_destroy(&launch.running);
    return result;
}
