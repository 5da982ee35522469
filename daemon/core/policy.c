#include "daemon/core/policy.h"

#include "base/limits.h"
#include "daemon/core/core.h"
#include "daemon/core/progress.h"

/* The live input belongs to no user. */
#define NOBODY ((uid_t)-1)

/* What the higher roles that sound do to one sound. */
struct pressure {
    enum lower_action action;
    int32_t volume; /* percent */
    enum role by;
};

static float role_gain(const struct core *core, enum role role)
{
    const struct config *config = core->config;
    return (float)(config->roles[role].volume * config->profiles[core->profile].volumes[role]) /
           (100 * 100);
}

static void press(struct pressure *pressure, const struct core *core, enum role higher,
                  enum role lower, bool may_interrupt)
{
    const struct role_config *roles = core->config->roles;
    enum lower_action action = (enum lower_action)roles[higher].lower;

    /* A ringtone that the profile has silenced is no reason to stop the music. */
    if (roles[higher].priority <= roles[lower].priority || role_gain(core, higher) == 0)
        return;
    if (!may_interrupt)
        action = MIN(action, LOWER_DUCK);
    if (action == LOWER_DUCK)
        pressure->volume = MIN(pressure->volume, roles[higher].duck_volume);
    if (action > pressure->action) {
        pressure->action = action;
        pressure->by = higher;
    }
}

static bool is_running(const struct playback *playback)
{
    return !playback_is_ending(playback) && !playback->paused && !playback->held;
}

/* Between users, and on the live input, which cannot wait, pausing and stopping become ducking. */
static struct pressure pressure_on(const struct core *core, enum role role, uid_t user)
{
    struct pressure pressure = {LOWER_MIX, 100, role};
    bool device_is_open = output_control_is_open(&core->output);

    for (const struct playback *other = core->playbacks; other; other = other->next) {
        if (is_running(other) && (device_is_open || !other->waiting))
            press(&pressure, core, (enum role)other->options.role, role, other->user == user);
    }
    if (core->output.live)
        press(&pressure, core, ROLE_MIDI, role, false);
    return pressure;
}

/* Of one user's playbacks, or with NOBODY of all. */
static unsigned count_playbacks(const struct core *core, uid_t user, bool with_ending)
{
    unsigned count = 0;

    for (const struct playback *playback = core->playbacks; playback; playback = playback->next)
        count += (user == NOBODY || playback->user == user) &&
                 (with_ending || !playback_is_ending(playback));
    return count;
}

/* The lowest role; within it, that of the user who plays the most; and of those the oldest. */
static struct playback *first_to_give_way(const struct core *core, uid_t user)
{
    struct playback *found = NULL;

    for (struct playback *playback = core->playbacks; playback; playback = playback->next) {
        if ((user != NOBODY && playback->user != user) || playback_is_ending(playback))
            continue;
        if (!found || playback_priority(playback) < playback_priority(found) ||
            (playback_priority(playback) == playback_priority(found) &&
             count_playbacks(core, playback->user, false) >
                 count_playbacks(core, found->user, false)))
            found = playback;
    }
    return found;
}

int policy_make_room(struct core *core, uid_t user, enum role role, struct refusal *refusal)
{
    struct pressure pressure = pressure_on(core, role, user);
    struct playback *leaver = NULL;

    if (pressure.action == LOWER_STOP)
        return refusal_set(refusal, REFUSAL_OUTRANKED, "a sound of the role %s is playing",
                           role_names[pressure.by]);
    if (playbacks_count(core) >= LIMIT_MIXER_INPUTS ||
        count_playbacks(core, user, true) >= 2 * LIMIT_PLAYBACKS_PER_USER)
        return refusal_set(refusal, REFUSAL_BUSY, "too many sounds are still fading out");

    if (count_playbacks(core, user, false) >= LIMIT_PLAYBACKS_PER_USER) {
        leaver = first_to_give_way(core, user);
        if (!role_is_urgent(role) &&
            playback_priority(leaver) >= core->config->roles[role].priority)
            return refusal_set(refusal, REFUSAL_BUSY, "a user may play %d sounds at once at most",
                               LIMIT_PLAYBACKS_PER_USER);
    } else if (count_playbacks(core, NOBODY, false) >= LIMIT_PLAYBACKS) {
        if (!role_is_urgent(role))
            return refusal_set(refusal, REFUSAL_BUSY, "%d sounds are playing", LIMIT_PLAYBACKS);
        leaver = first_to_give_way(core, NOBODY);
    }
    if (leaver)
        playback_end_because(leaver, END_PREEMPTED, "a more urgent sound needed its place");
    return 0;
}

static void apply_to(struct playback *playback)
{
    const struct core *core = playback->core;
    enum role role = (enum role)playback->options.role;
    struct pressure pressure = pressure_on(core, role, playback->user);
    float volume = (float)(playback->options.volume * pressure.volume) / (100 * 100);

    if (pressure.action == LOWER_STOP) {
        playback_end(playback, END_PREEMPTED);
        return;
    }
    playback->held = pressure.action == LOWER_PAUSE;
    playback->ducked = pressure.action == LOWER_DUCK;
    playback->input.controls.priority = playback_priority(playback);
    playback->input.controls.gain = volume * role_gain(core, role);
    playback->input.controls.paused = playback->paused || playback->held;
    progress_update_feedback(playback);
}

/* The highest priority below `limit` that a role has, or -1. */
static int priority_below(const struct config *config, int limit)
{
    int found = -1;
    for (size_t role = 0; role < ROLE_COUNT; role++) {
        if (config->roles[role].priority < limit)
            found = MAX(found, config->roles[role].priority);
    }
    return found;
}

void policy_apply(struct core *core)
{
    /* From the top down, since a sound that is held presses on none below it. */
    for (int level = priority_below(core->config, INT32_MAX); level >= 0;
         level = priority_below(core->config, level)) {
        for (struct playback *playback = core->playbacks, *next; playback; playback = next) {
            next = playback->next;
            if (playback_priority(playback) == level && !playback_is_ending(playback))
                apply_to(playback);
        }
    }

    float live_volume = (float)pressure_on(core, ROLE_MIDI, NOBODY).volume / 100;
    audio_set_source_gain(core->audio, live_volume * role_gain(core, ROLE_MIDI));
    audio_wake(core->audio);
    output_control_follow_playbacks(&core->output);
    OBSERVERS_CALL(core->observers, changed);
}
