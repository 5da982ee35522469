/* The sound device's life: opened on demand, tried again when it fails, closed when idle. */
#pragma once

#include "daemon/audio/audio.h"
#include "daemon/base/status.h"
#include "daemon/base/timer.h"
#include "daemon/base/worker.h"
#include "daemon/config/config.h"

struct core;

enum output_state {
    OUTPUT_CLOSED,
    OUTPUT_OPENING,
    OUTPUT_OPEN,
    OUTPUT_RECALLED, /* the audio thread has been asked for the device */
    OUTPUT_CLOSING,
    OUTPUT_RESTING, /* between two attempts */
};

struct output_control {
    struct job job;
    struct core *core;
    enum output_state state;
    struct timer timer; /* ends the idle time, the rest or the patience with a worker */
    bool wanted;        /* by a playback */
    bool idle;          /* the timer was last set for a device that nothing needed */

    bool live; /* the live input is a source of the audio thread's */
    unsigned live_serial, live_queue_us;

    struct pcm_layout layout;
    uint64_t opened_ns;
    uint64_t failing_since_ns; /* 0 if it is not */
    bool lost;                 /* playbacks have been told that it is */
    struct smaf_error error;   /* the last failure, until an open succeeds */

    /* The worker's, while there is one. */
    bool has_worker;
    struct config *config; /* the one that the device was opened with */
    unsigned period_us, queue_us;
    struct device *device;
    struct smaf_error open_error;
};

int output_control_init(struct output_control *output, struct core *core);
void output_control_close(struct output_control *output);

static inline bool output_control_is_open(const struct output_control *output)
{
    return output->state == OUTPUT_OPEN;
}

/* Whether any playback needs the device. */
void output_control_set_demand(struct output_control *output, bool wanted);

/*
 * Opens the device for the live input, and has the audio thread call the source until it ends,
 * with at most `queue_us` of sound queued. Calling it again while the source runs is harmless.
 */
void output_control_start_live(struct output_control *output, const struct audio_source *source,
                               unsigned queue_us);

/* For AUDIO_DEVICE_RETURNED and AUDIO_SOURCE_ENDED. */
void output_control_take_report(struct output_control *output, const struct audio_report *report);

/* After a reload, moves to another device or latency. */
void output_control_configure(struct output_control *output);

void output_control_describe(const struct output_control *output, struct status *status);
