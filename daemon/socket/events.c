#include "daemon/socket/events.h"

#include <stdio.h>

#include "daemon/base/log.h"
#include "daemon/core/access.h"
#include "daemon/core/core.h"
#include "daemon/core/policy.h"
#include "daemon/socket/connection.h"
#include "format/document.h"
#include "format/master.h"

/* How a playback's own client gets an event, whether or not it has subscribed. */
enum delivery {
    TO_SUBSCRIBERS,
    ALSO_TO_CLIENT,
    SURELY_TO_CLIENT, /* however far behind it is; there are few of these for each request */
};

static void begin(struct line *line, const struct playback *playback, const char *type)
{
    line_begin(line, "event");
    line_word(line, "type", type);
    line_number(line, "id", playback->id);
}

static void publish(const struct playback *playback, const struct line *line,
                    enum delivery delivery)
{
    for (struct connection *peer = playback->daemon->connections; peer; peer = peer->next) {
        bool is_client = peer == playback->client && delivery != TO_SUBSCRIBERS;
        if (is_client && delivery == SURELY_TO_CLIENT)
            connection_send(peer, line);
        else if (is_client ||
                 (peer->subscribed && access_may_control(peer->peer.uid, playback->user)))
            connection_offer(peer, line);
    }
}

static void log_event(const struct playback *playback, const char *event, const char *reason)
{
    const char *title = smaf_document_tag(playback->document, "ST");
    const char *tone = playback->tone ? playback->tone->name : NULL;
    const char *role = role_names[playback->options.role];
    const char *name = tone ? tone : title ? title : "";
    char id[16];
    char user[16];

    snprintf(id, sizeof(id), "%d", playback->id);
    snprintf(user, sizeof(user), "%u", playback->user);
    const struct log_field fields[] = {
        {"SMAFD_EVENT", event},   {"SMAFD_ID", id},
        {"SMAFD_ROLE", role},     {"SMAFD_UID", user},
        {"SMAFD_TONE", tone},     {"SMAFD_TITLE", title},
        {"SMAFD_REASON", reason}, {0},
    };
    if (reason)
        log_write(LOG_INFO, fields, "playback %s ended: %s", id, reason);
    else
        log_write(LOG_INFO, fields, "playback %s started: %s \"%.200s\" for user %s", id, role,
                  name, user);
}

static void on_started(const struct playback *playback)
{
    struct line line;

    begin(&line, playback, "started");
    line_word(&line, "role", role_names[playback->options.role]);
    line_number(&line, "length_ms", playback->playhead.length_ms);
    line_text(&line, "tone", playback->tone ? playback->tone->name : NULL);
    line_text(&line, "title", smaf_document_tag(playback->document, "ST"));
    publish(playback, &line, SURELY_TO_CLIENT);
    log_event(playback, "started", NULL);
}

static void switch_output(struct playback *playback, bool *state, const char *type, bool on)
{
    struct line line;

    if (*state == on)
        return;
    *state = on;
    begin(&line, playback, type);
    line_bool(&line, "on", on);
    publish(playback, &line, TO_SUBSCRIBERS);
}

void events_update_outputs(struct playback *playback)
{
    bool sounding = !playback->at_rest;
    const struct daemon *daemon = playback->daemon;
    const struct profile_config *profile = &daemon->config->profiles[daemon->profile];

    switch_output(playback, &playback->led, "led", sounding && playback->led_cue && profile->led);
    switch_output(playback, &playback->vibration, "vibration",
                  sounding && playback->vibration_cue && profile->vibration);
}

static void on_ended(struct playback *playback)
{
    const char *reason = end_reason_name(playback->end_reason);
    struct line line;

    playback->at_rest = true;
    events_update_outputs(playback);
    begin(&line, playback, "ended");
    line_word(&line, "reason", reason);
    if (playback->end_reason == END_NO_DEVICE)
        line_text(&line, "message", playback->daemon->output.error.message);
    publish(playback, &line, SURELY_TO_CLIENT);
    log_event(playback, "ended", reason);
}

static void on_pause(struct playback *playback, bool paused)
{
    struct line line;

    begin(&line, playback, paused ? "paused" : "resumed");
    publish(playback, &line, ALSO_TO_CLIENT);
    playback->at_rest = paused;
    events_update_outputs(playback);
}

static void on_looped(struct playback *playback, unsigned passes)
{
    struct line line;

    playback->loops_done = passes;
    begin(&line, playback, "looped");
    line_number(&line, "loops_done", passes);
    publish(playback, &line, ALSO_TO_CLIENT);
}

static void on_document_event(const struct playback *playback, const struct event *event)
{
    static const char *const types[] = {
        [EVENT_USER] = "user",
        [EVENT_CHORD] = "chord",
        [EVENT_KEY_SIGNATURE] = "key-signature",
        [EVENT_TIME_SIGNATURE] = "time-signature",
        [EVENT_TEMPO] = "tempo",
        [EVENT_BAR] = "bar",
        [EVENT_REHEARSAL] = "rehearsal",
    };
    char name[MASTER_NAME_BYTES];
    struct line line;

    if (event->type >= ARRAY_SIZE(types) || !types[event->type])
        return;
    begin(&line, playback, types[event->type]);
    line_number(&line, "position_ms",
                MAX(event->time_ms, playback->document->start_ms) - playback->document->start_ms);
    master_name(event, name);
    if (*name)
        line_text(&line, "name", name);
    if (event->type == EVENT_USER)
        line_number(&line, "number", event->number);
    if (event->type == EVENT_TEMPO)
        line_number(&line, "beat_us", event->data);
    publish(playback, &line, TO_SUBSCRIBERS);
}

static void on_moved(struct playback *playback, const struct notice *notice)
{
    playback->playhead.position_ms = notice->value;
    playback->playhead.at_ns = notice->heard_ns;
    playback->playhead.speed = notice->speed;
    modules_playbacks_changed(playback->daemon);
}

static void act_on(struct playback *playback, const struct notice *notice)
{
    switch ((enum notice_type)notice->type) {
    case NOTICE_STARTED:
        on_started(playback);
        break;
    case NOTICE_PAUSED:
    case NOTICE_RESUMED:
        on_pause(playback, notice->type == NOTICE_PAUSED);
        break;
    case NOTICE_MOVED:
        on_moved(playback, notice);
        break;
    case NOTICE_LOOPED:
        on_looped(playback, notice->value);
        break;
    case NOTICE_LED:
    case NOTICE_VIBRATION:
        *(notice->type == NOTICE_LED ? &playback->led_cue : &playback->vibration_cue) =
            notice->value;
        events_update_outputs(playback);
        break;
    case NOTICE_EVENT:
        on_document_event(playback, notice->event);
        break;
    case NOTICE_ENDED:
        on_ended(playback);
        break;
    case NOTICE_SILENCED:
        break;
    }
}

void events_deliver(const struct notice *notice)
{
    struct playback *playback = (struct playback *)notice->input;
    struct daemon *daemon = playback->daemon;

    act_on(playback, notice);
    modules_heard(daemon, playback, notice);
    if (notice->type == NOTICE_ENDED) {
        playback_free(playback);
        policy_apply(daemon);
    }
}

void events_device_changed(struct daemon *daemon, const char *cause)
{
    struct line line;

    for (const struct playback *playback = daemon->playbacks; playback; playback = playback->next) {
        if (playback->waiting || playback_is_ending(playback))
            continue;
        begin(&line, playback, cause ? "device-lost" : "device-restored");
        line_text(&line, "message", cause);
        publish(playback, &line, ALSO_TO_CLIENT);
    }
}
