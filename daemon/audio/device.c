#include "daemon/audio/device.h"

#include <errno.h>
#include <poll.h>
#include <string.h>
#include <sys/eventfd.h>
#include <unistd.h>

#include "base/error.h"
#include "daemon/audio/alsa/alsa.h"
#include "daemon/audio/alsa/pcm.h"
#include "daemon/audio/pipewire/pipewire.h"
#include "daemon/base/clock.h"

void device_prepare_library(void)
{
    pcm_prepare_library();
}

/* Where PulseAudio plays the sound, PipeWire may run as well, with no sink, to share the screen. */
static int open_default(struct device **device, const struct device_request *request,
                        struct smaf_error *error)
{
    const char *remark = NULL;

#if HAVE_PIPEWIRE
    int failure = pipewire_open(device, error);
    if (failure == 0 || request->only_pipewire)
        return failure;
    remark = failure == -ENODEV ? PIPEWIRE_NO_SINK : failure == -ETIMEDOUT ? PIPEWIRE_SILENT : NULL;
#endif
    struct smaf_error cause;
    int result = alsa_open(device, "default", request, &cause);
    if (result < 0)
        return error_set(error, result, "%s%s%s", remark ? remark : "", remark ? "; " : "",
                         cause.message);
    (*device)->remark = remark;
    return 0;
}

/* ALSA reports a configuration file that it could not open as a device that does not exist. */
static bool is_out_of_descriptors(void)
{
    int fd = eventfd(0, EFD_CLOEXEC);

    if (fd >= 0)
        close(fd);
    return fd < 0 && (errno == EMFILE || errno == ENFILE);
}

int device_open(struct device **device, const struct device_request *request,
                struct smaf_error *error)
{
    *device = NULL;
    if (is_out_of_descriptors())
        return error_set(error, -EMFILE, "cannot open the sound device: %s", strerror(EMFILE));
    return request->name ? alsa_open(device, request->name, request, error)
                         : open_default(device, request, error);
}

void device_close(struct device *device)
{
    if (device)
        device->type->close(device);
}

void device_sleep(int wake_fd, uint64_t due_ns)
{
    struct pollfd wake = {.fd = wake_fd, .events = POLLIN};
    uint64_t now_ns = clock_now_ns();
    struct timespec delay = clock_timespec(due_ns > now_ns ? due_ns - now_ns : 0);
    eventfd_t count;

    if (ppoll(&wake, 1, due_ns == DEVICE_NEVER ? NULL : &delay, NULL) > 0)
        eventfd_read(wake_fd, &count);
}

const char *device_media_role(enum role role)
{
    static const char *const names[ROLE_COUNT] = {
        [ROLE_ALARM] = "Alarm", [ROLE_RINGTONE] = "Ringtone", [ROLE_NOTIFICATION] = "Notification",
        [ROLE_MEDIA] = "Music", [ROLE_MIDI] = "Production",
    };
    return names[role];
}
