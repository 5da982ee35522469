#include "daemon/socket/commands.h"

#include <unistd.h>

#include "base/protocol/framebuffer-layout.h"
#include "daemon/core/access.h"
#include "daemon/core/core.h"
#include "daemon/core/playback.h"
#include "daemon/core/policy.h"
#include "daemon/socket/play.h"
#include "daemon/socket/status.h"

typedef void command(struct connection *connection, const struct request *request);

static void run_hello(struct connection *connection, const struct request *request)
{
    if (request->protocol == PROTOCOL_VERSION)
        connection_reply(connection, NULL);
    else
        connection_refuse(connection, REFUSAL_UNSUPPORTED, "this daemon speaks protocol %d",
                          PROTOCOL_VERSION);
}

static void run_help(struct connection *connection, const struct request *request UNUSED)
{
    struct line line;

    for (enum verb verb = VERB_NONE + 1; verb < VERB_COUNT; verb++) {
        line_begin(&line, "item");
        line_word(&line, "command", request_verb_name(verb));
        line_text(&line, "fields", request_verb_fields(verb));
        connection_send(connection, &line);
    }
    connection_reply(connection, NULL);
}

/* These two refuse the request when they return NULL. */
static struct playback *find(struct connection *connection, int32_t id)
{
    struct playback *playback = playback_find(connection->server->core, id);
    if (!playback)
        connection_refuse(connection, REFUSAL_NO_SUCH_ID, "nothing is playing with the id %d", id);
    return playback;
}

static struct playback *find_own(struct connection *connection, int32_t id)
{
    struct playback *playback = find(connection, id);
    if (!playback || access_may_control(connection->peer.uid, playback->user))
        return playback;
    connection_refuse(connection, REFUSAL_DENIED, "playback %d is another user's", id);
    return NULL;
}

static void reply_count(struct connection *connection, unsigned count)
{
    struct line line;

    line_begin(&line, "ok");
    line_number(&line, "stopped", count);
    connection_reply(connection, &line);
}

static void run_stop(struct connection *connection, const struct request *request)
{
    struct core *core = connection->server->core;

    if (request->id == OPTION_UNSET) {
        reply_count(connection, playbacks_end_all(core, connection->peer.uid, END_STOPPED));
        return;
    }
    struct playback *playback = find_own(connection, request->id);
    if (!playback)
        return;
    playback_end(playback, END_STOPPED);
    policy_apply(core);
    reply_count(connection, 1);
}

static void run_panic(struct connection *connection, const struct request *request UNUSED)
{
    reply_count(connection, core_panic(connection->server->core, connection->peer.uid));
}

static void run_pause(struct connection *connection, const struct request *request)
{
    struct playback *playback = find_own(connection, request->id);
    if (!playback)
        return;
    playback_set_paused(playback, request->verb == VERB_PAUSE);
    connection_reply(connection, NULL);
}

static void run_seek(struct connection *connection, const struct request *request)
{
    struct playback *playback = find_own(connection, request->id);
    struct refusal refusal;

    if (!playback)
        return;
    if (playback_seek(playback, (uint32_t)request->position_ms, &refusal) < 0)
        connection_refuse(connection, refusal.code, "%s", refusal.error.message);
    else
        connection_reply(connection, NULL);
}

static void run_adjust(struct connection *connection, const struct request *request)
{
    struct playback *playback = find_own(connection, request->id);
    if (!playback)
        return;
    playback_adjust(playback, &request->options);
    connection_reply(connection, NULL);
}

static void run_status(struct connection *connection, const struct request *request)
{
    struct line line;

    line_begin(&line, "ok");
    if (request->id == OPTION_UNSET) {
        status_of_daemon(connection->server, &line);
    } else {
        const struct playback *playback = find(connection, request->id);
        if (!playback)
            return;
        status_of_playback(playback, connection->peer.uid, &line);
    }
    connection_reply(connection, &line);
}

static void run_list(struct connection *connection, const struct request *request UNUSED)
{
    struct line line;

    for (const struct playback *playback = connection->server->core->playbacks; playback;
         playback = playback->next) {
        line_begin(&line, "item");
        status_of_playback(playback, connection->peer.uid, &line);
        connection_send(connection, &line);
    }
    connection_reply(connection, NULL);
}

static void run_tones(struct connection *connection, const struct request *request UNUSED)
{
    const struct config *config = connection->server->core->config;
    struct line line;

    for (size_t i = 0; i < config->tone_count; i++) {
        line_begin(&line, "item");
        line_text(&line, "tone", config->tones[i].name);
        line_word(&line, "role", role_names[config->tones[i].options.role]);
        line_text(&line, "file", config->tones[i].file);
        connection_send(connection, &line);
    }
    connection_reply(connection, NULL);
}

static bool require_administrator(struct connection *connection, const char *action)
{
    if (access_is_administrator(connection->peer.uid))
        return true;
    connection_refuse(connection, REFUSAL_DENIED, "only root and the daemon's own user may %s",
                      action);
    return false;
}

static void run_profile(struct connection *connection, const struct request *request)
{
    struct core *core = connection->server->core;
    struct line line;

    if (request->profile != OPTION_UNSET) {
        if (!require_administrator(connection, "set the profile"))
            return;
        core_set_profile(core, (enum profile)request->profile);
    }
    line_begin(&line, "ok");
    line_word(&line, "profile", profile_names[core->profile]);
    connection_reply(connection, &line);
}

static void run_subscribe(struct connection *connection, const struct request *request)
{
    connection->subscribed = request->verb == VERB_SUBSCRIBE;
    connection_reply(connection, NULL);
}

static void run_reload(struct connection *connection, const struct request *request UNUSED)
{
    if (!require_administrator(connection, "reload"))
        return;
    connection->awaits_reload = true;
    reload_request(connection->server->core);
}

static void run_framebuffer(struct connection *connection, const struct request *request UNUSED)
{
    const struct viewer_source *viewers = &connection->server->viewers;
    struct refusal refusal;
    struct line line;
    int descriptors[2];

    if (viewers->add_viewer(viewers->context, descriptors, &refusal) < 0) {
        connection_refuse(connection, refusal.code, "%s", refusal.error.message);
        return;
    }
    line_begin(&line, "ok");
    line_number(&line, "version", FRAMEBUFFER_VERSION);
    connection_reply_with_fds(connection, &line, descriptors, ARRAY_SIZE(descriptors));
    close(descriptors[0]);
    close(descriptors[1]);
}

static void run_pulse(struct connection *connection, const struct request *request)
{
    struct pulse pulse = {connection->peer.uid, MAX(request->vibration_ms, 0),
                          MAX(request->led_ms, 0)};
    struct line line;

    if (!pulse.vibration_ms && !pulse.led_ms) {
        connection_refuse(connection, REFUSAL_BAD_REQUEST, "pulse needs vibration_ms or led_ms");
        return;
    }
    core_pulse(connection->server->core, &pulse);
    line_begin(&line, "ok");
    status_of_pulse(&pulse, &line);
    connection_reply(connection, &line);
}

void commands_run(struct connection *connection, const struct request *request)
{
    static command *const commands[VERB_COUNT] = {
        [VERB_HELLO] = run_hello,
        [VERB_HELP] = run_help,
        [VERB_PLAY] = play_begin,
        [VERB_STOP] = run_stop,
        [VERB_PAUSE] = run_pause,
        [VERB_RESUME] = run_pause,
        [VERB_SEEK] = run_seek,
        [VERB_VOLUME] = run_adjust,
        [VERB_SPEED] = run_adjust,
        [VERB_KEY] = run_adjust,
        [VERB_STATUS] = run_status,
        [VERB_LIST] = run_list,
        [VERB_TONES] = run_tones,
        [VERB_PROFILE] = run_profile,
        [VERB_SUBSCRIBE] = run_subscribe,
        [VERB_UNSUBSCRIBE] = run_subscribe,
        [VERB_RELOAD] = run_reload,
        [VERB_PANIC] = run_panic,
        [VERB_FRAMEBUFFER] = run_framebuffer,
        [VERB_PULSE] = run_pulse,
    };

    commands[request->verb](connection, request);
}
