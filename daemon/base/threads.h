/* Starts the daemon's threads, with stacks that are small, since they may be locked in memory. */
#pragma once

#include <pthread.h>
#include <sys/types.h>

int thread_start(pthread_t *thread, void *(*run)(void *), void *argument);

/* The same, and waits to learn the kernel's id of the thread, for its scheduling. */
int thread_start_with_id(pthread_t *thread, pid_t *id, void *(*run)(void *), void *argument);
