/*
 * How an adapter (the socket, the sequencer port, the display, the LED, systemd) hears from the
 * core. Every function runs on the control thread, gets `context` first, and may be NULL.
 */
#pragma once

#include <sys/types.h>

#include "daemon/audio/notice.h"
#include "daemon/base/status.h"

struct playback;

/* A moment of the motor or the LED, with no sound. A length of 0 leaves that one alone. */
struct pulse {
    uid_t user;
    int32_t vibration_ms, led_ms;
};

struct observer {
    void *context;

    /* A reload has begun, and has ended: with NULL, or with the reason that it failed. */
    void (*reloading)(void *context);
    void (*reloaded)(void *context, const char *failure);
    /* core->config is new. A reference from config_ref keeps the old one alive. */
    void (*configured)(void *context);

    /* The playbacks, a playhead or the profile changed. A playback that left is still intact. */
    void (*changed)(void *context);
    /*
     * The listener hears this now. NOTICE_LED and NOTICE_VIBRATION come only when the real one is
     * to switch. The last notice of every playback that reached the audio thread is NOTICE_ENDED.
     */
    void (*heard)(void *context, const struct playback *playback, const struct notice *notice);
    /* The playback cannot sound, for this cause; or with NULL, it sounds again. */
    void (*device_changed)(void *context, const struct playback *playback, const char *cause);

    void (*pulsed)(void *context, const struct pulse *pulse);

    /* All sound is to stop at once. */
    void (*panic)(void *context);
    /* The audio thread has answered audio_ping. */
    void (*audio_alive)(void *context);
    void (*memory_freed)(void *context);
    /* Adds the adapter's own facts to the daemon's status. */
    void (*describe)(void *context, struct status *status);

    struct observer *next;
};

/* Observers are called in the order in which they were added. */
void observers_add(struct observer **list, struct observer *observer);

/* One that was never added is allowed. */
void observers_remove(struct observer **list, const struct observer *observer);

/* Calls a function of each observer that has it, with any more arguments. */
#define OBSERVERS_CALL(list, function, ...)                                                        \
    do {                                                                                           \
        for (const struct observer *each_ = (list); each_; each_ = each_->next) {                  \
            if (each_->function)                                                                   \
                each_->function(each_->context, ##__VA_ARGS__);                                    \
        }                                                                                          \
    } while (0)
