/*
 * What an editor has changed in the FM patch of one channel. The changes lie over whatever patch is
 * at that address, so they outlast a reset, a new bank and a patch that is sent again. All of it is
 * real-time safe.
 */
#pragma once

#include "model/parameters.h"
#include "synth/store.h"
#include "synth/synth.h"

_Static_assert(PARAMETERS_MAX <= 64, "a parameter is a bit of a word");

/* All zeros is no change. */
struct patch_edit {
    struct patch values;               /* with the address at which the changes hold */
    uint64_t changed[PATCH_OPERATORS]; /* a bit a parameter; the first has the whole patch's too */
};

/* `op` counts from 0. */
void edit_set(struct patch_edit *edit, const struct smaf_parameter *parameter, unsigned op,
              unsigned value);

/* One for each MIDI channel. They are borrowed, and no reset forgets them. */
void synth_use_edits(struct synth *synth, const struct patch_edit *edits);

/* The patches and waves that have been sent, without the edits. */
const struct store *synth_store(const struct synth *synth);

/* The edited FM patch that a channel plays, at the channel's own address. False if there is none.
 */
bool synth_channel_patch(const struct synth *synth, unsigned channel, struct patch *patch);

/* Gives the channel's sounding notes those of its edits that can act in mid-note. */
void synth_refresh_notes(struct synth *synth, unsigned number);
