#include "daemon/audio/thread.h"

#include <sys/eventfd.h>

#include "base/macros.h"
#include "daemon/base/clock.h"

#define NEVER UINT64_MAX

/* The queue is topped up each time that this part of it has been played. */
#define TOP_UPS 4
#define MIN_SLEEP_NS (500 * NS_PER_US)

/* A new sound is written at once, even if the queue is full. */
#define FIRST_FRAMES (SMAF_RATE / 1000)

#define MAX_EXTRA_QUEUE_NS (150 * NS_PER_MS)
#define LOAD_FRAMES (SMAF_RATE / 4)

/*
 * A real-time thread that cannot keep up must still sleep, or the kernel kills it when its
 * RLIMIT_RTTIME runs out.
 */
#define MAX_BUSY_NS (50 * NS_PER_MS)

static bool report(struct audio *audio, struct audio_report message)
{
    /* There is always room for the one device. */
    if (!ring_push(&audio->reports, &message, message.device ? 0 : 1))
        return false;
    audio->mixer.outbox.posted = true;
    return true;
}

static void return_device(struct audio *audio, int error)
{
    report(audio, (struct audio_report){.type = AUDIO_DEVICE_RETURNED,
                                        .device = audio->feeder.device,
                                        .error = error});
    audio->feeder = (struct feeder){0};
    audio->latency_us = 0;
    audio->load_percent = 0;
}

/* Between two sounds, where a wrong guess does the least harm. */
static void relax_queue(struct audio *audio)
{
    if (!audio->had_xrun)
        audio->extra_queue_ns -= audio->extra_queue_ns / 4;
    audio->had_xrun = false;
}

static void take_requests(struct audio *audio)
{
    struct mixer *mixer = &audio->mixer;
    struct mixer_input *input;

    while (ring_take(&audio->arrivals, &input)) {
        if (!mixer->input_count)
            relax_queue(audio);
        mixer_add_input(mixer, input);
        audio->input_arrived = true;
    }
    if (!audio->feeder.device)
        audio->feeder.device = atomic_exchange(&audio->lent_device, NULL);
    if (audio->feeder.device && atomic_exchange(&audio->recall_device, false))
        return_device(audio, 0);

    unsigned serial = audio->source_serial;
    if (serial != audio->seen_serial)
        mixer_set_source(mixer, audio->source);
    audio->seen_serial = serial;
    if (mixer->source && atomic_exchange(&audio->skip_source, false)) {
        mixer->source->skip(mixer->source->context);
        mixer->source = NULL;
    }
}

static uint64_t queue_target_ns(struct audio *audio)
{
    uint64_t wanted_ns = audio->queue_us * NS_PER_US;
    bool fixed = audio->queue_is_fixed;

    if (audio->feeder.xruns) {
        audio->xruns += audio->feeder.xruns;
        audio->feeder.xruns = 0;
        audio->had_xrun = true;
        if (!fixed)
            audio->extra_queue_ns = MIN(2 * audio->extra_queue_ns + wanted_ns, MAX_EXTRA_QUEUE_NS);
    }
    return feeder_fit_queue(&audio->feeder, wanted_ns + (fixed ? 0 : audio->extra_queue_ns));
}

static size_t mix(struct audio *audio, const struct audio_block *block)
{
    uint64_t start_ns = clock_now_ns();
    size_t sounding = mixer_render(&audio->mixer, block);

    audio->mixing_ns += clock_now_ns() - start_ns;
    audio->mixed_frames += block->frames;
    if (audio->mixed_frames >= LOAD_FRAMES) {
        uint64_t sound_ns = audio->mixed_frames * NS_PER_SECOND / SMAF_RATE;
        audio->load_percent = (unsigned)((100 * audio->mixing_ns + sound_ns / 2) / sound_ns);
        audio->mixing_ns = audio->mixed_frames = 0;
    }
    return sounding;
}

/* Returns 1 if the device runs on, 0 if it is at rest, or a negative errno. */
static int top_up(struct audio *audio, uint64_t now_ns, uint64_t queue_ns)
{
    struct feeder *feeder = &audio->feeder;
    uint64_t room_ns = queue_ns - MIN(queue_ns, feeder->dry_ns - now_ns);
    size_t room = (size_t)(room_ns * SMAF_RATE / NS_PER_SECOND);
    bool wrote = false;

    if (audio->input_arrived && feeder->dry_ns - now_ns <= queue_ns)
        room = MAX(room, FIRST_FRAMES);
    audio->input_arrived = false;

    while (room && clock_now_ns() - now_ns < MAX_BUSY_NS) {
        struct audio_block block = {MIN(room, AUDIO_BLOCK_FRAMES), feeder->heard_ns, queue_ns};
        size_t sounding = mix(audio, &block);

        /* A real device must be fed, but a file should hold the sounds and nothing else. */
        size_t frames = feeder->has_clock ? block.frames : sounding;
        if (!frames && !wrote)
            return feeder_rest(feeder);
        if (!frames)
            break;
        int result = feeder_write(feeder, audio->mixer.mix, frames);
        if (result < 0)
            return result;
        audio->frames += frames;
        room -= frames;
        wrote = true;
    }
    int result = wrote ? feeder_start(feeder) : 0;
    return result < 0 ? result : 1;
}

/*
 * Live notes are placed by the device's position, which is exact only just after it has moved.
 * Waking at even intervals can miss that moment for seconds, so each wake comes early by another
 * fraction of the span; the golden ratio spreads them most evenly.
 */
static uint64_t scatter_ns(struct audio *audio, uint64_t span_ns)
{
    audio->scatter += 0x9E3779B9u;
    return audio->queue_is_fixed ? span_ns * audio->scatter >> 32 : 0;
}

/* Returns when it is next due. */
static uint64_t feed_device(struct audio *audio)
{
    struct feeder *feeder = &audio->feeder;
    uint64_t now_ns = clock_now_ns();
    int result = feeder_measure(feeder, now_ns);
    uint64_t queue_ns = queue_target_ns(audio);

    if (result == 0)
        result = top_up(audio, now_ns, queue_ns);
    if (result < 0) {
        return_device(audio, result);
        return now_ns;
    }
    uint64_t beyond_ns = feeder->heard_ns - MIN(feeder->heard_ns, feeder->dry_ns);
    audio->latency_us = (unsigned)((queue_ns + beyond_ns) / NS_PER_US);
    if (result == 0)
        return NEVER;

    uint64_t low_ns = queue_ns - queue_ns / TOP_UPS + scatter_ns(audio, queue_ns / TOP_UPS / 2);
    uint64_t due_ns = feeder->dry_ns - MIN(feeder->dry_ns, low_ns);
    return MAX(due_ns, clock_now_ns() + MAX(MIN_SLEEP_NS, queue_ns / TOP_UPS / 4));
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

static void sleep_until(struct audio *audio, uint64_t due_ns)
{
    struct pollfd wake = {.fd = audio->wake_fd, .events = POLLIN};
    uint64_t now_ns = clock_now_ns();
    struct timespec delay = clock_timespec(due_ns - MIN(due_ns, now_ns));
    eventfd_t count;

    if (ppoll(&wake, 1, due_ns == NEVER ? NULL : &delay, NULL) > 0)
        eventfd_read(audio->wake_fd, &count);
}

void *audio_thread_main(void *argument)
{
    struct audio *audio = argument;

    pthread_setname_np(pthread_self(), "smafd-audio");

    while (!audio->quit) {
        uint64_t due_ns = NEVER;
        take_requests(audio);
        if (audio->feeder.device)
            due_ns = feed_device(audio);
        else
            mixer_steer(&audio->mixer, clock_now_ns(), false);
        send_reports(audio);
        sleep_until(audio, due_ns);
    }
    return NULL;
}
