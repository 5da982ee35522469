#include "daemon/audio/alsa/feeder.h"

#include "base/macros.h"
#include "daemon/base/clock.h"

/* A device's clock may fall behind ours by one part in this many. */
#define MAX_DRIFT 1000

/* A delay that grows by more than this, beyond a period, has really changed. */
#define DELAY_JUMP_NS (10 * NS_PER_MS)

uint64_t feeder_duration_ns(const struct feeder *feeder, uint64_t pcm_frames)
{
    return pcm_frames * NS_PER_SECOND / feeder->pcm.layout.rate;
}

static int restart(struct feeder *feeder)
{
    feeder->queued = 0;
    snd_pcm_drop(feeder->pcm.handle);
    return snd_pcm_prepare(feeder->pcm.handle);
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
    return restart(feeder);
}

/*
 * A device reports its position in steps, so a measure is late by up to one of them and never
 * early. The earliest is the truest; later ones pull only as fast as clocks can drift.
 */
static void follow_delay(struct feeder *feeder, uint64_t now_ns, uint64_t heard_ns)
{
    uint64_t step_ns = feeder_duration_ns(feeder, feeder->pcm.period_frames);

    if (heard_ns <= feeder->heard_ns + step_ns + DELAY_JUMP_NS)
        heard_ns = MIN(heard_ns, feeder->heard_ns + (now_ns - feeder->measured_ns) / MAX_DRIFT);
    feeder->heard_ns = heard_ns;
}

static int measure_position(struct feeder *feeder, uint64_t now_ns)
{
    const struct pcm *pcm = &feeder->pcm;
    snd_pcm_sframes_t delay = 0;
    snd_pcm_sframes_t room = snd_pcm_avail(pcm->handle);
    if (room < 0)
        return (int)room;

    /* A plugin may tell of these only when it is written to, and a full queue never is. */
    snd_pcm_state_t state = snd_pcm_state(pcm->handle);
    if (state == SND_PCM_STATE_SUSPENDED || state == SND_PCM_STATE_DISCONNECTED)
        return state == SND_PCM_STATE_SUSPENDED ? -ESTRPIPE : -ENODEV;

    int result = snd_pcm_delay(pcm->handle, &delay);
    if (result < 0)
        return result;

    snd_pcm_uframes_t queued =
        pcm->buffer_frames - MIN((snd_pcm_uframes_t)room, pcm->buffer_frames);
    feeder->consumed_ns += feeder_duration_ns(feeder, feeder->queued - MIN(feeder->queued, queued));
    feeder->queued = queued;
    feeder->dry_ns = now_ns + feeder_duration_ns(feeder, queued);
    follow_delay(feeder, now_ns, now_ns + feeder_duration_ns(feeder, (uint64_t)MAX(delay, 0)));
    return 0;
}

int feeder_measure(struct feeder *feeder, uint64_t now_ns)
{
    int result = 0;

    if (feeder->running && feeder->has_clock)
        result = measure_position(feeder, now_ns);
    else if (feeder->running && feeder->dry_ns < now_ns)
        feeder->xruns++;
    if (result < 0)
        result = recover(feeder, result);
    feeder->dry_ns = MAX(feeder->dry_ns, now_ns);
    feeder->heard_ns = MAX(feeder->heard_ns, now_ns);
    feeder->measured_ns = now_ns;
    return result;
}

static snd_pcm_sframes_t put(const struct pcm *pcm, size_t first, size_t frames)
{
    void **channels = converter_channels(pcm->converter, first);

    if (pcm->layout.interleaved)
        return (pcm->mapped ? snd_pcm_mmap_writei : snd_pcm_writei)(pcm->handle, channels[0],
                                                                    frames);
    return (pcm->mapped ? snd_pcm_mmap_writen : snd_pcm_writen)(pcm->handle, channels, frames);
}

int feeder_write(struct feeder *feeder, const float *mix, size_t frames)
{
    size_t count = converter_run(feeder->pcm.converter, mix, frames);
    size_t done = 0;
    bool recovered = false;

    while (done < count) {
        snd_pcm_sframes_t result = put(&feeder->pcm, done, count - done);
        if (result > 0) {
            done += (size_t)result;
            feeder->queued += (snd_pcm_uframes_t)result;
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
    feeder->dry_ns += frames * NS_PER_SECOND / SMAF_RATE;
    feeder->heard_ns += frames * NS_PER_SECOND / SMAF_RATE;
    return 0;
}

int feeder_commit(struct feeder *feeder)
{
    snd_pcm_t *handle = feeder->pcm.handle;

    if (feeder->running && feeder->has_clock)
        return 0;
    int result = snd_pcm_state(handle) == SND_PCM_STATE_PREPARED ? snd_pcm_start(handle) : 0;
    if (result < 0)
        return recover(feeder, result);
    feeder->running = true;
    if (!feeder->has_clock)
        feeder->has_clock = snd_pcm_avail(handle) < (snd_pcm_sframes_t)feeder->pcm.buffer_frames;
    if (feeder->has_clock)
        return 0;

    /* Stopping a file writes out what it has, and only then is it known to have taken it. */
    pcm_take_complaint();
    result = restart(feeder);
    return result < 0 ? result : pcm_take_complaint();
}
