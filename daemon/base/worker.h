/*
 * Work that may block, done off the control thread. Each job has a thread of its own, so one that
 * hangs, on a client's descriptor or a device, holds up no other.
 */
#pragma once

#include <pthread.h>
#include <stdbool.h>

#include <systemd/sd-event.h>

struct workers {
    int pipe[2]; /* carries the address of each job that has run */
    sd_event_source *source;
    unsigned running;
    bool closed; /* no job starts any more */
};

/* The first member of a larger structure, to which the functions cast it. */
struct job {
    void (*run)(struct job *job);  /* on the worker */
    void (*done)(struct job *job); /* then on the control thread; it may free or restart the job */
    struct workers *workers;
    pthread_t thread;
};

int workers_init(struct workers *workers, sd_event *loop);
void workers_close(struct workers *workers);

/* On failure neither function is called. */
int job_start(struct workers *workers, struct job *job);

/* Closes a descriptor from a client, which can block: a file on a network, a lingering socket. */
void workers_discard_fd(struct workers *workers, int fd);
