#include "daemon/socket/server.h"

#include <string.h>

#include "daemon/base/log.h"
#include "daemon/core/load.h"
#include "daemon/socket/connection.h"
#include "daemon/socket/events.h"

static void on_client(void *context, int fd)
{
    connection_accept(context, fd);
}

static void on_configured(void *context)
{
    struct server *server = context;

    int result = listener_set_access(&server->listener, server->core->config);
    if (result < 0)
        log_warning("cannot set the socket's mode or group: %s", strerror(-result));
}

static void on_reloaded(void *context, const char *failure)
{
    const struct server *server = context;

    for (struct connection *client = server->connections; client; client = client->next) {
        if (client->awaits_reload && failure)
            connection_refuse(client, REFUSAL_BAD_CONFIG, "%s", failure);
        else if (client->awaits_reload)
            connection_reply(client, NULL);
        client->awaits_reload = false;
    }
}

int server_open(struct server *server, struct core *core, const char *path)
{
    server->core = core;
    server->told_profile = core->profile;
    server->observer = (struct observer){
        .context = server,
        .configured = on_configured,
        .reloaded = on_reloaded,
        .changed = events_changed,
        .pulsed = events_pulsed,
        .heard = events_heard,
        .device_changed = events_device_changed,
    };
    observers_add(&core->observers, &server->observer);

    listener_init(&server->listener, on_client, server);
    return listener_open(&server->listener, core->loop, core->config, path);
}

void server_stop(struct server *server)
{
    listener_close(&server->listener);
    for (struct connection *client = server->connections; client; client = client->next) {
        if (client->owner.load)
            load_interrupt(client->owner.load);
    }
}

void server_close(struct server *server)
{
    if (!server->core)
        return;
    listener_close(&server->listener);
    while (server->connections)
        connection_free(server->connections);
    observers_remove(&server->core->observers, &server->observer);
}
