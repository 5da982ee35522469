/* Follows a document's bank selects and program changes, to tell what each note plays. */
#pragma once

#include "format/document.h"

struct programs {
    bool handy_phone; /* a drum is chosen by its program, not by the note's key */
    struct {
        uint8_t bank_msb, bank_lsb;    /* waiting for a program change */
        struct patch_address selected; /* its MSB is BANK_MELODIC or BANK_DRUMS */
    } channels[EVENT_CHANNELS];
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

/* Where the voice of a note is looked for. */
struct patch_address programs_address(const struct programs *programs, const struct event *note);

/* The index in `patches` of the document's own voice at an address, or -1. */
long programs_find(const struct programs *programs, struct patch_address address);

/* The stream that a note starts, or 0. */
unsigned programs_stream(const struct programs *programs, const struct event *note);

/* The stream that a key stands for on a drum channel, or 0. */
unsigned stream_of_key(unsigned key);

/* A number that orders addresses. */
uint32_t patch_address_key(struct patch_address address);

/* BANK_MELODIC or BANK_DRUMS, for any MSB. */
uint8_t bank_of_msb(unsigned channel, unsigned msb);
