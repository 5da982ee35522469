#include "tools/smafd-feedback/feedback.h"

#include <errno.h>
#include <fnmatch.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/protocol/message.h"
#include "common/cli.h"
#include "common/sound-theme.h"

#define MAX_FEEDBACKS 128
#define TONE_PATIENCE_MS 5000 /* for smafd to answer; it gives up on a device sooner */
#define FLASH_MS "100"
#define RUMBLE_PERIOD_MS 1000

/* What an event does besides its sound, if no tone does it. The first row that matches counts. */
static const struct event_pattern {
    const char *events;
    const char *rumble_ms;    /* or NULL */
    bool rumble_repeats;      /* in a feedback that repeats */
    unsigned rumble_wait_ms;  /* how long a tone has to begin a vibration of its own instead */
    unsigned blink_period_ms; /* or 0. The light blinks until the feedback is ended. */
} patterns[] = {
    {"phone-incoming-call", .rumble_ms = "500", .rumble_repeats = true, .rumble_wait_ms = 500},
    {"alarm-clock-elapsed", .rumble_ms = "500", .rumble_repeats = true, .rumble_wait_ms = 500},
    {"message-new-*", .rumble_ms = "300", .rumble_wait_ms = 500},
    {"button-pressed", .rumble_ms = "20"},
    {"button-released", .rumble_ms = "10"},
    {"key-pressed", .rumble_ms = "20"},
    {"key-released", .rumble_ms = "10"},
    {"window-close", .rumble_ms = "30"},
    {"bell-terminal", .rumble_ms = "100"},
    {"timeout-completed", .rumble_ms = "100"},
    {"message-sent-*", .rumble_ms = "100"},
    {"phone-missed-call", .blink_period_ms = 1000},
    {"message-missed-*", .blink_period_ms = 2000},
    {"notification-missed-*", .blink_period_ms = 2000},
    {"battery-caution", .blink_period_ms = 500},
    {.events = "*"},
};

struct event_feedback {
    struct event_feedback *next;
    struct feedback_set *set;
    uint32_t id;
    enum feedback_level level;
    bool repeats;
    sd_bus_track *caller;

    /* Each has a connection of its own, so none waits for another's reply. */
    struct daemon_link link;
    sd_event_source *patience;
    bool awaits_tone, plays_theme;
    char playback[16]; /* the tone's id, once smafd has accepted it */
    unsigned unanswered;
    bool has_pulsed;
    const struct event_pattern *pattern;
    sd_event_source *blink, *rumble;

    sd_event_source *end; /* the timeout, until an earlier end takes its place */
    enum feedback_end reason;
    bool is_over;
    char event[];
};

static void disconnect(struct event_feedback *feedback)
{
    link_close(&feedback->link);
    feedback->unanswered = 0;
    feedback->blink = sd_event_source_disable_unref(feedback->blink);
    feedback->rumble = sd_event_source_disable_unref(feedback->rumble);
    feedback->patience = sd_event_source_disable_unref(feedback->patience);
}

static void silence(struct event_feedback *feedback)
{
    disconnect(feedback);
    if (feedback->plays_theme)
        theme_player_stop(feedback->set->theme, feedback->id);
    feedback->plays_theme = false;
    feedback->is_over = true;
}

static void report_and_free(struct event_feedback *feedback)
{
    struct event_feedback **place = &feedback->set->first;

    while (*place != feedback)
        place = &(*place)->next;
    *place = feedback->next;
    silence(feedback);
    feedback->set->on_end(feedback->set->context, feedback->id, feedback->reason);
    sd_bus_track_unref(feedback->caller);
    sd_event_source_disable_unref(feedback->end);
    free(feedback);
}

static int on_end_time(sd_event_source *source UNUSED, uint64_t now_us UNUSED, void *feedback)
{
    report_and_free(feedback);
    return 0;
}

/* The loop frees it, so that whatever calls this can still use it. */
static void finish(struct event_feedback *feedback, enum feedback_end reason)
{
    if (feedback->is_over)
        return;
    silence(feedback);
    feedback->reason = reason;
    timer_start(&feedback->end, feedback->set->loop, 0, on_end_time, feedback);
}

static void finish_if_idle(struct event_feedback *feedback, bool has_sounded)
{
    if (!feedback->awaits_tone && !feedback->plays_theme && !feedback->blink && !feedback->rumble &&
        feedback->unanswered == 0)
        finish(feedback, has_sounded || feedback->has_pulsed ? END_NATURAL : END_NOT_FOUND);
}

static bool ask(struct event_feedback *feedback, const char *verb, const char *const *fields)
{
    bool is_sent = feedback->link.client && link_send(&feedback->link, verb, fields) >= 0;

    feedback->unanswered += is_sent;
    return is_sent;
}

static void pulse(struct event_feedback *feedback, const char *field, const char *length_ms)
{
    feedback->has_pulsed |= ask(feedback, "pulse", (const char *[]){field, length_ms, NULL});
}

static bool may_rumble(const struct event_feedback *feedback)
{
    return feedback->pattern->rumble_ms && feedback->level >= LEVEL_QUIET && feedback->link.client;
}

static int on_rumble_time(sd_event_source *source UNUSED, uint64_t now_us UNUSED, void *context)
{
    struct event_feedback *feedback = context;

    pulse(feedback, "vibration_ms", feedback->pattern->rumble_ms);
    feedback->rumble = sd_event_source_disable_unref(feedback->rumble);
    if (feedback->pattern->rumble_repeats && feedback->repeats)
        timer_start(&feedback->rumble, feedback->set->loop, RUMBLE_PERIOD_MS, on_rumble_time,
                    feedback);
    return 0;
}

static int on_blink_time(sd_event_source *source UNUSED, uint64_t now_us UNUSED, void *context)
{
    struct event_feedback *feedback = context;

    pulse(feedback, "led_ms", FLASH_MS);
    timer_start(&feedback->blink, feedback->set->loop, feedback->pattern->blink_period_ms,
                on_blink_time, feedback);
    return 0;
}

static void play_theme(struct event_feedback *feedback)
{
    feedback->plays_theme =
        feedback->level == LEVEL_FULL && theme_player_start(feedback->set->theme, feedback->id,
                                                            sound_theme_sound_of(feedback->event));
}

static void start_without_tone(struct event_feedback *feedback)
{
    feedback->awaits_tone = false;
    feedback->patience = sd_event_source_disable_unref(feedback->patience);
    if (may_rumble(feedback))
        on_rumble_time(NULL, 0, feedback);
    if (feedback->pattern->blink_period_ms && feedback->link.client)
        on_blink_time(NULL, 0, feedback);
    play_theme(feedback);
    finish_if_idle(feedback, false);
}

/* A call must ring even when smafd cannot play it. */
static void fall_back(struct event_feedback *feedback, const char *cause)
{
    cli_warning("%s: %s; trying the sound theme", feedback->event, cause);
    start_without_tone(feedback);
}

/* Many files never vibrate, and in the quiet profile their call would pass unnoticed. */
static void on_tone_accepted(struct event_feedback *feedback, const char *playback)
{
    snprintf(feedback->playback, sizeof(feedback->playback), "%s", playback);
    feedback->patience = sd_event_source_disable_unref(feedback->patience);
    if (may_rumble(feedback))
        timer_start(&feedback->rumble, feedback->set->loop, feedback->pattern->rumble_wait_ms,
                    on_rumble_time, feedback);
}

static void on_tone_refused(struct event_feedback *feedback, const struct smaf_message *error)
{
    if (message_has(error, "code", "no-such-tone") || message_has(error, "code", "bad-value"))
        start_without_tone(feedback);
    else if (message_has(error, "code", "outranked"))
        finish(feedback, END_NOT_FOUND);
    else
        fall_back(feedback, link_cause_of(error));
}

static void on_tone_ended(struct event_feedback *feedback, const struct smaf_message *event)
{
    feedback->awaits_tone = false;
    if (message_has(event, "reason", "finished"))
        finish_if_idle(feedback, true);
    else if (message_has(event, "reason", "timeout"))
        finish(feedback, END_EXPIRED);
    else if (message_has(event, "reason", "no-device") || message_has(event, "reason", "shutdown"))
        fall_back(feedback, link_cause_of(event));
    else
        finish(feedback, END_EXPLICIT);
}

static void on_reply(struct event_feedback *feedback, const struct smaf_message *reply)
{
    const char *playback = smaf_message_get(reply, "id");

    feedback->unanswered--;
    if (!feedback->awaits_tone || feedback->playback[0])
        finish_if_idle(feedback, feedback->playback[0]);
    else if (playback)
        on_tone_accepted(feedback, playback);
    else if (smaf_message_get(reply, "code"))
        on_tone_refused(feedback, reply);
}

static void on_message(void *context, const struct smaf_message *message)
{
    struct event_feedback *feedback = context;
    const char *kind = message ? smaf_message_kind(message) : NULL;

    if (!message) {
        disconnect(feedback);
        if (feedback->awaits_tone)
            fall_back(feedback, "smafd has closed the connection");
        finish_if_idle(feedback, false);
    } else if (strcmp(kind, "ok") == 0 || strcmp(kind, "error") == 0) {
        on_reply(feedback, message);
    } else if (message_has(message, "id", feedback->playback)) {
        if (message_has(message, "type", "vibration"))
            feedback->rumble = sd_event_source_disable_unref(feedback->rumble);
        else if (message_has(message, "type", "ended"))
            on_tone_ended(feedback, message);
    }
}

static int on_no_answer(sd_event_source *source UNUSED, uint64_t now_us UNUSED, void *context)
{
    struct event_feedback *feedback = context;

    disconnect(feedback);
    fall_back(feedback, "smafd does not answer");
    return 0;
}

static void start_tone(struct event_feedback *feedback)
{
    const char *fields[9] = {"tone", feedback->event, "loops", feedback->repeats ? "forever" : "1"};
    const char **field = fields + 4;
    struct smaf_error error;

    if (feedback->level < LEVEL_FULL) {
        *field++ = "volume";
        *field++ = "0";
    }
    if (feedback->level < LEVEL_QUIET) {
        *field++ = "vibration";
        *field = "no";
    }
    /* Only a subscriber hears of a tone's vibration. */
    feedback->awaits_tone = true;
    if (link_open(&feedback->link, feedback->set->loop, feedback->set->socket, on_message, feedback,
                  &error) < 0 ||
        !ask(feedback, "subscribe", NULL) || !ask(feedback, "play", fields))
        start_without_tone(feedback);
    else
        timer_start(&feedback->patience, feedback->set->loop, TONE_PATIENCE_MS, on_no_answer,
                    feedback);
}

static int on_caller_gone(sd_bus_track *track UNUSED, void *feedback)
{
    finish(feedback, END_EXPLICIT);
    return 1; /* with 0, sd-bus would call again at once */
}

static bool is_full(const struct feedback_set *set)
{
    size_t count = 0;

    for (const struct event_feedback *feedback = set->first; feedback; feedback = feedback->next)
        count++;
    return count >= MAX_FEEDBACKS;
}

int feedback_start(struct feedback_set *set, const struct feedback_trigger *trigger, uint32_t *id)
{
    size_t event_size = strlen(trigger->event) + 1;

    if (is_full(set))
        return -EBUSY;
    struct event_feedback *feedback = calloc(1, sizeof(*feedback) + event_size);
    if (!feedback)
        return -ENOMEM;
    set->last_id = set->last_id % UINT32_MAX + 1; /* clients take 0 for no feedback */
    feedback->id = *id = set->last_id;
    feedback->next = set->first;
    feedback->set = set;
    feedback->level = trigger->level;
    feedback->repeats = trigger->timeout_s >= TIMEOUT_NEVER;
    feedback->reason = END_EXPIRED;
    memcpy(feedback->event, trigger->event, event_size);
    for (feedback->pattern = patterns; fnmatch(feedback->pattern->events, feedback->event, 0) != 0;)
        feedback->pattern++;
    set->first = feedback;

    start_tone(feedback);
    if (trigger->timeout_s > 0 && !feedback->is_over &&
        timer_start(&feedback->end, set->loop, (uint64_t)trigger->timeout_s * 1000, on_end_time,
                    feedback) < 0)
        finish(feedback, END_EXPIRED);
    if (sd_bus_track_new(sd_bus_message_get_bus(trigger->call), &feedback->caller, on_caller_gone,
                         feedback) < 0 ||
        sd_bus_track_add_sender(feedback->caller, trigger->call) < 0)
        finish(feedback, END_EXPLICIT);
    return 0;
}

static struct event_feedback *find(const struct feedback_set *set, uint32_t id)
{
    struct event_feedback *feedback = set->first;

    while (feedback && feedback->id != id)
        feedback = feedback->next;
    return feedback;
}

void feedback_stop(struct feedback_set *set, uint32_t id)
{
    struct event_feedback *feedback = find(set, id);

    if (feedback)
        finish(feedback, END_EXPLICIT);
}

void feedback_stop_all(struct feedback_set *set)
{
    for (struct event_feedback *feedback = set->first, *next; feedback; feedback = next) {
        next = feedback->next;
        finish(feedback, END_EXPLICIT);
        report_and_free(feedback);
    }
}

void feedback_on_sound_over(void *set, uint32_t id, bool is_finished)
{
    struct event_feedback *feedback = find(set, id);

    if (!feedback || !feedback->plays_theme)
        return;
    feedback->plays_theme = false;
    if (is_finished && feedback->repeats)
        play_theme(feedback);
    finish_if_idle(feedback, true);
}
