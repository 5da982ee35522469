#include "daemon/core/unheard.h"

#include "base/error.h"
#include "daemon/base/log.h"
#include "daemon/core/core.h"
#include "daemon/core/policy.h"

static bool has_waited_enough(const struct core *core, enum role role, uint64_t needed_ns)
{
    uint64_t since_ns = MAX(needed_ns, audio_consumed_ns(core->audio, role));
    return clock_now_ns() >= since_ns + (uint64_t)core->config->device_wait_ms * NS_PER_MS;
}

static void log_cause(const char *cause)
{
    const struct log_field fields[] = {{"SMAFD_EVENT", "no-device"}, {0}};

    log_write(LOG_ERR, fields, "%s", cause);
}

/* With NULL, that it sounds again. */
static void tell_client(struct playback *playback, const char *cause)
{
    if (playback->waiting || playback->device_lost == (cause != NULL))
        return;
    playback->device_lost = cause != NULL;
    OBSERVERS_CALL(playback->core->observers, device_changed, playback, cause);
}

bool unheard_note_failure(struct core *core, unsigned roles)
{
    struct output_control *output = &core->output;
    const char *cause = output->error.message;
    bool gave_up = output->live && roles & ROLE_BIT(ROLE_MIDI) &&
                   has_waited_enough(core, ROLE_MIDI, output->live_since_ns);

    if (gave_up) {
        audio_skip_source(core->audio);
        output->live = false;
    }
    /* One that is paused loses nothing, and may find the device there when it resumes. */
    for (struct playback *playback = core->playbacks, *next; playback; playback = next) {
        enum role role = playback->input.role;
        next = playback->next;
        if (!playback->needs_device_ns || playback_is_ending(playback) || !(roles & ROLE_BIT(role)))
            continue;
        if (has_waited_enough(core, role, playback->needs_device_ns)) {
            playback_end_because(playback, END_NO_DEVICE, cause);
            gave_up = true;
        } else {
            tell_client(playback, cause);
        }
    }
    if (gave_up) {
        log_cause(cause);
        policy_apply(core);
    }
    return gave_up;
}

void unheard_note_flow(struct core *core, unsigned roles)
{
    for (struct playback *playback = core->playbacks; playback; playback = playback->next) {
        if (roles & ROLE_BIT(playback->input.role) && !playback_is_ending(playback))
            tell_client(playback, NULL);
    }
}

void unheard_correct_ending(struct playback *playback, enum input_ending ending)
{
    const char *cause = playback->core->output.error.message;

    if (ending == ENDING_HEARD ||
        (playback->end_reason != END_FINISHED && playback->end_reason != END_TIMEOUT))
        return;
    if (ending == ENDING_OVERLOAD) {
        playback->end_reason = END_PREEMPTED;
        error_set(&playback->cause, 0, "the processor cannot keep up with so much sound at once");
        log_warning("playback %d gave way: %s", playback->id, playback->cause.message);
    } else {
        playback->end_reason = END_NO_DEVICE;
        error_set(&playback->cause, 0, "%s", *cause ? cause : "the sound device did not take it");
        log_cause(playback->cause.message);
    }
}
