/* A client's line, checked and turned into numbers. */
#pragma once

#include <stddef.h>

#include "common/play-options.h"
#include "common/refusal.h"

enum verb {
    VERB_NONE, /* a blank line */
    VERB_HELLO,
    VERB_HELP,
    VERB_PLAY,
    VERB_STOP,
    VERB_PAUSE,
    VERB_RESUME,
    VERB_SEEK,
    VERB_VOLUME,
    VERB_SPEED,
    VERB_KEY,
    VERB_STATUS,
    VERB_LIST,
    VERB_TONES,
    VERB_PROFILE,
    VERB_SUBSCRIBE,
    VERB_UNSUBSCRIBE,
    VERB_RELOAD,
    VERB_PANIC,
    VERB_FRAMEBUFFER,
    VERB_PULSE,
    VERB_COUNT,
};

/* A number that was not given is OPTION_UNSET. */
struct request {
    enum verb verb;
    int32_t id, protocol, position_ms;
    int32_t profile; /* enum profile */
    int32_t vibration_ms, led_ms;

    const char *tone; /* in the line; NULL if none was given */
    int32_t size;     /* of the file that follows the line */
    int32_t has_fd, detach;
    struct play_options options;
};

/*
 * Parses `size` bytes, which are followed by a terminator, in place. Returns 0 or -1. Even a
 * refused `play` has its `size` and `has_fd`, so that the caller can pass over its file.
 */
int request_parse(struct request *request, char *line, size_t size, struct refusal *refusal);

const char *request_verb_name(enum verb verb);

/* The names of a verb's fields, between spaces. */
const char *request_verb_fields(enum verb verb);
