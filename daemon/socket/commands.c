#include "daemon/socket/commands.h"

#include "daemon/base/log.h"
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
    struct playback *playback = playback_find(connection->daemon, id);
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
    struct daemon *daemon = connection->daemon;

    if (request->id == OPTION_UNSET) {
        reply_count(connection, playbacks_end_all(daemon, connection->peer.uid, END_STOPPED));
        return;
    }
    struct playback *playback = find_own(connection, request->id);
    if (!playback)
        return;
    playback_end(playback, END_STOPPED);
    policy_apply(daemon);
    reply_count(connection, 1);
}

static void run_panic(struct connection *connection, const struct request *request UNUSED)
{
    modules_panic(connection->daemon);
    reply_count(connection, playbacks_end_all(connection->daemon, connection->peer.uid, END_PANIC));
}

static void steer(struct playback *playback, const struct request *request)
{
    struct mixer_input_controls *controls = &playback->input.controls;

    switch (request->verb) {
    case VERB_SEEK:
        controls->seek_ms = (uint32_t)request->position_ms;
        /* So that the next `status` agrees, though the jump is not heard yet. */
        playback->playhead.position_ms = (uint32_t)request->position_ms;
        playback->playhead.at_ns = clock_now_ns();
        break;
    case VERB_VOLUME:
        playback->options.volume = request->options.volume;
        break;
    case VERB_SPEED:
        playback->options.speed = request->options.speed;
        controls->speed = (unsigned)request->options.speed;
        break;
    case VERB_KEY:
        playback->options.key = request->options.key;
        controls->key = request->options.key;
        break;
    default:
        playback->paused = request->verb == VERB_PAUSE;
    }
}

static void run_steer(struct connection *connection, const struct request *request)
{
    struct playback *playback = find_own(connection, request->id);
    if (!playback)
        return;
    if (request->verb == VERB_SEEK && (uint32_t)request->position_ms > playback->end_ms) {
        connection_refuse(connection, REFUSAL_BAD_VALUE, "%d ms is past the end, %u ms",
                          request->position_ms, playback->end_ms);
        return;
    }
    steer(playback, request);
    policy_apply(connection->daemon);
    connection_reply(connection, NULL);
}

static void run_status(struct connection *connection, const struct request *request)
{
    struct line line;

    line_begin(&line, "ok");
    if (request->id == OPTION_UNSET) {
        status_of_daemon(connection->daemon, &line);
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

    for (const struct playback *playback = connection->daemon->playbacks; playback;
         playback = playback->next) {
        line_begin(&line, "item");
        status_of_playback(playback, connection->peer.uid, &line);
        connection_send(connection, &line);
    }
    connection_reply(connection, NULL);
}

static void run_tones(struct connection *connection, const struct request *request UNUSED)
{
    const struct config *config = connection->daemon->config;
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
    struct daemon *daemon = connection->daemon;
    struct line line;

    if (request->profile != OPTION_UNSET) {
        if (!require_administrator(connection, "set the profile"))
            return;
        daemon->profile = (enum profile)request->profile;
        log_info("the profile is now %s", profile_names[daemon->profile]);
        policy_apply(daemon);
    }
    line_begin(&line, "ok");
    line_word(&line, "profile", profile_names[daemon->profile]);
    connection_reply(connection, &line);
}

static void run_subscribe(struct connection *connection, const struct request *request)
{
    connection->subscribed = request->verb == VERB_SUBSCRIBE;
    connection_reply(connection, NULL);
}

static void run_reload(struct connection *connection, const struct request *request UNUSED)
{
    if (require_administrator(connection, "reload"))
        reload_request(connection->daemon, connection);
}

void commands_run(struct connection *connection, const struct request *request)
{
    static command *const commands[VERB_COUNT] = {
        [VERB_HELLO] = run_hello,   [VERB_HELP] = run_help,
        [VERB_PLAY] = play_begin,   [VERB_STOP] = run_stop,
        [VERB_PAUSE] = run_steer,   [VERB_RESUME] = run_steer,
        [VERB_SEEK] = run_steer,    [VERB_VOLUME] = run_steer,
        [VERB_SPEED] = run_steer,   [VERB_KEY] = run_steer,
        [VERB_STATUS] = run_status, [VERB_LIST] = run_list,
        [VERB_TONES] = run_tones,   [VERB_PROFILE] = run_profile,
        [VERB_RELOAD] = run_reload, [VERB_SUBSCRIBE] = run_subscribe,
        [VERB_PANIC] = run_panic,   [VERB_UNSUBSCRIBE] = run_subscribe,
    };

    if (commands[request->verb])
        commands[request->verb](connection, request);
    else if (!modules_request(connection->daemon, connection, request))
        connection_refuse(connection, REFUSAL_UNSUPPORTED, "this build of smafd has no %s",
                          request_verb_name(request->verb));
}
