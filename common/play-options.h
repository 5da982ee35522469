/* How a sound is to be played: asked for by a client, or set for a tone in the configuration. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#define OPTION_UNSET INT32_MIN
#define PHRASE_NAME_BYTES 2
#define TONE_NAME_BYTES 32
#define MAX_DURATION_MS (24 * 60 * 60 * 1000)

enum role {
    ROLE_ALARM,
    ROLE_RINGTONE,
    ROLE_NOTIFICATION,
    ROLE_MEDIA,
    ROLE_MIDI,
    ROLE_COUNT,
};

/* These are the roles that must be heard, whatever else the daemon is doing. */
static inline bool role_is_urgent(enum role role)
{
    return role == ROLE_ALARM || role == ROLE_RINGTONE;
}

enum profile {
    PROFILE_FULL,
    PROFILE_QUIET,
    PROFILE_SILENT,
    PROFILE_COUNT,
};

/* Each list ends with NULL. */
extern const char *const role_names[];
extern const char *const profile_names[];

/* Any number may be OPTION_UNSET. */
struct play_options {
    int32_t role;  /* enum role */
    int32_t loops; /* or SMAF_LOOP_FOREVER */
    int32_t gap_ms, timeout_ms, fade_in_ms, start_ms;
    int32_t volume, pan, speed; /* percent */
    int32_t key;
    int32_t vibration;                  /* whether the file may drive the motor */
    char phrase[PHRASE_NAME_BYTES + 1]; /* empty for the whole file */
};

extern const struct play_options play_options_unset;
extern const struct play_options play_options_default;

/* Takes what is unset from `defaults`. */
void play_options_fill(struct play_options *options, const struct play_options *defaults);
