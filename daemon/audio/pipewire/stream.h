/* One role's stream. Its functions run on the server's thread, and its cycle on the audio thread.
 */
#pragma once

#include "daemon/audio/device.h"
#include "daemon/audio/pipewire/server.h"

struct role_stream {
    struct device *device;
    enum role role;

    struct pw_stream *stream; /* NULL while there is none */
    struct spa_hook hook;
    char title[DEVICE_TEXT_BYTES];
    char failure[DEVICE_TEXT_BYTES]; /* why it has to be made again; else empty */
    struct pw_loop *loop;
    struct spa_source *changed; /* an event of that loop, signalled on a failure */

    /* The audio thread's. */
    uint64_t cycle_ns;   /* when the last cycle began */
    uint64_t ticks_ns;   /* the same, by the frames that the graph has counted */
    uint64_t quantum_ns; /* how long a cycle is */
    uint64_t next_heard_ns, latency_ns;
};

/* Makes the stream, or brings its title up to date. What goes wrong is left in `failure`. */
void role_stream_open(struct role_stream *stream, struct pw_core *core,
                      const struct device_demand *demand);

/* One that is not open is allowed. */
void role_stream_close(struct role_stream *stream);
