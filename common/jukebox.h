/*
 * Plays a list of files in turn through smafd, for `smaf play` and smafview. It uses the daemon
 * that is running, and else starts a private one. Functions report their own failures.
 */
#pragma once

#include <signal.h>
#include <stdint.h>

#include <smaf/client.h>
#include <smaf/document.h>

#include "common/file-list.h"
#include "common/private-daemon.h"

enum jukebox_action {
    JUKEBOX_NOTHING,
    JUKEBOX_PAUSE, /* or resume */
    JUKEBOX_REWIND,
    JUKEBOX_FORWARD,
    JUKEBOX_PREVIOUS,
    JUKEBOX_NEXT,
    JUKEBOX_QUIT,
};

struct jukebox {
    /* The caller sets these, and zeroes the rest. */
    const char *socket; /* or NULL; a daemon is then started if it is needed */
    const char *device; /* or NULL; a device always gets a private daemon */
    unsigned loops;
    uint32_t start_ms;
    void (*on_song)(void *context); /* a file has begun to play */
    void *context;
    const volatile sig_atomic_t *is_interrupted; /* or NULL; once set, it ends a wait for a reply */

    /* The caller may read these. */
    struct smaf_client *client;
    struct file_list files;
    size_t index;
    struct smaf_document *document;
    uint32_t length_ms;
    bool is_paused, is_over, has_failed;

    struct private_daemon daemon;
    char id[24]; /* of the playback; empty when there is none */
    uint32_t position_ms;
    uint64_t position_time_ms; /* when that position was known */
    bool is_moving;
};

/* Lists the files and connects. The jukebox must be closed even after a failure. */
bool jukebox_open(struct jukebox *jukebox, char *const *arguments, int count);

/* Where another connection to the same daemon can be made, until the first update. */
const char *jukebox_socket(const struct jukebox *jukebox);

/*
 * Takes the daemon's news, and starts the next file when one is due. Call it first, and whenever
 * the client's descriptor is ready.
 */
void jukebox_update(struct jukebox *jukebox);

void jukebox_act(struct jukebox *jukebox, enum jukebox_action action);

/* The action of a letter key, in either case, or of the space bar. */
enum jukebox_action jukebox_action_of(int character);

/* What is heard now. Call jukebox_update after it, since it may take news from the daemon. */
uint32_t jukebox_position_ms(struct jukebox *jukebox);

/* The file's title, else its name. */
const char *jukebox_title(const struct jukebox *jukebox);

/* Returns the exit status. */
int jukebox_close(struct jukebox *jukebox);
