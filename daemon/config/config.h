/* What smafd.conf says. Once loaded it never changes: a reload makes a new one. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <sys/types.h>

#include <smaf/bank.h>

#include "common/play-options.h"

#define CONFIG_MAX_KEYS 128

/* What a role does to those of lower priority while it sounds. */
enum lower_action {
    LOWER_MIX,
    LOWER_DUCK,
    LOWER_PAUSE,
    LOWER_STOP,
};

enum log_level {
    LOG_LEVEL_ERROR,
    LOG_LEVEL_WARNING,
    LOG_LEVEL_INFO,
    LOG_LEVEL_DEBUG,
};

struct text_list {
    char **items;
    size_t count, capacity;
};

struct role_config {
    int32_t volume, priority;
    int32_t lower; /* enum lower_action */
    int32_t duck_volume;
};

struct profile_config {
    int32_t volumes[ROLE_COUNT];
    int32_t led, vibration;
};

struct tone_config {
    char name[TONE_NAME_BYTES + 1]; /* in lower case */
    char *file;                     /* NULL for the bundled tone of this name */
    struct play_options options;
};

enum midi_voices {
    MIDI_VOICES_16,
    MIDI_VOICES_32,
};

enum midi_chip {
    MIDI_CHIP_MA3,
    MIDI_CHIP_MA5,
};

enum midi_output {
    MIDI_OUTPUT_GM,
    MIDI_OUTPUT_VOICES,
};

struct midi_config {
    int32_t enabled;
    int32_t latency_ms, idle_ms;
    int32_t voices, chip, output; /* enum midi_voices, midi_chip and midi_output */
    struct text_list connect;
};

/* An entry of the `allow` key. */
struct allowed {
    bool is_group;
    id_t id;
};

/* Text is NULL where it is not set. */
struct config {
    unsigned references;            /* a playback goes on with the bank that it began with */
    char *path;                     /* of the file that was read */
    int key_lines[CONFIG_MAX_KEYS]; /* where each key was last set, by its place in the table */

    /* Each is "FILE:LINE: cause". A line with a fault was left out, so its key is as it was. */
    struct text_list faults, warnings;
    bool is_access_in_doubt; /* a line that was left out may have been meant to keep users out */

    int32_t profile;   /* enum profile */
    int32_t log_level; /* enum log_level */
    int32_t socket_mode;
    char *socket_group;
    struct text_list allow; /* users, and groups after an @ */
    int32_t load_timeout_ms;
    int32_t memory_budget_mib;

    char *device;
    char *bank_path;
    int32_t latency_ms, idle_ms, device_wait_ms;
    int32_t realtime_priority;

    struct midi_config midi;

    char *led;
    char *rumble;
    int32_t rumble_strength;

    int32_t screen_width, screen_height;
    int32_t colors_256;
    char *font;
    char *shm_name;

    struct role_config roles[ROLE_COUNT];
    struct profile_config profiles[PROFILE_COUNT];
    struct tone_config *tones;
    size_t tone_count, tone_capacity;

    /* What the keys name outside the file. config_parse leaves these out. */
    struct smaf_bank *bank;
    gid_t socket_gid; /* (gid_t)-1 if none is set */
    struct allowed *allowed;
    size_t allowed_count, allowed_capacity;
};

/*
 * Parses the bytes of a file over the defaults. `path` is for messages and for relative paths.
 * It fails only with -ENOMEM: whatever is wrong with the file is in `faults`.
 */
int config_parse(struct config **config, const void *data, size_t size, const char *path);

/*
 * The same for a file and all that it names, so it can block. With a NULL path: the user's file,
 * else the system's, else the defaults.
 */
int config_load(struct config **config, const char *path);

/* For the thread that has the configuration. NULL is allowed to config_unref. */
struct config *config_ref(struct config *config);
void config_unref(struct config *config);

const struct tone_config *config_find_tone(const struct config *config, const char *name);

/* The line that set a key, or 0. */
int config_line_of(const struct config *config, const char *section, const char *name);

/* Adds to the faults or the warnings. Line 0 stands for the whole file. Fails with -ENOMEM. */
int config_remark(const struct config *config, struct text_list *list, int line, const char *cause);
