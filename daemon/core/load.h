/* A request for a sound, from its first byte until it is a playback or is refused. */
#pragma once

#include <stdatomic.h>

#include <smaf/player.h>

#include "base/buffer.h"
#include "daemon/base/timer.h"
#include "daemon/base/worker.h"
#include "daemon/config/config.h"
#include "daemon/core/budget.h"
#include "daemon/core/file-bytes.h"
#include "daemon/core/owner.h"

struct core;

struct load {
    struct job job;
    struct core *core;
    struct owner *owner;
    uid_t user;
    struct config *config;
    struct budget *budget;
    struct claim *claim; /* NULL until it takes memory */
    struct play_options options;
    bool detach;    /* the sound is to outlast its owner */
    bool started;   /* all of the file has been given, and only load_interrupt may be called */
    bool abandoned; /* its owner has gone */
    bool start_is_clients; /* the request, and not the tone, names a start or a phrase */
    uint64_t asked_ns;
    struct timer timeout;

    /* The file is a tone's, or comes from a descriptor, or else is appended piece by piece. */
    const struct tone_config *tone;
    int fd;
    struct buffer content;
    size_t content_room; /* how many bytes of content the claim covers */

    atomic_bool interrupted; /* the control thread wants the reading given up */

    /* The result: a player that stands where the options say, or a refusal. */
    struct smaf_document *document;
    struct file_bytes *file; /* kept only if it has graphics */
    struct smaf_player *player;
    uint32_t end_ms;           /* the last position that can be played */
    bool fell_back;            /* a bundled tone stands in for the tone's own file */
    struct smaf_error warning; /* why it will not sound as the client expects, or empty */
    struct refusal refusal;
};

/*
 * Makes `owner->load`, or returns NULL when out of memory. Give it a tone, a descriptor or bytes,
 * and then call load_start; or set its refusal, and call load_refuse.
 */
struct load *load_new(struct core *core, struct owner *owner, const struct play_options *options,
                      bool detach);

/* These return 0, or -1 with the refusal set. The last two are for the worker too. */
int load_use_tone(struct load *load, const char *name);
int load_append(struct load *load, const void *bytes, size_t size);
int load_claim(struct load *load, size_t bytes);

/* Each leads to the owner's answer, perhaps at once, and frees the load. */
void load_start(struct load *load);
void load_refuse(struct load *load);

/* Gives up on a file that has not all come. A load that has started still gets its answer later. */
void load_interrupt(struct load *load);

/* The owner has gone, so only a detached sound is still wanted. */
void load_abandon(struct load *load);
