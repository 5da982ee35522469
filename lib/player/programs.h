/* Follows a document's channels as the chip does, to tell what each note plays. */
#pragma once

#include "model/document.h"
#include "synth/channel.h"

struct programs {
    enum chip chip;
    bool handy_phone; /* a drum is chosen by its program, not by the note's key */
    struct channel channels[EVENT_CHANNELS];
    const struct patch **patches; /* the document's own, in order of address */
    size_t patch_count;
};

/* Returns 0 or -ENOMEM. The document must outlive it. */
int programs_init(struct programs *programs, const struct smaf_document *document);
void programs_free(struct programs *programs);

/* Puts the channels back as they are at the start. */
void programs_rewind(struct programs *programs);
void programs_follow(struct programs *programs, const struct event *event);

bool programs_is_drum(const struct programs *programs, unsigned channel);

/* The index in `patches` of the document's own voice at an address, or -1. */
long programs_find(const struct programs *programs, struct patch_address address);

/* The document's own voice for a note, else the built-in one. NULL if it makes no sound. */
const struct patch *programs_patch(const struct programs *programs, const struct event *note);

/* The stream that a note starts, or 0. */
unsigned programs_stream(const struct programs *programs, const struct event *note);
