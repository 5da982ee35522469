#include "daemon/socket/events.h"

#include "daemon/core/access.h"
#include "daemon/socket/connection.h"
#include "daemon/socket/server.h"
#include "daemon/socket/status.h"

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

static void publish(const struct server *server, const struct playback *playback,
                    const struct line *line, enum delivery delivery)
{
    for (struct connection *peer = server->connections; peer; peer = peer->next) {
        bool is_client = &peer->owner == playback->owner && delivery != TO_SUBSCRIBERS;
        if (is_client && delivery == SURELY_TO_CLIENT)
            connection_send(peer, line);
        else if (is_client ||
                 (peer->subscribed && access_may_control(peer->peer.uid, playback->user)))
            connection_offer(peer, line);
    }
}

static void send_started(const struct server *server, const struct playback *playback)
{
    struct line line;

    begin(&line, playback, "started");
    line_word(&line, "role", role_names[playback->options.role]);
    line_number(&line, "length_ms", smaf_document_length_ms(playback->document));
    line_number(&line, "duration_ms", playback->playhead.length_ms);
    line_text(&line, "tone", playback->tone ? playback->tone->name : NULL);
    line_text(&line, "title", smaf_document_tag(playback->document, "ST"));
    publish(server, playback, &line, SURELY_TO_CLIENT);
}

static void send_ended(const struct server *server, const struct playback *playback)
{
    struct line line;

    begin(&line, playback, "ended");
    line_word(&line, "reason", end_reason_name(playback->end_reason));
    if (playback->cause.message[0])
        line_text(&line, "message", playback->cause.message);
    publish(server, playback, &line, SURELY_TO_CLIENT);
}

static void send_document_event(const struct server *server, const struct playback *playback,
                                const struct smaf_event *event)
{
    static const char *const types[] = {
        [SMAF_EVENT_USER] = "user",
        [SMAF_EVENT_CHORD] = "chord",
        [SMAF_EVENT_KEY_SIGNATURE] = "key-signature",
        [SMAF_EVENT_TIME_SIGNATURE] = "time-signature",
        [SMAF_EVENT_TEMPO] = "tempo",
        [SMAF_EVENT_BAR] = "bar",
        [SMAF_EVENT_REHEARSAL] = "rehearsal",
    };
    char name[SMAF_EVENT_NAME_SIZE];
    struct line line;

    if (event->type >= ARRAY_SIZE(types) || !types[event->type])
        return;
    begin(&line, playback, types[event->type]);
    line_number(&line, "position_ms", event->position_ms);
    smaf_event_name(event, name);
    if (*name)
        line_text(&line, "name", name);
    if (event->type == SMAF_EVENT_USER)
        line_number(&line, "number", event->number);
    if (event->type == SMAF_EVENT_TEMPO)
        line_number(&line, "beat_us", event->value);
    publish(server, playback, &line, TO_SUBSCRIBERS);
}

void events_heard(void *server, const struct playback *playback, const struct notice *notice)
{
    struct line line;

    switch (notice->type) {
    case NOTICE_STARTED:
        send_started(server, playback);
        break;
    case NOTICE_PAUSED:
    case NOTICE_RESUMED:
        begin(&line, playback, notice->type == NOTICE_PAUSED ? "paused" : "resumed");
        publish(server, playback, &line, ALSO_TO_CLIENT);
        break;
    case NOTICE_LOOPED:
        begin(&line, playback, "looped");
        line_number(&line, "loops_done", notice->value);
        publish(server, playback, &line, ALSO_TO_CLIENT);
        break;
    case NOTICE_LED:
    case NOTICE_VIBRATION:
        begin(&line, playback, notice->type == NOTICE_LED ? "led" : "vibration");
        line_bool(&line, "on", notice->value);
        publish(server, playback, &line, TO_SUBSCRIBERS);
        break;
    case NOTICE_EVENT:
        send_document_event(server, playback, &notice->event);
        break;
    case NOTICE_ENDED:
        send_ended(server, playback);
        break;
    default:
        break;
    }
}

void events_device_changed(void *server, const struct playback *playback, const char *cause)
{
    struct line line;

    begin(&line, playback, cause ? "device-lost" : "device-restored");
    line_text(&line, "message", cause);
    publish(server, playback, &line, ALSO_TO_CLIENT);
}

void events_pulsed(void *context, const struct pulse *pulse)
{
    const struct server *server = context;
    struct line line;

    line_begin(&line, "event");
    line_word(&line, "type", "pulse");
    status_of_pulse(pulse, &line);
    for (struct connection *peer = server->connections; peer; peer = peer->next) {
        if (peer->subscribed && access_may_control(peer->peer.uid, pulse->user))
            connection_offer(peer, &line);
    }
}

void events_changed(void *context)
{
    struct server *server = context;
    struct line line;

    if (server->told_profile == server->core->profile)
        return;
    server->told_profile = server->core->profile;
    line_begin(&line, "event");
    line_word(&line, "type", "profile");
    line_word(&line, "profile", profile_names[server->told_profile]);
    for (struct connection *peer = server->connections; peer; peer = peer->next) {
        if (peer->subscribed)
            connection_offer(peer, &line);
    }
}
