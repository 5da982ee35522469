#include "daemon/core/progress.h"

#include <stdio.h>

#include "daemon/base/log.h"
#include "daemon/core/core.h"
#include "daemon/core/policy.h"
#include "daemon/core/unheard.h"

static void tell(const struct playback *playback, const struct notice *notice)
{
    OBSERVERS_CALL(playback->core->observers, heard, playback, notice);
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

static void switch_to(struct playback *playback, bool *state, enum notice_type type, bool on)
{
    if (*state == on)
        return;
    *state = on;
    tell(playback, &(struct notice){.type = (uint8_t)type,
                                    .input = &playback->input,
                                    .heard_ns = clock_now_ns(),
                                    .value = on});
}

void progress_update_feedback(struct playback *playback)
{
    bool sounding = !playback->at_rest;
    const struct core *core = playback->core;
    const struct profile_config *profile = &core->config->profiles[core->profile];

    switch_to(playback, &playback->led, NOTICE_LED, sounding && playback->led_cue && profile->led);
    switch_to(playback, &playback->vibration, NOTICE_VIBRATION,
              sounding && playback->vibration_cue && profile->vibration &&
                  playback->options.vibration);
}

static void on_moved(struct playback *playback, const struct notice *notice)
{
    playback->playhead.position_ms = notice->value;
    playback->playhead.at_ns = notice->heard_ns;
    playback->playhead.speed = notice->speed;
    OBSERVERS_CALL(playback->core->observers, changed);
}

static void on_ended(struct playback *playback, const struct notice *notice)
{
    struct core *core = playback->core;

    unheard_correct_ending(playback, (enum input_ending)notice->value);
    playback->at_rest = true;
    progress_update_feedback(playback);
    tell(playback, notice);
    log_event(playback, "ended", end_reason_name(playback->end_reason));
    playback_free(playback);
    policy_apply(core);
}

void progress_follow(const struct notice *notice)
{
    struct playback *playback = (struct playback *)notice->input;

    switch (notice->type) {
    case NOTICE_STARTED:
        tell(playback, notice);
        log_event(playback, "started", NULL);
        break;
    case NOTICE_PAUSED:
    case NOTICE_RESUMED:
        tell(playback, notice);
        playback->at_rest = notice->type == NOTICE_PAUSED;
        progress_update_feedback(playback);
        break;
    case NOTICE_MOVED:
        on_moved(playback, notice);
        break;
    case NOTICE_LOOPED:
        playback->loops_done = notice->value;
        tell(playback, notice);
        break;
    case NOTICE_LED:
        playback->led_cue = notice->value;
        progress_update_feedback(playback);
        break;
    case NOTICE_VIBRATION:
        playback->vibration_cue = notice->value;
        progress_update_feedback(playback);
        break;
    case NOTICE_ENDED:
        on_ended(playback, notice);
        break;
    default:
        tell(playback, notice);
    }
}
