/* Turns a file into a player, on a worker. */
#pragma once

#include <stdatomic.h>

#include <smaf/player.h>

#include "base/buffer.h"
#include "common/refusal.h"
#include "daemon/base/worker.h"
#include "daemon/config/resolve.h"

struct connection;

struct load {
    struct job job;
    struct connection *connection;
    struct settings *settings;
    struct play_options options;
    bool detach;

    /* The file is a tone's, or comes from a descriptor, or else is sent inline. */
    const struct tone_config *tone;
    int fd;
    struct buffer content;
    bool receiving, bare;
    size_t expected_bytes;

    atomic_bool interrupted; /* the control thread wants the reading given up */

    /* The result: a player that stands where the options say, or a refusal. */
    struct smaf_document *document;
    struct smaf_player *player;
    uint32_t end_ms;             /* the last position that can be played */
    bool fell_back;              /* a bundled tone stands in for the tone's own file */
    struct smaf_error inaudible; /* why a client's file will make no sound, or empty */
    struct refusal refusal;
};

/* Adds to the content, within the limits on one file and on all that are in memory. Any thread. */
int load_append(struct load *load, const void *bytes, size_t size);
void load_drop_content(struct load *load);

/* The job's `run`. It closes the descriptor and drops the content. */
void load_run(struct job *job);
