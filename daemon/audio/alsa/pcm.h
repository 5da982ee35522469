/* An open ALSA PCM. */
#pragma once

#include "daemon/audio/alsa/converter.h"
#include "daemon/audio/device.h"

struct pcm {
    snd_pcm_t *handle;
    struct pcm_layout layout;
    bool mapped;  /* it takes only mmap access */
    bool is_card; /* a sound card is behind it, and not a server or a file */
    snd_pcm_uframes_t period_frames, buffer_frames;
    snd_pcm_uframes_t piece_frames; /* see pcm_allow_step */
    struct converter *converter;
};

/* Call once, before any thread starts: ALSA's messages go to the log, and it takes no locks. */
void pcm_prepare_library(void);

/*
 * Opens a PCM as near to the chip's own format as it allows. The buffer is much larger than the
 * queue that is asked for, so that the queue can grow while it plays. One thread at a time.
 */
int pcm_open(struct pcm *pcm, const char *name, const struct device_request *request,
             struct smaf_error *error);

/*
 * ALSA's pipewire plugin hands over no more than eight pieces of `avail_min` frames in a cycle, and
 * leaves a gap after them however much is queued. This makes the pieces long enough for a step.
 */
void pcm_allow_step(struct pcm *pcm, uint64_t step_ns);

/* A zeroed one is allowed. */
void pcm_close(struct pcm *pcm);

/*
 * The last system error that ALSA has complained of on this thread, as a negative errno, or 0. It
 * is then forgotten. The `file` plugin tells of a failed write in no other way when it is flushed.
 */
int pcm_take_complaint(void);
