#include "daemon/config/keys.h"

#include <smaf/player.h>

#include "base/limits.h"
#include "base/macros.h"

static const char *const lower_names[] = {"mix", "duck", "pause", "stop", NULL};
static const char *const color_names[] = {"full", "256", NULL};
static const char *const level_names[] = {"error", "warning", "info", "debug", NULL};
static const char *const midi_voices_names[] = {"16", "32", NULL};
static const char *const midi_chip_names[] = {"ma3", "ma5", NULL};
static const char *const midi_output_names[] = {"gm", "voices", NULL};

#define CONFIG(member) offsetof(struct config, member)
#define ROLE(member) offsetof(struct role_config, member)
#define PROFILE(member) offsetof(struct profile_config, member)
#define TONE(member) offsetof(struct tone_config, member)

/* clang-format off */
#define STRING(offset) KEY_STRING, offset, {VALUE_TEXT, 0, 0, NULL}
#define PATH(offset) KEY_PATH, offset, {VALUE_TEXT, 0, 0, NULL}
#define LIST(offset) KEY_LIST, offset, {VALUE_TEXT, 0, 0, NULL}
#define RANGE(type, offset, least, most) KEY_VALUE, offset, {VALUE_##type, least, most, NULL}
#define PLAIN(type, offset) RANGE(type, offset, 0, 0)
#define PERCENT(offset) RANGE(PERCENT, offset, 0, 100)
#define DURATION(offset, least_ms) RANGE(DURATION, offset, least_ms, MAX_DURATION_MS)
#define CHOICE(offset, names) KEY_VALUE, offset, {VALUE_CHOICE, 0, 0, names}
/* clang-format on */

const struct config_key config_keys[] = {
    {"daemon", "profile", CHOICE(CONFIG(profile), profile_names)},
    {"daemon", "log-level", CHOICE(CONFIG(log_level), level_names)},
    {"daemon", "socket-mode", RANGE(OCTAL, CONFIG(socket_mode), 0, 0777)},
    {"daemon", "socket-group", STRING(CONFIG(socket_group))},
    {"daemon", "allow", LIST(CONFIG(allow))},
    {"daemon", "load-timeout", DURATION(CONFIG(load_timeout_ms), 100)},
    {"daemon", "memory-budget", RANGE(MEBIBYTES, CONFIG(memory_budget_mib), 8, 2048)},

    {"audio", "device", STRING(CONFIG(device))},
    {"audio", "bank", PATH(CONFIG(bank_path))},
    {"audio", "latency", RANGE(DURATION, CONFIG(latency_ms), 2, 1000)},
    {"audio", "idle", DURATION(CONFIG(idle_ms), 100)},
    {"audio", "device-wait", DURATION(CONFIG(device_wait_ms), 0)},
    {"audio", "realtime-priority", RANGE(NUMBER, CONFIG(realtime_priority), 0, 99)},

    {"midi", "enabled", PLAIN(BOOL, CONFIG(midi.enabled))},
    {"midi", "latency", RANGE(DURATION, CONFIG(midi.latency_ms), 2, 1000)},
    {"midi", "idle", DURATION(CONFIG(midi.idle_ms), 0)},
    {"midi", "voices", CHOICE(CONFIG(midi.voices), midi_voices_names)},
    {"midi", "chip", CHOICE(CONFIG(midi.chip), midi_chip_names)},
    {"midi", "connect", LIST(CONFIG(midi.connect))},
    {"midi", "output", CHOICE(CONFIG(midi.output), midi_output_names)},

    {"feedback", "led", STRING(CONFIG(led))},
    {"feedback", "rumble", PATH(CONFIG(rumble))},
    {"feedback", "rumble-strength", PERCENT(CONFIG(rumble_strength))},

    {"display", "width", RANGE(NUMBER, CONFIG(screen_width), 1, LIMIT_SCREEN_SIDE)},
    {"display", "height", RANGE(NUMBER, CONFIG(screen_height), 1, LIMIT_SCREEN_SIDE)},
    {"display", "colors", CHOICE(CONFIG(colors_256), color_names)},
    {"display", "font", STRING(CONFIG(font))},
    {"display", "shm-name", STRING(CONFIG(shm_name))},

    {"role", "volume", PERCENT(ROLE(volume))},
    {"role", "priority", RANGE(NUMBER, ROLE(priority), 0, 100)},
    {"role", "lower", CHOICE(ROLE(lower), lower_names)},
    {"role", "duck-volume", PERCENT(ROLE(duck_volume))},

    {"profile", "alarm", PERCENT(PROFILE(volumes[ROLE_ALARM]))},
    {"profile", "ringtone", PERCENT(PROFILE(volumes[ROLE_RINGTONE]))},
    {"profile", "notification", PERCENT(PROFILE(volumes[ROLE_NOTIFICATION]))},
    {"profile", "media", PERCENT(PROFILE(volumes[ROLE_MEDIA]))},
    {"profile", "midi", PERCENT(PROFILE(volumes[ROLE_MIDI]))},
    {"profile", "led", PLAIN(BOOL, PROFILE(led))},
    {"profile", "vibration", PLAIN(BOOL, PROFILE(vibration))},

    {"tone", "file", PATH(TONE(file))},
    {"tone", "role", CHOICE(TONE(options.role), role_names)},
    {"tone", "loops", PLAIN(LOOPS, TONE(options.loops))},
    {"tone", "gap", DURATION(TONE(options.gap_ms), 0)},
    {"tone", "timeout", DURATION(TONE(options.timeout_ms), 0)},
    {"tone", "fade-in", DURATION(TONE(options.fade_in_ms), 0)},
    {"tone", "start", DURATION(TONE(options.start_ms), 0)},
    {"tone", "phrase", PLAIN(PHRASE, TONE(options.phrase))},
    {"tone", "volume", PERCENT(TONE(options.volume))},
    {"tone", "pan", RANGE(PERCENT, TONE(options.pan), -100, 100)},
    {"tone", "speed",
     RANGE(PERCENT, TONE(options.speed), SMAF_MIN_SPEED_PERCENT, SMAF_MAX_SPEED_PERCENT)},
    {"tone", "key",
     RANGE(NUMBER, TONE(options.key), -SMAF_MAX_KEY_SEMITONES, SMAF_MAX_KEY_SEMITONES)},
    {0},
};

_Static_assert(ARRAY_SIZE(config_keys) <= CONFIG_MAX_KEYS, "each key needs a line number");

const struct config config_defaults = {
    .references = 1,
    .profile = PROFILE_FULL,
    .log_level = LOG_LEVEL_INFO,
    .socket_mode = 0600,
    .load_timeout_ms = 10000,
    .memory_budget_mib = 128,
    .latency_ms = 20,
    .idle_ms = 3000,
    .device_wait_ms = 2000,
    .realtime_priority = 20,
    .midi = {.enabled = true, .latency_ms = 9, .idle_ms = 60000},
    .rumble_strength = 100,
    .screen_width = DEFAULT_SCREEN_WIDTH,
    .screen_height = DEFAULT_SCREEN_HEIGHT,

    /* An alarm only ducks, so that a call still rings through it. */
    .roles[ROLE_ALARM] = {100, 50, LOWER_DUCK, 25},
    .roles[ROLE_RINGTONE] = {100, 40, LOWER_PAUSE, 25},
    .roles[ROLE_NOTIFICATION] = {100, 30, LOWER_DUCK, 25},
    .roles[ROLE_MEDIA] = {100, 20, LOWER_MIX, 25},
    .roles[ROLE_MIDI] = {100, 10, LOWER_MIX, 25},

    .profiles[PROFILE_FULL] = {{100, 100, 100, 100, 100}, .led = true, .vibration = true},
    .profiles[PROFILE_QUIET] = {{100, 25, 25, 100, 100}, .led = true, .vibration = true},
    .profiles[PROFILE_SILENT] = {{100, 0, 0, 100, 100}, .led = true, .vibration = false},
};

bool config_section_is_named(const char *section)
{
    static const char *const named[] = {"role", "profile", "tone", NULL};
    return value_find_choice(named, section) >= 0;
}

const struct config_key *config_find_key(const char *section, const char *name)
{
    for (const struct config_key *key = config_keys; key->section; key++) {
        if ((!section || value_compare_names(key->section, section) == 0) &&
            (!name || value_compare_names(key->name, name) == 0))
            return key;
    }
    return NULL;
}
