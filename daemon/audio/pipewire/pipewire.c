/*
 * Three threads meet here. The control thread says which roles sound. The server's thread makes and
 * ends their streams. The audio thread runs PipeWire's data loop, which the server's thread waits
 * for whenever it changes a stream; so streams exist only while the audio thread is in that loop.
 */
#include "daemon/audio/pipewire/pipewire.h"

#include <errno.h>
#include <pthread.h>
#include <stdlib.h>
#include <sys/eventfd.h>

#include "base/error.h"
#include "base/macros.h"
#include "daemon/audio/pipewire/stream.h"
#include "daemon/base/clock.h"

/* Long enough for the next of a run of short sounds; a phone ducks other programs meanwhile. */
#define LINGER_NS (500 * NS_PER_MS)
#define RETRY_NS (100 * NS_PER_MS)

/* The audio thread looks at its requests this often even if the graph stands still. */
#define PATIENCE_MS 100

enum phase {
    PHASE_NEW,
    PHASE_RUNNING, /* the audio thread is in the data loop */
    PHASE_ENDING,  /* it wants to leave */
    PHASE_ENDED,   /* the streams are gone, so it may */
};

struct pipewire_device {
    struct device device;
    struct pipewire_server server;
    _Atomic enum phase phase;
    struct spa_source *changed, *timer; /* in the server's loop */
    struct spa_source wake;             /* in the data loop */

    pthread_mutex_t lock; /* of the next two; the audio thread never takes it */
    struct device_demand demand;
    char failures[ROLE_COUNT][DEVICE_TEXT_BYTES];

    struct role_stream streams[ROLE_COUNT];
    uint64_t close_ns[ROLE_COUNT]; /* when a stream that is unwanted, or has failed, ends */
};

static void note_failure(struct pipewire_device *pipewire, const struct role_stream *stream)
{
    pthread_mutex_lock(&pipewire->lock);
    memcpy(pipewire->failures[stream->role], stream->failure, DEVICE_TEXT_BYTES);
    pthread_mutex_unlock(&pipewire->lock);
}

/* Returns when it must next be looked at. */
static uint64_t update_stream(struct pipewire_device *pipewire, struct role_stream *stream,
                              const struct device_demand *demand, uint64_t now_ns)
{
    uint64_t *close_ns = &pipewire->close_ns[stream->role];
    bool wanted = demand->roles & ROLE_BIT(stream->role);

    if (*close_ns && *close_ns <= now_ns && (stream->failure[0] || !wanted)) {
        note_failure(pipewire, stream);
        role_stream_close(stream);
    }
    if (wanted && !stream->failure[0])
        role_stream_open(stream, pipewire->server.core, demand);

    if (!stream->failure[0] && (wanted || !stream->stream))
        *close_ns = 0;
    else if (*close_ns <= now_ns)
        *close_ns = now_ns + (stream->failure[0] ? RETRY_NS : LINGER_NS);
    return *close_ns ? *close_ns : DEVICE_NEVER;
}

static void update_streams(void *context, uint64_t count UNUSED)
{
    struct pipewire_device *pipewire = context;
    enum phase phase = pipewire->phase;
    uint64_t due_ns = DEVICE_NEVER;

    if (phase == PHASE_ENDING) {
        for (size_t role = 0; role < ROLE_COUNT; role++)
            role_stream_close(&pipewire->streams[role]);
        pipewire->phase = PHASE_ENDED;
        eventfd_write(pipewire->device.wake_fd, 1);
    }
    if (phase != PHASE_RUNNING)
        return;

    pthread_mutex_lock(&pipewire->lock);
    struct device_demand demand = pipewire->demand;
    pthread_mutex_unlock(&pipewire->lock);
    for (size_t role = 0; role < ROLE_COUNT; role++) {
        uint64_t next_ns =
            update_stream(pipewire, &pipewire->streams[role], &demand, clock_now_ns());
        due_ns = MIN(due_ns, next_ns);
    }
    struct timespec due = clock_timespec(due_ns == DEVICE_NEVER ? 0 : due_ns);
    pw_loop_update_timer(pipewire->server.loop, pipewire->timer, &due, NULL, true);
}

static void set_demand(struct device *device, const struct device_demand *demand)
{
    struct pipewire_device *pipewire = (struct pipewire_device *)device;

    pthread_mutex_lock(&pipewire->lock);
    bool changed = memcmp(&pipewire->demand, demand, sizeof(*demand)) != 0;
    pipewire->demand = *demand;
    pthread_mutex_unlock(&pipewire->lock);
    if (changed)
        pw_loop_signal_event(pipewire->server.loop, pipewire->changed);
}

static bool explain_stall(struct device *device, enum role role, char text[DEVICE_TEXT_BYTES])
{
    struct pipewire_device *pipewire = (struct pipewire_device *)device;

    pthread_mutex_lock(&pipewire->lock);
    snprintf(text, DEVICE_TEXT_BYTES, "%s",
             pipewire->server.has_sink ? pipewire->failures[role] : PIPEWIRE_NO_SINK);
    pthread_mutex_unlock(&pipewire->lock);
    return text[0] != '\0';
}

static void on_wake(struct spa_source *source)
{
    eventfd_t count;

    eventfd_read(source->fd, &count);
}

static void enter_phase(struct pipewire_device *pipewire, enum phase phase)
{
    pipewire->phase = phase;
    pw_loop_signal_event(pipewire->server.loop, pipewire->changed);
}

static void begin(struct device *device)
{
    struct pipewire_device *pipewire = (struct pipewire_device *)device;
    struct pw_loop *loop = pipewire->server.data_loop;

    pipewire->wake = (struct spa_source){.func = on_wake, .fd = device->wake_fd, .mask = SPA_IO_IN};
    pw_loop_enter(loop);
    pw_loop_add_source(loop, &pipewire->wake);
    enter_phase(pipewire, PHASE_RUNNING);
}

static int feed(struct device *device, const struct device_pace *pace UNUSED)
{
    const struct pipewire_device *pipewire = (struct pipewire_device *)device;
    uint64_t now_ns = clock_now_ns();
    unsigned idle_roles = 0;

    device->latency_ns = 0;
    for (size_t role = 0; role < ROLE_COUNT; role++) {
        const struct role_stream *stream = &pipewire->streams[role];
        if (stream->cycle_ns + stream->quantum_ns + PATIENCE_MS * NS_PER_MS < now_ns)
            idle_roles |= ROLE_BIT(role);
        else
            device->latency_ns = MAX(device->latency_ns, stream->latency_ns);
    }
    mixer_steer(device->mixer, idle_roles, now_ns, true);
    return pipewire->server.error;
}

static void run_cycle(struct device *device)
{
    pw_loop_iterate(((struct pipewire_device *)device)->server.data_loop, PATIENCE_MS);
}

static void end(struct device *device)
{
    struct pipewire_device *pipewire = (struct pipewire_device *)device;

    enter_phase(pipewire, PHASE_ENDING);
    while (pipewire->phase != PHASE_ENDED)
        run_cycle(device);
    pw_loop_remove_source(pipewire->server.data_loop, &pipewire->wake);
    pw_loop_leave(pipewire->server.data_loop);
}

static void close_device(struct device *device)
{
    struct pipewire_device *pipewire = (struct pipewire_device *)device;

    /* Its loop takes the event and the timer with it. */
    pipewire_server_close(&pipewire->server);
    pthread_mutex_destroy(&pipewire->lock);
    free(pipewire);
}

static const struct device_type pipewire_type = {
    .name = "pipewire",
    .set_demand = set_demand,
    .explain_stall = explain_stall,
    .begin = begin,
    .feed = feed,
    .wait = run_cycle,
    .end = end,
    .close = close_device,
};

static int prepare_streams(struct pipewire_device *pipewire, struct smaf_error *error)
{
    struct pipewire_server *server = &pipewire->server;

    pw_thread_loop_lock(server->thread);
    pipewire->changed = pw_loop_add_event(server->loop, update_streams, pipewire);
    pipewire->timer = pw_loop_add_timer(server->loop, update_streams, pipewire);
    int result = pipewire->changed && pipewire->timer ? 0 : -errno;
    for (size_t role = 0; role < ROLE_COUNT; role++)
        pipewire->streams[role] = (struct role_stream){.device = &pipewire->device,
                                                       .role = (enum role)role,
                                                       .loop = server->loop,
                                                       .changed = pipewire->changed};
    pw_thread_loop_unlock(server->thread);
    return result < 0 ? error_set(error, result, "cannot use PipeWire: %s", strerror(-result)) : 0;
}

int pipewire_open(struct device **device, struct smaf_error *error)
{
    struct pipewire_device *pipewire = calloc(1, sizeof(*pipewire));
    if (!pipewire)
        return error_set(error, -ENOMEM, "cannot use PipeWire: out of memory");

    pipewire->device = (struct device){
        .type = &pipewire_type, .rate = SMAF_RATE, .channels = 2, .format = "FLOAT_LE"};
    pthread_mutex_init(&pipewire->lock, NULL);
    int result = pipewire_server_open(&pipewire->server, error);
    if (result == 0)
        result = prepare_streams(pipewire, error);
    if (result < 0)
        close_device(&pipewire->device);
    else
        *device = &pipewire->device;
    return result;
}
