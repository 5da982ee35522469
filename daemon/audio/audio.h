/*
 * The audio thread, as the control thread sees it. It allocates nothing, takes no lock and logs
 * nothing: inputs and devices are handed to it ready for use, and handed back to be freed. With no
 * device, or nothing to write, it sleeps until it is woken.
 */
#pragma once

#include <sys/types.h>

#include "daemon/audio/device.h"
#include "daemon/audio/mixer-input.h"

struct audio;

enum audio_report_type {
    AUDIO_DEVICE_RETURNED, /* device; error: why it was lost, or 0 if it was asked for */
    AUDIO_STALLED,         /* roles: their sound is not consumed. It repeats while that lasts */
    AUDIO_FLOWING,         /* roles: it is consumed, for the first time or again */
    AUDIO_SOURCE_ENDED,    /* serial: that of the last audio_set_source that it saw */
    AUDIO_ALIVE,           /* the answer to audio_ping */
};

struct audio_report {
    enum audio_report_type type;
    struct device *device;
    int error;
    unsigned serial;
    unsigned roles; /* of ROLE_BIT */
};

struct audio_meters {
    unsigned xruns, voices;
    unsigned load_percent; /* the time that mixing takes, of the time that its sound lasts */
    unsigned latency_us;   /* from mixing a frame to hearing it, at most; 0 with no device */
    uint64_t frames;       /* written since the daemon started */
};

int audio_new(struct audio **made);

/* Asks the thread to end, and waits a little. False if it is stuck: nothing may be freed then. */
bool audio_join(struct audio *audio);

/* After audio_join. Closes a device that the thread still had. NULL is allowed. */
void audio_free(struct audio *audio);

/* The kernel's id of the thread, for its scheduling. */
pid_t audio_thread_id(const struct audio *audio);

/* At most LIMIT_MIXER_INPUTS at a time. The input comes back with its NOTICE_ENDED. */
void audio_add_input(struct audio *audio, struct mixer_input *input);

/* Makes the thread look at the inputs' controls now. */
void audio_wake(struct audio *audio);

/* One at a time. Each comes back with an AUDIO_DEVICE_RETURNED, when it fails or is recalled. */
void audio_lend_device(struct audio *audio, struct device *device);
void audio_recall_device(struct audio *audio);

/*
 * How much sound to keep queued. Xruns make the thread keep more, and it comes back down with each
 * sound that has none. While the live input plays, one xrun alone changes nothing.
 */
void audio_set_queue(struct audio *audio, unsigned queue_us, bool live);

/* When a device last consumed sound of this role, or 0. */
uint64_t audio_consumed_ns(const struct audio *audio, enum role role);

/* The source must outlive the thread. Returns a serial number. Setting it again is harmless. */
unsigned audio_set_source(struct audio *audio, const struct audio_source *source);
void audio_set_source_gain(struct audio *audio, float gain);

/* Ends the source through its `skip`. */
void audio_skip_source(struct audio *audio);

/* Whether every event of a document is a NOTICE_EVENT. Any thread may call it. */
void audio_report_all_events(struct audio *audio, bool all);

void audio_ping(struct audio *audio);
struct audio_meters audio_read_meters(const struct audio *audio);

/* An eventfd that is signalled when there is a new report or notice. */
int audio_fd(const struct audio *audio);
bool audio_take_report(struct audio *audio, struct audio_report *report);

/* A ring of struct notice, for the control thread to read when each is due. */
struct ring *audio_notices(struct audio *audio);
