/*
 * A part of the daemon that stands beside playback: the sequencer port, the display, the LED.
 * Every function runs on the control thread, and any of them but `start` may be NULL.
 */
#pragma once

#include <stddef.h>

#include "daemon/audio/notice.h"

struct connection;
struct daemon;
struct line;
struct playback;
struct request;

struct module {
    size_t size; /* of `self`, which starts zeroed and is freed after `stop` */

    /* Runs once the audio thread does. */
    void (*start)(void *self, struct daemon *daemon);
    /* Runs after the last playback and the audio thread have ended. */
    void (*stop)(void *self);
    /* In place of `stop` when a thread is stuck: undoes what would outlast the process. */
    void (*abort)(void *self);
    /* daemon->settings, with its config and bank, is new. settings_ref keeps the old alive. */
    void (*configure)(void *self);
    /* Adds fields to the reply to `status`. */
    void (*status)(void *self, struct line *reply);
    void (*panic)(void *self);
    /* daemon->playbacks, or a playhead, has changed. A playback that has left is still intact. */
    void (*playbacks_changed)(void *self);
    /* The listener hears this now. Every playback's last notice is NOTICE_ENDED. */
    void (*heard)(void *self, const struct playback *playback, const struct notice *notice);
    /* Answers a request that the core does not. Returns false if it is not this module's. */
    bool (*request)(void *self, struct connection *connection, const struct request *request);
};

int modules_start(struct daemon *daemon);
void modules_stop(struct daemon *daemon);
void modules_abort(struct daemon *daemon);
void modules_configure(struct daemon *daemon);
void modules_status(struct daemon *daemon, struct line *reply);
void modules_panic(struct daemon *daemon);
void modules_playbacks_changed(struct daemon *daemon);
void modules_heard(struct daemon *daemon, const struct playback *playback,
                   const struct notice *notice);
bool modules_request(struct daemon *daemon, struct connection *connection,
                     const struct request *request);
