/* An open ALSA PCM. Opening and closing can block, so a worker does them. */
#pragma once

#include <smaf/base.h>

#include "daemon/audio/converter.h"

struct device {
    snd_pcm_t *pcm;
    struct pcm_layout layout;
    bool mapped; /* it takes only mmap access */
    snd_pcm_uframes_t period_frames, buffer_frames;
    struct converter *converter;
};

/* Call once, before any thread starts: ALSA's messages go to the log, and it takes no locks. */
void device_prepare_library(void);

/*
 * Opens a PCM as near to the chip's own format as it allows. The buffer is much larger than
 * `queue_us`, the most that will be asked for at first, so that the fill can vary while it plays.
 */
int device_open(struct device **device, const char *name, unsigned period_us, unsigned queue_us,
                struct smaf_error *error);

/* NULL is allowed. */
void device_close(struct device *device);
