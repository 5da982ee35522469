/* A connection to a PipeWire server, with the thread that speaks to it. */
#pragma once

#include <stdatomic.h>

#include <pipewire/pipewire.h>
#include <smaf/base.h>

struct pipewire_server {
    struct pw_thread_loop *thread;
    struct pw_loop *loop;      /* that thread's */
    struct pw_loop *data_loop; /* runs the graph's cycle, on whichever thread enters it */
    struct pw_context *context;
    struct pw_core *core;
    struct pw_registry *registry;
    struct spa_hook core_hook, registry_hook;
    bool answered;
    struct pw_array sink_ids;

    /* Any thread may read these. */
    atomic_bool has_sink;
    atomic_int error; /* a negative errno once the connection is lost */
};

/* Connects, and waits until the server has listed its sinks. Close it whatever the result. */
int pipewire_server_open(struct pipewire_server *server, struct smaf_error *error);

/* No thread may be in the data loop. */
void pipewire_server_close(struct pipewire_server *server);
