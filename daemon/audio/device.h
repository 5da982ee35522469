/*
 * Where the sound goes: an ALSA PCM or a PipeWire server, behind one interface.
 *
 * A worker opens and closes a device, since both can block. In between it is lent to the audio
 * thread. The device decides when it takes sound from the mixer and how much, and tells the mixer
 * what has been consumed.
 */
#pragma once

#include <smaf/base.h>

#include "daemon/audio/mixer.h"

#define DEVICE_TEXT_BYTES 128
#define DEVICE_ICON "audio-x-generic"

struct device_request {
    const char *name;             /* an ALSA PCM; NULL for PipeWire or else ALSA's `default` */
    bool only_pipewire;           /* with no name, ALSA is not tried */
    unsigned period_us, queue_us; /* ALSA's period, and the most that is asked for at first */
    enum role role;               /* of the most important sound that waits */
};

/* What is to be heard, for a device that keeps the roles apart. */
struct device_demand {
    unsigned roles; /* of ROLE_BIT */
    unsigned queue_us[ROLE_COUNT];
    char titles[ROLE_COUNT][DEVICE_TEXT_BYTES];
};

/* How the audio thread would like the device fed. The device may need to queue more. */
struct device_pace {
    uint64_t queue_ns;
    bool live;      /* the live input is playing */
    bool new_sound; /* an input has just arrived */
};

struct device;

struct device_type {
    const char *name;

    /* For the control thread, while the device is lent. Each may be NULL. */
    void (*set_demand)(struct device *device, const struct device_demand *demand);
    /* Writes why a role's sound is not consumed. False if it knows no reason. */
    bool (*explain_stall)(struct device *device, enum role role, char text[DEVICE_TEXT_BYTES]);

    /* For the audio thread, and real-time safe. `begin` and `end` may be NULL. */
    void (*begin)(struct device *device);
    /* Does what is due. A negative errno means that the device is lost. */
    int (*feed)(struct device *device, const struct device_pace *pace);
    /* Sleeps until more is due, or `wake_fd` is signalled. It may take sound meanwhile. */
    void (*wait)(struct device *device);
    void (*end)(struct device *device);

    void (*close)(struct device *device);
};

/* The first member of each type's own structure. */
struct device {
    const struct device_type *type;
    unsigned rate, channels;
    const char *format;
    const char *remark; /* why PipeWire was passed over, if a server was there; or NULL */

    /* The audio thread's. It sets the first two before `begin`, and takes and clears the counts. */
    struct mixer *mixer;
    int wake_fd;
    unsigned xruns;
    uint64_t frames;     /* handed over, at SMAF_RATE */
    uint64_t latency_ns; /* from mixing a frame to hearing it, at most */
};

/* Call once, before any thread starts. */
void device_prepare_library(void);

int device_open(struct device **device, const struct device_request *request,
                struct smaf_error *error);

/* NULL is allowed. */
void device_close(struct device *device);

/* Sleeps until the eventfd is signalled, which it clears, or until `due_ns`. */
#define DEVICE_NEVER UINT64_MAX
void device_sleep(int wake_fd, uint64_t due_ns);

/* The `media.role` by which PipeWire's policy routes a role and sets its volume. */
const char *device_media_role(enum role role);
