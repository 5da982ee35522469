/*
 * The chip: events in, samples out. One thread at a time may use a synthesiser; all but synth_new
 * and synth_free is real-time safe.
 */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "model/event.h"

struct kernel;
struct smaf_bank;
struct synth;

struct synth_config {
    enum chip chip;
    unsigned fm_voices;           /* 16, or 32: see synth_has_two_operators_only */
    const struct smaf_bank *bank; /* must outlive the synthesiser */
};

/* NULL when out of memory. */
struct synth *synth_new(const struct synth_config *config);
/* NULL is allowed. */
void synth_free(struct synth *synth);

/* Replaces the fastest kernel that the processor has. The samples stay the same. */
void synth_use_kernel(struct synth *synth, const struct kernel *kernel);

/* Back to the state that synth_new gave. */
void synth_reset(struct synth *synth);

/* The same as another chip, but the patches and waves that were sent stay. */
void synth_set_chip(struct synth *synth, enum chip chip, unsigned fm_voices);

/* Stops the PCM voices. The old bank is not used again. */
void synth_set_bank(struct synth *synth, const struct smaf_bank *bank);

/*
 * Acts on an event from the next frame on; its time is ignored. A patch is copied. A wave is
 * borrowed until another takes its number, or until a reset forgets it.
 */
void synth_send(struct synth *synth, const struct event *event);

/* Writes interleaved stereo whose full scale is 32768, unclipped. */
void synth_render(struct synth *synth, int32_t *samples, size_t frames);

/* Where to cut a longer stretch, within `most` frames, so that the cut costs synth_render least. */
size_t synth_best_block(const struct synth *synth, size_t most);

/* Moves on as synth_render would, closely but not to the bit, and makes no sound. */
void synth_skip(struct synth *synth, uint64_t frames);

/* A muted channel's notes take their voices as before, and are not heard. */
void synth_mute(struct synth *synth, unsigned number, bool muted);

/* Transposes the later notes of a channel. Drums and streams do not move. */
void synth_transpose(struct synth *synth, unsigned channel, int semitones);

/* Whether an exclusive or the bank has given a patch at exactly this address. */
bool synth_has_own_patch(const struct synth *synth, struct patch_address address);

/* Fades every voice out within a few milliseconds, and leaves the channels as they are. */
void synth_silence(struct synth *synth);

/* Starts a stream's note as synth_send would, but `elapsed_ms` into its wave. Ignores other notes.
 */
void synth_resume_stream(struct synth *synth, const struct event *note, uint32_t elapsed_ms);

/* FM voices, PCM voices and streams that sound now. With none, the output is silence. */
unsigned synth_active_voices(const struct synth *synth);
