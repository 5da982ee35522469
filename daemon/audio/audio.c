#include "daemon/audio/audio.h"

#include <errno.h>
#include <stdlib.h>
#include <sys/eventfd.h>
#include <unistd.h>

#include "base/macros.h"
#include "daemon/audio/thread.h"
#include "daemon/base/threads.h"

#define JOIN_SECONDS 2

static int start_thread(struct audio *audio)
{
    audio->wake_fd = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK);
    audio->report_fd = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK);
    if (audio->wake_fd < 0 || audio->report_fd < 0)
        return -errno;

    return thread_start_with_id(&audio->thread, &audio->thread_id, audio_thread_main, audio);
}

int audio_new(struct audio **made)
{
    struct audio *audio = calloc(1, sizeof(*audio));
    if (!audio)
        return -ENOMEM;

    ring_init(&audio->arrivals, audio->arrival_storage, sizeof(struct mixer_input *),
              LIMIT_MIXER_INPUTS);
    ring_init(&audio->reports, audio->report_storage, sizeof(struct audio_report), AUDIO_REPORTS);
    ring_init(audio_notices(audio), audio->notice_storage, sizeof(struct notice), AUDIO_NOTICES);

    int result = start_thread(audio);
    if (result < 0)
        audio_free(audio);
    else
        *made = audio;
    return result;
}

bool audio_join(struct audio *audio)
{
    struct timespec deadline;

    audio->quit = true;
    audio_wake(audio);
    clock_gettime(CLOCK_REALTIME, &deadline);
    deadline.tv_sec += JOIN_SECONDS;
    return pthread_timedjoin_np(audio->thread, NULL, &deadline) == 0;
}

void audio_free(struct audio *audio)
{
    struct audio_report report;

    if (!audio)
        return;
    while (audio_take_report(audio, &report))
        device_close(report.device);
    device_close(audio->lent_device);
    device_close(audio->device);
    if (audio->wake_fd >= 0)
        close(audio->wake_fd);
    if (audio->report_fd >= 0)
        close(audio->report_fd);
    free(audio);
}

pid_t audio_thread_id(const struct audio *audio)
{
    return audio->thread_id;
}

void audio_wake(struct audio *audio)
{
    eventfd_write(audio->wake_fd, 1);
}

void audio_add_input(struct audio *audio, struct mixer_input *input)
{
    ring_push(&audio->arrivals, &input, 0);
    audio_wake(audio);
}

void audio_lend_device(struct audio *audio, struct device *device)
{
    /* A recall that crossed with the last device's failure is not meant for this one. */
    audio->recall_device = false;
    audio->lent_device = device;
    audio_wake(audio);
}

void audio_recall_device(struct audio *audio)
{
    audio->recall_device = true;
    audio_wake(audio);
}

void audio_set_queue(struct audio *audio, unsigned queue_us, bool live)
{
    audio->queue_us = queue_us;
    audio->live = live;
}

uint64_t audio_consumed_ns(const struct audio *audio, enum role role)
{
    return audio->mixer.consumed_ns[role];
}

unsigned audio_set_source(struct audio *audio, const struct audio_source *source)
{
    audio->skip_source = false;
    audio->source = source;
    unsigned serial = ++audio->source_serial;
    audio_wake(audio);
    return serial;
}

void audio_set_source_gain(struct audio *audio, float gain)
{
    audio->mixer.source_gain = gain;
}

void audio_skip_source(struct audio *audio)
{
    audio->skip_source = true;
    audio_wake(audio);
}

void audio_report_all_events(struct audio *audio, bool all)
{
    audio->mixer.outbox.all_events = all;
}

void audio_ping(struct audio *audio)
{
    audio->ping = true;
    audio_wake(audio);
}

struct audio_meters audio_read_meters(const struct audio *audio)
{
    return (struct audio_meters){
        .xruns = audio->xruns,
        .voices = audio->voices,
        .load_percent = audio->load_percent,
        .latency_us = audio->latency_us,
        .frames = audio->frames,
    };
}

int audio_fd(const struct audio *audio)
{
    return audio->report_fd;
}

bool audio_take_report(struct audio *audio, struct audio_report *report)
{
    return ring_take(&audio->reports, report);
}

struct ring *audio_notices(struct audio *audio)
{
    return &audio->mixer.outbox.ring;
}
