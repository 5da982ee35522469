/*
 * Writes to a PCM on the audio thread, and knows how much it has consumed and when each frame will
 * be heard. Frames are the mix's, at SMAF_RATE. A negative errno means that the device is lost.
 */
#pragma once

#include "daemon/audio/alsa/pcm.h"

struct feeder {
    struct pcm pcm;
    bool running;      /* it has been started, and has not run dry */
    bool has_clock;    /* it holds frames back, unlike `null` and `file` */
    uint64_t dry_ns;   /* when what has been written runs out */
    uint64_t heard_ns; /* when the next frame to be written is heard */
    uint64_t measured_ns;
    snd_pcm_uframes_t queued; /* written and not consumed, in the PCM's own frames */

    /* For the caller to take and clear. */
    unsigned xruns;
    uint64_t consumed_ns;
};

uint64_t feeder_duration_ns(const struct feeder *feeder, uint64_t pcm_frames);

/* Brings the times and counts up to date, and recovers from an xrun or a suspend. */
int feeder_measure(struct feeder *feeder, uint64_t now_ns);

/* Writes up to AUDIO_BLOCK_FRAMES. */
int feeder_write(struct feeder *feeder, const float *mix, size_t frames);

/* After a round of writes: starts the PCM, or flushes one that has no clock. */
int feeder_commit(struct feeder *feeder);
