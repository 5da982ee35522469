#include "tools/smafd-feedback/feedback.h"

#include <errno.h>
#include <fnmatch.h>
#include <stdlib.h>
#include <string.h>

#include "base/protocol/message.h"
#include "common/cli.h"
#include "common/sound-theme.h"

#define MAX_FEEDBACKS 128
#define TONE_PATIENCE_MS 5000 /* for smafd to answer; it gives up on a device sooner */
#define FLASH_MS "100"

/* What an event with no tone does besides its sound. The first row that matches counts. */
static const struct event_pattern {
    const char *events;
    const char *rumble_ms;    /* or NULL */
    unsigned blink_period_ms; /* or 0. The light blinks until the feedback is ended. */
} patterns[] = {
    {"button-pressed", "20", 0},
    {"button-released", "10", 0},
    {"key-pressed", "20", 0},
    {"key-released", "10", 0},
    {"window-close", "30", 0},
    {"bell-terminal", "100", 0},
    {"timeout-completed", "100", 0},
    {"message-sent-*", "100", 0},
    {"phone-missed-call", NULL, 1000},
    {"message-missed-*", NULL, 2000},
    {"notification-missed-*", NULL, 2000},
    {"battery-caution", NULL, 500},
    {"*", NULL, 0},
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
    unsigned unanswered_pulses;
    bool has_pulsed;
    const struct event_pattern *pattern;
    sd_event_source *blink;

    sd_event_source *end; /* the timeout, until an earlier end takes its place */
    enum feedback_end reason;
    bool is_over;
    char event[];
};

static void silence(struct event_feedback *feedback)
{
    link_close(&feedback->link);
    if (feedback->plays_theme)
        theme_player_stop(feedback->set->theme, feedback->id);
    feedback->plays_theme = false;
    feedback->blink = sd_event_source_disable_unref(feedback->blink);
    feedback->patience = sd_event_source_disable_unref(feedback->patience);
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
    if (!feedback->plays_theme && !feedback->blink && feedback->unanswered_pulses == 0)
        finish(feedback, has_sounded || feedback->has_pulsed ? END_NATURAL : END_NOT_FOUND);
}

static void pulse(struct event_feedback *feedback, const char *field, const char *length_ms)
{
    const char *const fields[] = {field, length_ms, NULL};

    if (feedback->link.client && link_send(&feedback->link, "pulse", fields) >= 0) {
        feedback->unanswered_pulses++;
        feedback->has_pulsed = true;
    }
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
    for (feedback->pattern = patterns; fnmatch(feedback->pattern->events, feedback->event, 0) != 0;)
        feedback->pattern++;
    if (feedback->pattern->rumble_ms && feedback->level >= LEVEL_QUIET)
        pulse(feedback, "vibration_ms", feedback->pattern->rumble_ms);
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

static void on_tone_message(struct event_feedback *feedback, const struct smaf_message *message)
{
    bool is_error = strcmp(smaf_message_kind(message), "error") == 0;
    bool has_ended = message_has(message, "type", "ended");

    if (message_has(message, "code", "no-such-tone") || message_has(message, "code", "bad-value"))
        start_without_tone(feedback);
    else if (has_ended && message_has(message, "reason", "finished"))
        finish(feedback, END_NATURAL);
    else if (has_ended && message_has(message, "reason", "timeout"))
        finish(feedback, END_EXPIRED);
    else if (message_has(message, "code", "outranked"))
        finish(feedback, END_NOT_FOUND);
    else if (is_error || (has_ended && (message_has(message, "reason", "no-device") ||
                                        message_has(message, "reason", "shutdown"))))
        fall_back(feedback, link_cause_of(message));
    else if (has_ended)
        finish(feedback, END_EXPLICIT);
}

static void on_message(void *context, const struct smaf_message *message)
{
    struct event_feedback *feedback = context;

    feedback->patience = sd_event_source_disable_unref(feedback->patience);
    if (feedback->awaits_tone && message) {
        on_tone_message(feedback, message);
    } else if (feedback->awaits_tone) {
        fall_back(feedback, "smafd has closed the connection");
    } else if (!message) {
        feedback->unanswered_pulses = 0;
        feedback->blink = sd_event_source_disable_unref(feedback->blink);
        finish_if_idle(feedback, false);
    } else if (feedback->unanswered_pulses > 0) {
        feedback->unanswered_pulses--;
        finish_if_idle(feedback, false);
    }
}

static int on_no_answer(sd_event_source *source UNUSED, uint64_t now_us UNUSED, void *context)
{
    struct event_feedback *feedback = context;

    link_close(&feedback->link);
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
    feedback->awaits_tone = true;
    if (link_open(&feedback->link, feedback->set->loop, feedback->set->socket, on_message, feedback,
                  &error) < 0 ||
        link_send(&feedback->link, "play", fields) < 0)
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
