/*
 * The chip as a MIDI instrument: it acts on whole messages at once, and owns the waves that they
 * bring. All but receiver_init and receiver_close is real-time safe.
 */
#pragma once

#include "player/record.h"
#include "read/midi/gm.h"
#include "synth/edit.h"

/* The chip's master volume at the start and after a reset. `make bench-levels` shows the peaks. */
#define LIVE_MASTER_VOLUME 36

/* A patch addresses a wave with 16 bits, so no more of one is kept. */
#define LIVE_WAVE_FRAMES 65536

struct receiver {
    struct synth *synth;
    struct synth_config config;
    struct gm gm;         /* every message passes through it */
    struct record record; /* since the last reset, and without the pedals */
    struct patch_edit edits[MIDI_CHANNELS];
    struct wave waves[WAVE_NUMBERS];
    /* Room for the longest of every wave. The system backs only the pages that get used. */
    int16_t (*samples)[LIVE_WAVE_FRAMES];
    void *decoded; /* the patch or wave of one exclusive */
};

/* An MA-3 with 16 voices. Returns 0 or -ENOMEM; either way, end with receiver_close. */
int receiver_init(struct receiver *receiver);
void receiver_close(struct receiver *receiver);

/* A channel message, an exclusive from F0 to F7, or a system reset. A smaf_midi_sink. */
void receiver_take(void *context, const uint8_t *message, size_t size);

/* Gives the chip a wave of this many frames, and returns its samples for the caller to write. */
int16_t *receiver_add_wave(struct receiver *receiver, unsigned number, uint32_t frames);

void receiver_silence(struct receiver *receiver);
void receiver_reset(struct receiver *receiver);

/* Keeps the channels' state, the patches and the waves. */
void receiver_set_chip(struct receiver *receiver, enum chip chip, unsigned fm_voices);

void receiver_set_bank(struct receiver *receiver, const struct smaf_bank *bank);
