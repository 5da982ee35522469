#include "daemon/core/playback.h"

#include <stdlib.h>

#include "daemon/core/access.h"
#include "daemon/core/core.h"
#include "daemon/core/load.h"
#include "daemon/core/policy.h"
#include "daemon/socket/connection.h"
#include "daemon/socket/status.h"

struct playback *playback_find(const struct daemon *daemon, int32_t id)
{
    struct playback *playback = daemon->playbacks;
    while (playback && playback->id != id)
        playback = playback->next;
    return playback;
}

int playback_priority(const struct playback *playback)
{
    return playback->daemon->config->roles[playback->options.role].priority;
}

const char *end_reason_name(enum end_reason reason)
{
    static const char *const names[] = {
        [END_FINISHED] = "finished",   [END_STOPPED] = "stopped",
        [END_TIMEOUT] = "timeout",     [END_DISCONNECTED] = "disconnected",
        [END_PREEMPTED] = "preempted", [END_NO_DEVICE] = "no-device",
        [END_PANIC] = "panic",         [END_SHUTDOWN] = "shutdown",
    };
    return names[reason];
}

static void on_timeout(void *context)
{
    struct playback *playback = context;
    struct daemon *daemon = playback->daemon;

    playback_end(playback, END_TIMEOUT);
    policy_apply(daemon);
}

static int32_t next_id(struct daemon *daemon)
{
    do
        daemon->last_id = daemon->last_id % INT32_MAX + 1;
    while (playback_find(daemon, daemon->last_id));
    return daemon->last_id;
}

static void take_load(struct playback *playback, struct load *load)
{
    struct mixer_input *input = &playback->input;

    playback->user = load->connection->peer.uid;
    playback->client = load->connection;
    playback->detached = load->detach;
    playback->settings = settings_ref(load->settings);
    playback->tone = load->tone;
    playback->fell_back = load->fell_back;
    playback->options = load->options;
    playback->end_ms = load->end_ms;
    playback->document = load->document;
    playback->inaudible = load->inaudible;
    playback->playhead.position_ms = smaf_player_position_ms(load->player);
    playback->playhead.length_ms = smaf_document_length_ms(load->document);

    input->player = load->player;
    input->fade_in_ms = (uint32_t)load->options.fade_in_ms;
    input->controls.speed = (unsigned)load->options.speed;
    input->controls.key = load->options.key;
    input->controls.seek_ms = MIXER_NO_SEEK;
    load->document = NULL;
    load->player = NULL;
}

int playback_admit(struct load *load)
{
    const struct connection *client = load->connection;
    struct daemon *daemon = client->daemon;

    if (daemon->stopping)
        return refusal_set(&load->refusal, REFUSAL_BUSY, "the daemon is stopping");
    if (client->gone && !load->detach)
        return refusal_set(&load->refusal, REFUSAL_BAD_REQUEST, "the client has gone");
    if (policy_make_room(daemon, client->peer.uid, (enum role)load->options.role, &load->refusal) <
        0)
        return -1;

    struct playback *playback = calloc(1, sizeof(*playback));
    if (!playback || timer_init(&playback->timeout, daemon->loop, on_timeout, playback) < 0) {
        free(playback);
        policy_apply(daemon);
        return refusal_set(&load->refusal, REFUSAL_NO_RESOURCES, "out of memory");
    }
    playback->daemon = daemon;
    playback->id = next_id(daemon);
    playback->waiting = true;
    take_load(playback, load);

    struct playback **link = &daemon->playbacks;
    while (*link)
        link = &(*link)->next;
    *link = playback;

    if (output_control_is_open(&daemon->output))
        playbacks_start_waiting(daemon);
    else
        policy_apply(daemon);
    return 0;
}

static void send_warning(struct connection *client, const char *warning)
{
    struct line line;

    line_begin(&line, "item");
    line_text(&line, "warning", warning);
    connection_send(client, &line);
}

static void reply_to_play(const struct playback *playback)
{
    const struct smaf_document *document = playback->document;
    struct line line;

    for (size_t i = 0; smaf_document_warning(document, i); i++)
        send_warning(playback->client, smaf_document_warning(document, i));
    if (playback->inaudible.message[0])
        send_warning(playback->client, playback->inaudible.message);
    line_begin(&line, "ok");
    status_of_playback(playback, playback->user, &line);
    connection_reply(playback->client, &line);
}

void playbacks_start_waiting(struct daemon *daemon)
{
    /* The policy sets an input's controls, and must do so before its first sample. */
    policy_apply(daemon);
    for (struct playback *playback = daemon->playbacks; playback; playback = playback->next) {
        if (!playback->waiting)
            continue;
        playback->waiting = false;
        audio_add_input(daemon->audio, &playback->input);
        if (playback->options.timeout_ms)
            timer_set_after(&playback->timeout, playback->options.timeout_ms);
        if (playback->client)
            reply_to_play(playback);
    }
}

static void refuse_waiting(const struct playback *playback)
{
    const struct daemon *daemon = playback->daemon;

    if (playback->end_reason == END_NO_DEVICE)
        connection_refuse(playback->client, REFUSAL_NO_DEVICE, "%s", daemon->output.error.message);
    else
        connection_refuse(playback->client,
                          playback->end_reason == END_PREEMPTED ? REFUSAL_OUTRANKED : REFUSAL_BUSY,
                          "it ended before it began: %s", end_reason_name(playback->end_reason));
}

void playback_end(struct playback *playback, enum end_reason reason)
{
    if (playback_is_ending(playback))
        return;
    playback->end_reason = reason;
    if (!playback->waiting) {
        playback->input.controls.stopping = true;
        audio_wake(playback->daemon->audio);
        return;
    }
    if (playback->client)
        refuse_waiting(playback);
    playback_free(playback);
}

void playback_free(struct playback *playback)
{
    struct daemon *daemon = playback->daemon;
    struct playback **link = &daemon->playbacks;

    while (*link != playback)
        link = &(*link)->next;
    *link = playback->next;
    modules_playbacks_changed(daemon);

    if (playback->client)
        connection_wake(playback->client);
    timer_close(&playback->timeout);
    smaf_player_free(playback->input.player);
    smaf_document_free(playback->document);
    settings_unref(playback->settings);
    free(playback);
    daemon_note_activity(daemon);
}

unsigned playbacks_end_all(struct daemon *daemon, uid_t user, enum end_reason reason)
{
    unsigned count = 0;

    for (struct playback *playback = daemon->playbacks, *next; playback; playback = next) {
        next = playback->next;
        if (!playback_is_ending(playback) && access_may_control(user, playback->user)) {
            playback_end(playback, reason);
            count++;
        }
    }
    policy_apply(daemon);
    return count;
}

unsigned playbacks_count(const struct daemon *daemon)
{
    unsigned count = 0;

    for (const struct playback *playback = daemon->playbacks; playback; playback = playback->next)
        count++;
    return count;
}

bool playbacks_have_client(const struct connection *connection)
{
    const struct playback *playback = connection->daemon->playbacks;
    while (playback && playback->client != connection)
        playback = playback->next;
    return playback != NULL;
}

void playbacks_lose_client(struct connection *connection)
{
    struct daemon *daemon = connection->daemon;

    if (!playbacks_have_client(connection))
        return;
    for (struct playback *playback = daemon->playbacks, *next; playback; playback = next) {
        next = playback->next;
        if (playback->client != connection)
            continue;
        playback->client = NULL;
        if (playback->waiting)
            connection_reply(connection, NULL);
        if (!playback->detached)
            playback_end(playback, END_DISCONNECTED);
    }
    policy_apply(daemon);
}
