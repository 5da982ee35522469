/* The UNIX socket: its clients, their requests, and the events that they are sent. */
#pragma once

#include "common/refusal.h"
#include "daemon/core/core.h"
#include "daemon/socket/listener.h"

/* What `framebuffer` asks of the display. */
struct viewer_source {
    /* Makes two descriptors for the caller to send and close. Returns 0, or -1 and a refusal. */
    int (*add_viewer)(void *context, int descriptors[2], struct refusal *refusal);
    void *context;
};

struct server {
    struct core *core;
    struct observer observer;
    struct listener listener;
    struct connection *connections;
    enum profile told_profile;    /* the last that subscribers heard of */
    struct viewer_source viewers; /* set it before the event loop runs */
};

/* A NULL path means the default. A failure is logged. Call server_close whatever the result. */
int server_open(struct server *server, struct core *core, const char *path);

/* Takes no more clients, and gives up the files that are on their way. A zeroed one is allowed. */
void server_stop(struct server *server);

/* After core_join. A zeroed server is allowed. */
void server_close(struct server *server);
