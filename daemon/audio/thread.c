#include "daemon/audio/thread.h"

#include <string.h>
#include <sys/eventfd.h>

#include "base/macros.h"
#include "daemon/base/clock.h"

#define MAX_EXTRA_QUEUE_NS (150 * NS_PER_MS)
#define XRUNS_REPEAT_NS (10 * NS_PER_SECOND)
#define LOAD_NS (250 * NS_PER_MS)

/* No working device leaves sound lying for so long, once it has started. */
#define STALL_NS (500 * NS_PER_MS)
#define STALL_REPORT_NS (50 * NS_PER_MS)

static bool report(struct audio *audio, struct audio_report message)
{
    /* There is always room for the one device. */
    if (!ring_push(&audio->reports, &message, message.device ? 0 : 1))
        return false;
    audio->mixer.outbox.posted = true;
    return true;
}

static void take_device(struct audio *audio)
{
    struct device *device = atomic_exchange(&audio->lent_device, NULL);
    if (!device)
        return;

    audio->device = device;
    audio->flowing_roles = 0;
    memset(audio->busy_since_ns, 0, sizeof(audio->busy_since_ns));
    device->mixer = &audio->mixer;
    device->wake_fd = audio->wake_fd;
    if (device->type->begin)
        device->type->begin(device);
}

static void return_device(struct audio *audio, int error)
{
    struct device *device = audio->device;

    if (device->type->end)
        device->type->end(device);
    audio->device = NULL;
    audio->latency_us = 0;
    audio->load_percent = 0;
    report(audio,
           (struct audio_report){.type = AUDIO_DEVICE_RETURNED, .device = device, .error = error});
    mixer_lose_queue(&audio->mixer);

    /* Waiting for the device to end may have swallowed a wake-up. */
    audio_wake(audio);
}

/* Between two sounds, where a wrong guess does the least harm. */
static void relax_queue(struct audio *audio)
{
    if (!audio->had_xrun) {
        audio->extra_queue_ns -= audio->extra_queue_ns / 4;
        audio->xruns_repeat = false;
    }
    audio->had_xrun = false;
}

static void take_requests(struct audio *audio)
{
    struct mixer *mixer = &audio->mixer;
    struct mixer_input *input;
    unsigned serial = audio->source_serial;

    if (!audio->device)
        take_device(audio);
    while (ring_take(&audio->arrivals, &input)) {
        if (!mixer->input_count && !mixer->source)
            relax_queue(audio);
        mixer_add_input(mixer, input);
        audio->input_arrived = true;
    }
    if (serial != audio->seen_serial) {
        if (!mixer->input_count && !mixer->source)
            relax_queue(audio);
        mixer_set_source(mixer, audio->source);
    }
    audio->seen_serial = serial;
    if (mixer->source && atomic_exchange(&audio->skip_source, false)) {
        mixer->source->skip(mixer->source->context);
        mixer->source = NULL;
    }
}

static void learn_from_xrun(struct audio *audio, uint64_t now_ns)
{
    uint64_t wanted_ns = audio->queue_us * NS_PER_US;

    audio->xruns_repeat |= audio->had_xrun && now_ns - audio->last_xrun_ns < XRUNS_REPEAT_NS;
    audio->had_xrun = true;
    audio->last_xrun_ns = now_ns;
    if (!audio->live || audio->xruns_repeat)
        audio->extra_queue_ns = MIN(2 * audio->extra_queue_ns + wanted_ns, MAX_EXTRA_QUEUE_NS);
}

static void read_meters(struct audio *audio, uint64_t now_ns)
{
    struct device *device = audio->device;
    uint64_t span_ns = now_ns - audio->load_since_ns;

    if (device->xruns)
        learn_from_xrun(audio, now_ns);
    audio->xruns += device->xruns;
    audio->frames += device->frames;
    audio->latency_us = (unsigned)(device->latency_ns / NS_PER_US);
    device->xruns = 0;
    device->frames = 0;
    if (span_ns >= LOAD_NS) {
        audio->load_percent = (unsigned)((100 * audio->mixer.mixing_ns + span_ns / 2) / span_ns);
        audio->mixer.mixing_ns = 0;
        audio->load_since_ns = now_ns;
    }
}

static unsigned find_stalls(struct audio *audio, uint64_t now_ns)
{
    unsigned busy = mixer_busy_roles(&audio->mixer);
    unsigned stalled = 0;

    for (size_t role = 0; role < ROLE_COUNT; role++) {
        uint64_t *since_ns = &audio->busy_since_ns[role];
        if (!(busy & ROLE_BIT(role)))
            *since_ns = 0;
        else if (!*since_ns)
            *since_ns = now_ns;
        else if (now_ns > MAX(*since_ns, audio->mixer.consumed_ns[role]) + STALL_NS)
            stalled |= ROLE_BIT(role);
    }
    return stalled;
}

/* Tells the control thread whose sound the device takes, and returns the roles that it does not. */
static unsigned watch_flow(struct audio *audio, uint64_t now_ns)
{
    unsigned stalled = find_stalls(audio, now_ns);
    unsigned begun = audio->mixer.consumed_roles & ~audio->flowing_roles;

    if (begun && report(audio, (struct audio_report){.type = AUDIO_FLOWING, .roles = begun}))
        audio->flowing_roles |= begun;
    audio->flowing_roles &= ~stalled;
    audio->mixer.consumed_roles = 0;
    if (stalled && now_ns >= audio->next_stall_report_ns) {
        report(audio, (struct audio_report){.type = AUDIO_STALLED, .roles = stalled});
        audio->next_stall_report_ns = now_ns + STALL_REPORT_NS;
    }
    return stalled;
}

static void feed_device(struct audio *audio)
{
    struct device_pace pace = {audio->queue_us * NS_PER_US, audio->live, audio->input_arrived};
    uint64_t now_ns = clock_now_ns();

    if (!pace.live || audio->xruns_repeat)
        pace.queue_ns += audio->extra_queue_ns;
    audio->input_arrived = false;
    int result = audio->device->type->feed(audio->device, &pace);
    read_meters(audio, now_ns);
    if (result < 0) {
        return_device(audio, result);
        return;
    }
    unsigned stalled = watch_flow(audio, now_ns);
    mixer_steer(&audio->mixer, stalled, now_ns, false);

    /* A recall waits for the last of a sound that has ended, which it would cut off. */
    if ((stalled || !mixer_is_draining(&audio->mixer)) &&
        atomic_exchange(&audio->recall_device, false))
        return_device(audio, 0);
}

static void send_reports(struct audio *audio)
{
    const struct audio_report ended = {.type = AUDIO_SOURCE_ENDED, .serial = audio->seen_serial};

    if (!audio->mixer.source && audio->ended_serial != ended.serial && report(audio, ended))
        audio->ended_serial = ended.serial;
    if (atomic_exchange(&audio->ping, false))
        report(audio, (struct audio_report){.type = AUDIO_ALIVE});
    audio->voices = mixer_active_voices(&audio->mixer);
    if (audio->mixer.outbox.posted)
        eventfd_write(audio->report_fd, 1);
    audio->mixer.outbox.posted = false;
}

void *audio_thread_main(void *argument)
{
    struct audio *audio = argument;

    pthread_setname_np(pthread_self(), "smafd-audio");

    while (!audio->quit) {
        take_requests(audio);
        if (audio->device)
            feed_device(audio);
        else
            mixer_steer(&audio->mixer, ALL_ROLES, clock_now_ns(), false);
        send_reports(audio);
        if (audio->device)
            audio->device->type->wait(audio->device);
        else
            device_sleep(audio->wake_fd, DEVICE_NEVER);
    }
    if (audio->device && audio->device->type->end)
        audio->device->type->end(audio->device);
    return NULL;
}
