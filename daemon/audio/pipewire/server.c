#include "daemon/audio/pipewire/server.h"

#include <errno.h>

#include "base/error.h"
#include "base/macros.h"
#include "daemon/audio/pipewire/pipewire.h"

#define ANSWER_SECONDS 1
#define THREAD_POLL_NS 100000

static void on_done(void *context, uint32_t id, int sequence UNUSED)
{
    struct pipewire_server *server = context;

    server->answered |= id == PW_ID_CORE;
    pw_thread_loop_signal(server->thread, false);
}

static void on_error(void *context, uint32_t id, int sequence UNUSED, int result,
                     const char *message UNUSED)
{
    struct pipewire_server *server = context;

    /* The server also complains of requests that crossed with the end of their object. */
    if (id != PW_ID_CORE || result != -EPIPE)
        return;
    server->error = -ECONNRESET;
    pw_thread_loop_signal(server->thread, false);
}

static const struct pw_core_events core_events = {
    .version = PW_VERSION_CORE_EVENTS,
    .done = on_done,
    .error = on_error,
};

static void on_global(void *context, uint32_t id, uint32_t permissions UNUSED, const char *type,
                      uint32_t version UNUSED, const struct spa_dict *properties)
{
    struct pipewire_server *server = context;
    const char *class = properties ? spa_dict_lookup(properties, PW_KEY_MEDIA_CLASS) : NULL;

    if (!class || !spa_streq(type, PW_TYPE_INTERFACE_Node) ||
        !(spa_streq(class, "Audio/Sink") || spa_streq(class, "Audio/Duplex")))
        return;
    uint32_t *entry = pw_array_add(&server->sink_ids, sizeof(id));
    if (entry)
        *entry = id;
    server->has_sink = true;
}

static void on_global_removed(void *context, uint32_t id)
{
    struct pipewire_server *server = context;
    uint32_t *ids = server->sink_ids.data;
    size_t count = server->sink_ids.size / sizeof(id);

    for (size_t i = 0; i < count; i++) {
        if (ids[i] == id) {
            ids[i] = ids[count - 1];
            server->sink_ids.size -= sizeof(id);
            server->has_sink = count > 1;
            return;
        }
    }
}

static const struct pw_registry_events registry_events = {
    .version = PW_VERSION_REGISTRY_EVENTS,
    .global = on_global,
    .global_remove = on_global_removed,
};

static int is_in_thread(struct spa_loop *loop UNUSED, bool async UNUSED, uint32_t sequence UNUSED,
                        const void *data UNUSED, size_t size UNUSED, void *data_loop)
{
    return pw_data_loop_in_thread(data_loop);
}

/* The audio thread takes the place of PipeWire's own, as in PipeWire's JACK library. */
static int take_data_loop(struct pipewire_server *server)
{
    struct pw_data_loop *data_loop = pw_context_get_data_loop(server->context);
    int result = pw_data_loop_start(data_loop);

    /* A thread that is only just starting can miss the request to stop, and never end. */
    while (result == 0 &&
           !pw_data_loop_invoke(data_loop, is_in_thread, 0, NULL, 0, true, data_loop))
        nanosleep(&(struct timespec){.tv_nsec = THREAD_POLL_NS}, NULL);
    pw_data_loop_stop(data_loop);
    server->data_loop = pw_data_loop_get_loop(data_loop);
    return result;
}

static int make_context(struct pipewire_server *server)
{
    server->thread = pw_thread_loop_new("smafd-pipewire", NULL);
    if (!server->thread)
        return -errno;
    server->loop = pw_thread_loop_get_loop(server->thread);

    /* The daemon sees to its own scheduling, so PipeWire needs neither its module nor the bus. */
    struct pw_properties *properties =
        pw_properties_new(PW_KEY_APP_NAME, PACKAGE_NAME, PW_KEY_APP_ICON_NAME, DEVICE_ICON,
                          "module.rt", "false", "support.dbus", "false", NULL);
    server->context = properties ? pw_context_new(server->loop, properties, 0) : NULL;
    return server->context ? take_data_loop(server) : -errno;
}

static int ask_for_sinks(struct pipewire_server *server)
{
    server->core = pw_context_connect(server->context, NULL, 0);
    if (!server->core)
        return -errno;
    pw_core_add_listener(server->core, &server->core_hook, &core_events, server);

    server->registry = pw_core_get_registry(server->core, PW_VERSION_REGISTRY, 0);
    if (!server->registry)
        return -errno;
    pw_registry_add_listener(server->registry, &server->registry_hook, &registry_events, server);
    pw_core_sync(server->core, PW_ID_CORE, 0);
    return pw_thread_loop_start(server->thread);
}

static int await_answer(struct pipewire_server *server)
{
    int result = 0;

    pw_thread_loop_lock(server->thread);
    while (!server->answered && !server->error && result == 0)
        result = pw_thread_loop_timed_wait(server->thread, ANSWER_SECONDS);
    result = server->answered || server->error ? server->error : -ETIMEDOUT;
    pw_thread_loop_unlock(server->thread);
    return result;
}

int pipewire_server_open(struct pipewire_server *server, struct smaf_error *error)
{
    pw_init(NULL, NULL);
    pw_array_init(&server->sink_ids, 16 * sizeof(uint32_t));

    int result = make_context(server);
    if (result >= 0 && server->data_loop)
        result = ask_for_sinks(server);
    if (result >= 0)
        result = server->registry ? await_answer(server) : -EIO;
    if (result == -ETIMEDOUT)
        return error_set(error, result, PIPEWIRE_SILENT);
    if (result < 0)
        return error_set(error, result, "cannot connect to PipeWire: %s", strerror(-result));
    return server->has_sink ? 0 : error_set(error, -ENODEV, PIPEWIRE_NO_SINK);
}

void pipewire_server_close(struct pipewire_server *server)
{
    if (server->thread)
        pw_thread_loop_stop(server->thread);
    if (server->registry)
        pw_proxy_destroy((struct pw_proxy *)server->registry);
    if (server->core)
        pw_core_disconnect(server->core);
    if (server->context)
        pw_context_destroy(server->context);
    if (server->thread)
        pw_thread_loop_destroy(server->thread);
    pw_array_clear(&server->sink_ids);
    pw_deinit();
}
