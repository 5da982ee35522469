#include "daemon/core/playback.h"

#include <stdlib.h>

#include "base/error.h"
#include "base/limits.h"
#include "daemon/core/access.h"
#include "daemon/core/core.h"
#include "daemon/core/load.h"
#include "daemon/core/policy.h"

struct playback *playback_find(const struct core *core, int32_t id)
{
    struct playback *playback = core->playbacks;
    while (playback && playback->id != id)
        playback = playback->next;
    return playback;
}

int playback_priority(const struct playback *playback)
{
    return playback->core->config->roles[playback->options.role].priority;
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

const char *playback_state_name(const struct playback *playback)
{
    if (playback_is_ending(playback))
        return "stopping";
    if (playback->paused || playback->held)
        return playback->paused ? "paused" : "held";
    if (playback->waiting || playback->device_lost ||
        !output_control_is_open(&playback->core->output))
        return "waiting";
    return playback->ducked ? "ducked" : "playing";
}

int playback_seek(struct playback *playback, uint32_t position_ms, struct refusal *refusal)
{
    if (position_ms > playback->end_ms)
        return refusal_set(refusal, REFUSAL_BAD_VALUE, "%u ms is past the end, %u ms", position_ms,
                           playback->end_ms);
    playback->input.controls.seek_ms = position_ms;
    /* So that the position agrees at once, though the jump is not heard yet. */
    playback->playhead.position_ms = position_ms;
    playback->playhead.at_ns = clock_now_ns();
    policy_apply(playback->core);
    return 0;
}

void playback_set_paused(struct playback *playback, bool paused)
{
    playback->paused = paused;
    policy_apply(playback->core);
}

void playback_adjust(struct playback *playback, const struct play_options *changes)
{
    struct play_options options = *changes;

    play_options_fill(&options, &playback->options);
    playback->options.volume = options.volume;
    playback->options.speed = options.speed;
    playback->options.key = options.key;
    playback->input.controls.speed = (unsigned)options.speed;
    playback->input.controls.key = options.key;
    policy_apply(playback->core);
}

static void on_timeout(void *context)
{
    struct playback *playback = context;
    struct core *core = playback->core;

    /* A device that is slow to start must not use up the time. */
    if (playback->needs_device_ns && !playback->input.consumed && !playback->device_lost) {
        timer_set_after(&playback->timeout, playback->options.timeout_ms);
        return;
    }
    if (playback->held && !playback->input.consumed)
        playback_end_because(playback, END_PREEMPTED, "a higher role held it until its timeout");
    else
        playback_end(playback, END_TIMEOUT);
    policy_apply(core);
}

static int32_t next_id(struct core *core)
{
    do
        core->last_id = core->last_id % INT32_MAX + 1;
    while (playback_find(core, core->last_id));
    return core->last_id;
}

static void take_load(struct playback *playback, struct load *load)
{
    struct mixer_input *input = &playback->input;

    playback->user = load->owner->user;
    playback->owner = load->owner;
    playback->detached = load->detach;
    playback->asked_ns = load->asked_ns;
    playback->config = config_ref(load->config);
    playback->tone = load->tone;
    playback->fell_back = load->fell_back;
    playback->options = load->options;
    playback->end_ms = load->end_ms;
    playback->document = load->document;
    playback->file = load->file;
    playback->claim = load->claim;
    playback->warning = load->warning;
    playback->playhead.position_ms = smaf_player_position_ms(load->player);
    playback->playhead.length_ms =
        (uint32_t)smaf_document_get(load->document, SMAF_DOCUMENT_DURATION_MS);

    input->player = load->player;
    input->role = (enum role)load->options.role;
    input->fade_in_ms = (uint32_t)load->options.fade_in_ms;
    input->controls.speed = (unsigned)load->options.speed;
    input->controls.key = load->options.key;
    input->controls.seek_ms = MIXER_NO_SEEK;
    load->document = NULL;
    load->file = NULL;
    load->claim = NULL;
    load->player = NULL;
}

int playback_admit(struct load *load)
{
    struct core *core = load->core;

    if (core->stopping)
        return refusal_set(&load->refusal, REFUSAL_BUSY, "the daemon is stopping");
    if (load->abandoned)
        return refusal_set(&load->refusal, REFUSAL_BAD_REQUEST, "the client has gone");
    if (policy_make_room(core, load->owner->user, (enum role)load->options.role, &load->refusal) <
        0)
        return -1;

    struct playback *playback = calloc(1, sizeof(*playback));
    if (!playback || timer_init(&playback->timeout, core->loop, on_timeout, playback) < 0) {
        free(playback);
        policy_apply(core);
        return refusal_set(&load->refusal, REFUSAL_NO_RESOURCES, "out of memory");
    }
    playback->core = core;
    playback->id = next_id(core);
    playback->waiting = true;
    take_load(playback, load);

    struct playback **link = &core->playbacks;
    while (*link)
        link = &(*link)->next;
    *link = playback;

    if (output_control_is_open(&core->output))
        playbacks_start_waiting(core);
    else
        policy_apply(core);
    return 0;
}

/* Even a detached sound is not wanted by a client that has given up waiting for it. */
static bool is_given_up(const struct playback *playback)
{
    const struct owner *owner = playback->owner;
    uint64_t waited_ms = (clock_now_ns() - playback->asked_ns) / NS_PER_MS;

    return waited_ms >= LIMIT_PATIENCE_MS * 9 / 10 && (!owner || owner->has_left(owner->context));
}

void playbacks_start_waiting(struct core *core)
{
    for (struct playback *playback = core->playbacks, *next; playback; playback = next) {
        next = playback->next;
        if (playback->waiting && is_given_up(playback))
            playback_end(playback, END_DISCONNECTED);
    }
    /* The policy sets an input's controls, and must do so before its first sample. */
    policy_apply(core);
    for (struct playback *playback = core->playbacks; playback; playback = playback->next) {
        if (!playback->waiting)
            continue;
        playback->waiting = false;
        audio_add_input(core->audio, &playback->input);
        if (playback->options.timeout_ms)
            timer_set_after(&playback->timeout, playback->options.timeout_ms);
        if (playback->owner)
            playback->owner->accepted(playback->owner->context, playback);
    }
}

static void refuse_waiting(const struct playback *playback, enum end_reason reason)
{
    struct refusal refusal;

    if (reason == END_NO_DEVICE)
        refusal_set(&refusal, REFUSAL_NO_DEVICE, "%s", playback->cause.message);
    else
        refusal_set(&refusal, reason == END_PREEMPTED ? REFUSAL_OUTRANKED : REFUSAL_BUSY,
                    "it ended before it began: %s", end_reason_name(reason));
    playback->owner->refused(playback->owner->context, &refusal);
}

void playback_end(struct playback *playback, enum end_reason reason)
{
    if (playback_is_ending(playback))
        return;
    playback->end_reason = reason;
    if (!playback->waiting) {
        playback->input.controls.stopping = true;
        audio_wake(playback->core->audio);
        return;
    }
    if (playback->owner)
        refuse_waiting(playback, reason);
    playback_free(playback);
}

void playback_end_because(struct playback *playback, enum end_reason reason, const char *cause)
{
    if (!playback_is_ending(playback))
        error_set(&playback->cause, 0, "%s", cause);
    playback_end(playback, reason);
}

void playback_free(struct playback *playback)
{
    struct core *core = playback->core;
    struct playback **link = &core->playbacks;

    while (*link != playback)
        link = &(*link)->next;
    *link = playback->next;
    OBSERVERS_CALL(core->observers, changed);

    if (playback->owner)
        playback->owner->released(playback->owner->context);
    timer_close(&playback->timeout);
    smaf_player_free(playback->input.player);
    smaf_document_free(playback->document);
    file_bytes_unref(playback->file);
    claim_free(playback->claim);
    config_unref(playback->config);
    free(playback);
    core_note_freed(core);
}

unsigned playbacks_end_all(struct core *core, uid_t user, enum end_reason reason)
{
    unsigned count = 0;

    for (struct playback *playback = core->playbacks, *next; playback; playback = next) {
        next = playback->next;
        if (!playback_is_ending(playback) && access_may_control(user, playback->user)) {
            playback_end(playback, reason);
            count++;
        }
    }
    policy_apply(core);
    return count;
}

unsigned playbacks_count(const struct core *core)
{
    unsigned count = 0;

    for (const struct playback *playback = core->playbacks; playback; playback = playback->next)
        count++;
    return count;
}

bool playbacks_have_owner(const struct core *core, const struct owner *owner)
{
    const struct playback *playback = core->playbacks;
    while (playback && playback->owner != owner)
        playback = playback->next;
    return playback != NULL;
}

void playbacks_disown(struct core *core, struct owner *owner)
{
    if (!playbacks_have_owner(core, owner))
        return;
    for (struct playback *playback = core->playbacks, *next; playback; playback = next) {
        next = playback->next;
        if (playback->owner != owner)
            continue;
        /* Every request gets its answer, though nobody will read this one. */
        if (playback->waiting)
            refuse_waiting(playback, END_DISCONNECTED);
        playback->owner = NULL;
        if (!playback->detached)
            playback_end(playback, END_DISCONNECTED);
    }
    policy_apply(core);
}
