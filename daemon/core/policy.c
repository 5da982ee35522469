#include "daemon/core/policy.h"

#include "daemon/core/core.h"
#include "daemon/socket/events.h"

/* The live input belongs to no user. */
#define NOBODY ((uid_t)-1)

/* What the higher roles that sound do to one sound. */
struct pressure {
    enum lower_action action;
    int32_t volume; /* percent */
    enum role by;
};

static float role_gain(const struct daemon *daemon, enum role role)
{
    const struct config *config = daemon->config;
    return (float)(config->roles[role].volume * config->profiles[daemon->profile].volumes[role]) /
           (100 * 100);
}

static void press(struct pressure *pressure, const struct daemon *daemon, enum role higher,
                  enum role lower, bool may_interrupt)
{
    const struct role_config *roles = daemon->config->roles;
    enum lower_action action = (enum lower_action)roles[higher].lower;

    /* A ringtone that the profile has silenced is no reason to stop the music. */
    if (roles[higher].priority <= roles[lower].priority || role_gain(daemon, higher) == 0)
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
static struct pressure pressure_on(const struct daemon *daemon, enum role role, uid_t user)
{
    struct pressure pressure = {LOWER_MIX, 100, role};
    bool device_is_open = output_control_is_open(&daemon->output);

    for (const struct playback *other = daemon->playbacks; other; other = other->next) {
        if (is_running(other) && (device_is_open || !other->waiting))
            press(&pressure, daemon, (enum role)other->options.role, role, other->user == user);
    }
    if (daemon->output.live)
        press(&pressure, daemon, ROLE_MIDI, role, false);
    return pressure;
}

static struct playback *lowest_of_user(const struct daemon *daemon, uid_t user, unsigned *count)
{
    struct playback *lowest = NULL;

    *count = 0;
    for (struct playback *playback = daemon->playbacks; playback; playback = playback->next) {
        if (playback->user != user || playback_is_ending(playback))
            continue;
        ++*count;
        if (!lowest || playback_priority(playback) < playback_priority(lowest))
            lowest = playback;
    }
    return lowest;
}

int policy_make_room(struct daemon *daemon, uid_t user, enum role role, struct refusal *refusal)
{
    struct pressure pressure = pressure_on(daemon, role, user);
    unsigned own;

    if (pressure.action == LOWER_STOP)
        return refusal_set(refusal, REFUSAL_OUTRANKED, "a sound of the role %s is playing",
                           role_names[pressure.by]);
    if (playbacks_count(daemon) >= LIMIT_PLAYBACKS)
        return refusal_set(refusal, REFUSAL_BUSY, "%d sounds are playing", LIMIT_PLAYBACKS);

    struct playback *lowest = lowest_of_user(daemon, user, &own);
    if (own < LIMIT_PLAYBACKS_PER_USER)
        return 0;
    if (playback_priority(lowest) >= daemon->config->roles[role].priority)
        return refusal_set(refusal, REFUSAL_BUSY, "a user may play %d sounds at once at most",
                           LIMIT_PLAYBACKS_PER_USER);
    playback_end(lowest, END_PREEMPTED);
    return 0;
}

static void apply_to(struct playback *playback)
{
    const struct daemon *daemon = playback->daemon;
    enum role role = (enum role)playback->options.role;
    struct pressure pressure = pressure_on(daemon, role, playback->user);
    float volume = (float)(playback->options.volume * pressure.volume) / (100 * 100);

    if (pressure.action == LOWER_STOP) {
        playback_end(playback, END_PREEMPTED);
        return;
    }
    playback->held = pressure.action == LOWER_PAUSE;
    playback->ducked = pressure.action == LOWER_DUCK;
    playback->input.controls.gain = volume * role_gain(daemon, role);
    playback->input.controls.paused = playback->paused || playback->held;
    events_update_outputs(playback);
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

void policy_apply(struct daemon *daemon)
{
    bool needs_device = false;

    /* From the top down, since a sound that is held presses on none below it. */
    for (int level = priority_below(daemon->config, INT32_MAX); level >= 0;
         level = priority_below(daemon->config, level)) {
        for (struct playback *playback = daemon->playbacks, *next; playback; playback = next) {
            next = playback->next;
            if (playback_priority(playback) == level && !playback_is_ending(playback))
                apply_to(playback);
        }
    }
    for (const struct playback *playback = daemon->playbacks; playback; playback = playback->next)
        needs_device |= playback->waiting || is_running(playback);

    float live_volume = (float)pressure_on(daemon, ROLE_MIDI, NOBODY).volume / 100;
    audio_set_source_gain(daemon->audio, live_volume * role_gain(daemon, ROLE_MIDI));
    audio_wake(daemon->audio);
    output_control_set_demand(&daemon->output, needs_device);
    modules_playbacks_changed(daemon);
    service_update_status(daemon);
}
