#include "daemon/audio/alsa/alsa.h"

#include "base/error.h"
#include "base/macros.h"
#include "daemon/audio/alsa/feeder.h"
#include "daemon/audio/alsa/queue.h"
#include "daemon/base/clock.h"

/* The queue is topped up each time that this part of it has been played. */
#define TOP_UPS 4
#define MIN_SLEEP_NS (500 * NS_PER_US)

/* A new sound is written at once, even if the queue is full. */
#define FIRST_FRAMES (SMAF_RATE / 1000)

/* A Bluetooth speaker can take seconds to wake. One that takes no sound for longer is dead. */
#define DEAD_NS (5 * NS_PER_SECOND)

/*
 * A real-time thread that cannot keep up must still sleep, or the kernel kills it when its
 * RLIMIT_RTTIME runs out.
 */
#define MAX_BUSY_NS (50 * NS_PER_MS)

#define FEW_PERIODS 8

struct alsa_device {
    struct device device;
    struct feeder feeder;
    struct queue queue;
    uint64_t queue_ns;    /* the target of the last top-up */
    uint64_t standing_ns; /* how long the position has stood still */
    uint64_t due_ns;
    uint32_t scatter;
};

/* Reads the position, and passes on what it shows to the queue and the mixer. */
static int follow_position(struct alsa_device *alsa, uint64_t now_ns)
{
    struct feeder *feeder = &alsa->feeder;
    uint64_t elapsed_ns = now_ns - feeder->measured_ns;
    int result = feeder_measure(feeder, now_ns);
    uint64_t consumed_ns = feeder->consumed_ns;

    if (feeder->xruns && feeder->has_clock)
        queue_note_xrun(&alsa->queue, alsa->queue_ns);
    else if (feeder->running && feeder->has_clock)
        feeder->xruns += queue_observe(&alsa->queue, elapsed_ns, consumed_ns, alsa->queue_ns);
    alsa->device.xruns += feeder->xruns;
    feeder->xruns = 0;
    feeder->consumed_ns = 0;
    if (result < 0 || !feeder->running || !feeder->has_clock)
        return result;

    pcm_allow_step(&feeder->pcm, alsa->queue.step_ns);
    if (consumed_ns)
        mixer_confirm(alsa->device.mixer, ALL_ROLES, feeder_duration_ns(feeder, feeder->queued));
    alsa->standing_ns = consumed_ns ? 0 : alsa->standing_ns + elapsed_ns;
    return alsa->standing_ns > DEAD_NS ? -ETIMEDOUT : 0;
}

/* Returns the frames written, or a negative errno. */
static int write_blocks(struct alsa_device *alsa, size_t room, uint64_t now_ns)
{
    struct feeder *feeder = &alsa->feeder;
    struct mixer *mixer = alsa->device.mixer;
    size_t written = 0;

    /* A device that has yet to start cannot run dry. */
    mixer_begin_cycle(mixer, now_ns, feeder->running && feeder->has_clock ? alsa->queue_ns / 2 : 0);
    while (written < room && (!written || clock_now_ns() - now_ns < MAX_BUSY_NS)) {
        struct audio_block block = {MIN(room - written, AUDIO_BLOCK_FRAMES), feeder->heard_ns,
                                    alsa->queue_ns};
        size_t sounding = mixer_render(mixer, ALL_ROLES, &block);

        /* A real device must be fed, but a file should hold the sounds and nothing else. */
        size_t frames = feeder->has_clock ? block.frames : sounding;
        if (!frames)
            break;
        int result = feeder_write(feeder, mixer->mix, frames);
        if (result < 0)
            return result;
        written += frames;
    }
    return (int)written;
}

static int top_up(struct alsa_device *alsa, bool new_sound, uint64_t now_ns)
{
    struct feeder *feeder = &alsa->feeder;
    uint64_t queued_ns = feeder->dry_ns - now_ns;
    uint64_t room_ns = alsa->queue_ns - MIN(alsa->queue_ns, queued_ns);
    size_t room = (size_t)(room_ns * SMAF_RATE / NS_PER_SECOND);

    if (new_sound && queued_ns <= alsa->queue_ns)
        room = MAX(room, FIRST_FRAMES);
    if (!room) {
        mixer_steer(alsa->device.mixer, ALL_ROLES, feeder->heard_ns, true);
        return 0;
    }
    int written = write_blocks(alsa, room, now_ns);
    int result = written > 0 ? feeder_commit(feeder) : written;
    if (result < 0)
        return result;

    alsa->device.frames += (unsigned)written;
    if (!feeder->has_clock) {
        feeder->running = written > 0;
        mixer_confirm(alsa->device.mixer, ALL_ROLES, 0);
    }
    return 0;
}

/*
 * Live notes are placed by the device's position, which is exact only just after it has moved.
 * Waking at even intervals can miss that moment for seconds, so each wake comes early by another
 * fraction of the span; the golden ratio spreads them most evenly.
 */
static uint64_t scatter_ns(struct alsa_device *alsa, uint64_t span_ns)
{
    alsa->scatter += 0x9E3779B9u;
    return span_ns * alsa->scatter >> 32;
}

static uint64_t next_top_up_ns(struct alsa_device *alsa, bool live)
{
    const struct feeder *feeder = &alsa->feeder;
    uint64_t part_ns = alsa->queue_ns / TOP_UPS;
    uint64_t low_ns = alsa->queue_ns - part_ns + (live ? scatter_ns(alsa, part_ns / 2) : 0);
    uint64_t due_ns = feeder->dry_ns - MIN(feeder->dry_ns, low_ns);
    uint64_t now_ns = clock_now_ns();

    due_ns = MAX(due_ns, now_ns + MAX(MIN_SLEEP_NS, part_ns / 4));
    if (feeder->has_clock)
        return MIN(due_ns, now_ns + queue_reading_interval_ns(&alsa->queue));
    return feeder->running ? due_ns : DEVICE_NEVER;
}

static int feed(struct device *device, const struct device_pace *pace)
{
    struct alsa_device *alsa = (struct alsa_device *)device;
    const struct feeder *feeder = &alsa->feeder;
    uint64_t now_ns = clock_now_ns();
    int result = follow_position(alsa, now_ns);

    alsa->queue_ns = feeder->has_clock ? queue_fit(&alsa->queue, pace->queue_ns)
                                       : MIN(pace->queue_ns, alsa->queue.most_ns);
    if (result == 0)
        result = top_up(alsa, pace->new_sound, now_ns);
    device->latency_ns = alsa->queue_ns + feeder->heard_ns - MIN(feeder->heard_ns, feeder->dry_ns);
    alsa->due_ns = next_top_up_ns(alsa, pace->live);
    return result;
}

static void wait_until_due(struct device *device)
{
    device_sleep(device->wake_fd, ((struct alsa_device *)device)->due_ns);
}

static void close_device(struct device *device)
{
    pcm_close(&((struct alsa_device *)device)->feeder.pcm);
    free(device);
}

static const struct device_type alsa_type = {
    .name = "alsa",
    .feed = feed,
    .wait = wait_until_due,
    .close = close_device,
};

/* A card with few and long periods may well report its position more finely than by periods. */
static bool period_is_step(const struct feeder *feeder, const struct device_request *request)
{
    const struct pcm *pcm = &feeder->pcm;
    bool is_long =
        feeder_duration_ns(feeder, pcm->period_frames) > 2 * request->period_us * NS_PER_US;

    return pcm->is_card && !(is_long && pcm->buffer_frames <= FEW_PERIODS * pcm->period_frames);
}

int alsa_open(struct device **device, const char *name, const struct device_request *request,
              struct smaf_error *error)
{
    struct alsa_device *alsa = calloc(1, sizeof(*alsa));
    if (!alsa)
        return error_set(error, -ENOMEM, "cannot open the sound device: out of memory");

    struct feeder *feeder = &alsa->feeder;
    const struct pcm *pcm = &feeder->pcm;
    int result = pcm_open(&feeder->pcm, name, request, error);
    if (result < 0) {
        close_device(&alsa->device);
        return result;
    }
    feeder->has_clock = pcm->is_card || snd_pcm_type(pcm->handle) == SND_PCM_TYPE_IOPLUG;
    queue_init(&alsa->queue, feeder_duration_ns(feeder, pcm->period_frames),
               feeder_duration_ns(feeder, pcm->buffer_frames), !period_is_step(feeder, request));
    alsa->device = (struct device){.type = &alsa_type,
                                   .rate = pcm->layout.rate,
                                   .channels = pcm->layout.channels,
                                   .format = snd_pcm_format_name(pcm->layout.format)};
    *device = &alsa->device;
    return 0;
}
