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
    bool idle;          /* the timer was last set for a device that nothing needed */

    bool live; /* the live input is a source of the audio thread's */
    uint64_t live_since_ns;
    unsigned live_serial, live_queue_us;
    struct device_demand demand;
    enum role top_role; /* the highest in the demand */

    struct device *device;     /* from its opening to its closing, though it is lent meanwhile */
    unsigned stalled_roles;    /* those whose sound the open device does not consume */
    uint64_t pipewire_lost_ns; /* when a PipeWire server last went away, or 0 */
    struct smaf_error error;   /* the last failure, until a device consumes sound again */

    /* The worker's, while there is one. */
    bool has_worker;
    struct config *config; /* the one that the device was opened with */
    struct device_request request;
    struct smaf_error open_error;
};

int output_control_init(struct output_control *output, struct core *core);
void output_control_close(struct output_control *output);

static inline bool output_control_is_open(const struct output_control *output)
{
    return output->state == OUTPUT_OPEN;
}

/* Why there is no sound, or NULL if nothing is known to be wrong. */
const char *output_control_failure(const struct output_control *output);

/* After any change to the playbacks: works out which of them need the device. */
void output_control_follow_playbacks(struct output_control *output);

/*
 * Opens the device for the live input, and has the audio thread call the source until it ends,
 * with at most `queue_us` of sound queued. Calling it again while the source runs is harmless.
 */
void output_control_start_live(struct output_control *output, const struct audio_source *source,
                               unsigned queue_us);

/* For any report but AUDIO_ALIVE. */
void output_control_take_report(struct output_control *output, const struct audio_report *report);

/* After a reload, moves to another device or latency. */
void output_control_configure(struct output_control *output);

void output_control_describe(const struct output_control *output, struct status *status);
