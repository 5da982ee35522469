#include "daemon/audio/feeder.h"

#include "base/macros.h"
#include "daemon/base/clock.h"

/* A Bluetooth speaker can take seconds to wake. One that takes no sound for longer is dead. */
#define STALL_NS (5 * NS_PER_SECOND)

/* A device's clock may fall behind ours by one part in this many. */
#define MAX_DRIFT 1000

/* A delay that grows by more than this, beyond a period, has really changed. */
#define DELAY_JUMP_NS (10 * NS_PER_MS)

static uint64_t duration_ns(const struct feeder *feeder, uint64_t device_frames)
{
    return device_frames * NS_PER_SECOND / feeder->device->layout.rate;
}

uint64_t feeder_fit_queue(const struct feeder *feeder, uint64_t wanted_ns)
{
    uint64_t period_ns = duration_ns(feeder, feeder->device->period_frames);
    uint64_t buffer_ns = duration_ns(feeder, feeder->device->buffer_frames);

    /* A period is being played while another waits. The margin is for a sound's first frames. */
    return MIN(MAX(wanted_ns, 2 * period_ns), buffer_ns - buffer_ns / 8);
}

/* After a suspend too: what the buffer held is stale by then, so there is no use in resuming. */
static int recover(struct feeder *feeder, int error)
{
    if (error != -EPIPE && error != -ESTRPIPE)
        return error;
    feeder->xruns += error == -EPIPE;
    feeder->has_clock = true;
    feeder->running = false;
    feeder->dry_ns = feeder->heard_ns = 0;
    snd_pcm_drop(feeder->device->pcm);
    return snd_pcm_prepare(feeder->device->pcm);
}

/*
 * A device reports its position in steps, so a measure is late by up to one of them and never
 * early. The earliest is the truest; later ones pull only as fast as clocks can drift.
 */
static void follow_delay(struct feeder *feeder, uint64_t now_ns, uint64_t heard_ns)
{
    uint64_t step_ns = duration_ns(feeder, feeder->device->period_frames);

    if (heard_ns <= feeder->heard_ns + step_ns + DELAY_JUMP_NS)
        heard_ns = MIN(heard_ns, feeder->heard_ns + (now_ns - feeder->measured_ns) / MAX_DRIFT);
    feeder->heard_ns = heard_ns;
}

static int measure_running(struct feeder *feeder, uint64_t now_ns)
{
    const struct device *device = feeder->device;
    snd_pcm_sframes_t delay = 0;
    snd_pcm_sframes_t room = snd_pcm_avail(device->pcm);
    if (room < 0)
        return (int)room;

    /* A plugin may tell of these only when it is written to, and a full queue never is. */
    snd_pcm_state_t state = snd_pcm_state(device->pcm);
    if (state == SND_PCM_STATE_SUSPENDED || state == SND_PCM_STATE_DISCONNECTED)
        return state == SND_PCM_STATE_SUSPENDED ? -ESTRPIPE : -ENODEV;

    if ((snd_pcm_uframes_t)room < device->buffer_frames) {
        int result = snd_pcm_delay(device->pcm, &delay);
        if (result < 0)
            return result;
        feeder->has_clock = true;
        feeder->dry_ns = now_ns + duration_ns(feeder, device->buffer_frames - (uint64_t)room);
        follow_delay(feeder, now_ns, now_ns + duration_ns(feeder, (uint64_t)MAX(delay, 0)));
    } else if (feeder->has_clock) {
        /* A sound server has taken it all. Feed it faster, but never in a spin. */
        feeder->dry_ns -= MIN(feeder->dry_ns, now_ns - feeder->measured_ns);
    } else if (feeder->dry_ns < now_ns) {
        feeder->xruns++;
    }
    return now_ns - feeder->written_ns > STALL_NS && feeder->dry_ns > now_ns ? -ETIMEDOUT : 0;
}

int feeder_measure(struct feeder *feeder, uint64_t now_ns)
{
    int result = feeder->running ? measure_running(feeder, now_ns) : 0;
    if (result < 0)
        result = recover(feeder, result);
    feeder->dry_ns = MAX(feeder->dry_ns, now_ns);
    feeder->heard_ns = MAX(feeder->heard_ns, now_ns);
    feeder->measured_ns = now_ns;
    return result;
}

static snd_pcm_sframes_t put(const struct device *device, size_t first, size_t frames)
{
    void **channels = converter_channels(device->converter, first);

    if (device->layout.interleaved)
        return (device->mapped ? snd_pcm_mmap_writei : snd_pcm_writei)(device->pcm, channels[0],
                                                                       frames);
    return (device->mapped ? snd_pcm_mmap_writen : snd_pcm_writen)(device->pcm, channels, frames);
}

int feeder_write(struct feeder *feeder, const float *mix, size_t frames)
{
    size_t count = converter_run(feeder->device->converter, mix, frames);
    size_t done = 0;
    bool recovered = false;

    while (done < count) {
        snd_pcm_sframes_t result = put(feeder->device, done, count - done);
        if (result > 0) {
            done += (size_t)result;
            continue;
        }
        if (result == 0 || result == -EAGAIN)
            break;
        int error = recovered ? (int)result : recover(feeder, (int)result);
        if (error < 0)
            return error;
        recovered = true;
        feeder->dry_ns = feeder->heard_ns = feeder->measured_ns = clock_now_ns();
    }
    if (done)
        feeder->written_ns = feeder->measured_ns;
    feeder->dry_ns += frames * NS_PER_SECOND / SMAF_RATE;
    feeder->heard_ns += frames * NS_PER_SECOND / SMAF_RATE;
    return 0;
}

int feeder_start(struct feeder *feeder)
{
    snd_pcm_t *pcm = feeder->device->pcm;

    if (feeder->running)
        return 0;
    int result = snd_pcm_state(pcm) == SND_PCM_STATE_PREPARED ? snd_pcm_start(pcm) : 0;
    if (result < 0)
        return recover(feeder, result);
    feeder->running = true;
    return 0;
}

int feeder_rest(struct feeder *feeder)
{
    if (!feeder->running)
        return 0;
    feeder->running = false;
    snd_pcm_drop(feeder->device->pcm);
    return snd_pcm_prepare(feeder->device->pcm);
}
