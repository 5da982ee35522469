/*
 * The feedback for each event, from its trigger to its end. An event plays its tone in smafd. One
 * that has no tone gets its sound from the theme, and perhaps a rumble or a blinking light.
 */
#pragma once

#include <stdbool.h>
#include <systemd/sd-bus.h>

#include "tools/smafd-feedback/profile.h"
#include "tools/smafd-feedback/theme.h"

/* The interface's special timeouts. Others are seconds, for which the feedback repeats. */
#define TIMEOUT_ONCE (-1)
#define TIMEOUT_NEVER 0

/* As the signal FeedbackEnded gives them. */
enum feedback_end {
    END_NOT_FOUND = -1, /* there was nothing to play */
    END_NATURAL = 0,
    END_EXPIRED = 1,
    END_EXPLICIT = 2,
};

struct feedback_set {
    sd_event *loop;
    const char *socket;
    struct theme_player *theme;
    void (*on_end)(void *context, uint32_t id, enum feedback_end reason);
    void *context;

    struct event_feedback *first;
    uint32_t last_id;
};

struct feedback_trigger {
    const char *event;
    enum feedback_level level;
    int32_t timeout_s;
    sd_bus_message *call; /* the feedback ends if its sender leaves the bus */
};

/*
 * Starts a feedback and gives its id, or fails with -EBUSY (there are too many) or -ENOMEM. Its end
 * is always reported later, from the event loop.
 */
int feedback_start(struct feedback_set *set, const struct feedback_trigger *trigger, uint32_t *id);

/* An id that is unknown, or has ended, is ignored. */
void feedback_stop(struct feedback_set *set, uint32_t id);

/* Ends them all and reports it at once. */
void feedback_stop_all(struct feedback_set *set);

/* The handler for the set's theme player. */
void feedback_on_sound_over(void *set, uint32_t id, bool is_finished);
