/* What audio.c, on the control thread, and thread.c, on the audio thread, share. */
#pragma once

#include <pthread.h>

#include "daemon/audio/audio.h"
#include "daemon/audio/mixer.h"

#define AUDIO_NOTICES 4096
#define AUDIO_REPORTS 64

struct audio {
    pthread_t thread;
    pid_t thread_id;
    int wake_fd, report_fd;

    /* From the control thread. A request is a flag or a single place, so none can be refused. */
    struct ring arrivals; /* of struct mixer_input * */
    struct device *_Atomic lent_device;
    const struct audio_source *_Atomic source;
    atomic_uint source_serial;
    atomic_uint queue_us;
    atomic_bool live;
    atomic_bool recall_device, skip_source, ping, quit;

    /* To the control thread. */
    struct ring reports;
    atomic_uint xruns, voices, load_percent, latency_us;
    _Atomic uint64_t frames;

    /* The audio thread's own. */
    struct device *device;
    unsigned seen_serial, ended_serial;
    bool input_arrived;
    uint64_t load_since_ns; /* when the load was last worked out */

    /* What xruns have taught. */
    uint64_t extra_queue_ns;
    uint64_t last_xrun_ns;
    bool had_xrun, xruns_repeat; /* since the queue was last relaxed */

    uint64_t busy_since_ns[ROLE_COUNT]; /* since when this device has had the role's sound, or 0 */
    unsigned flowing_roles;
    uint64_t next_stall_report_ns;

    struct mixer mixer;

    struct mixer_input *arrival_storage[LIMIT_MIXER_INPUTS];
    struct audio_report report_storage[AUDIO_REPORTS];
    struct notice notice_storage[AUDIO_NOTICES];
};

void *audio_thread_main(void *argument);
