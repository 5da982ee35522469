#include "daemon/audio/stream.h"

#include "base/macros.h"
#include "daemon/clock.h"

/* A Bluetooth speaker can take seconds to wake. One that takes no sound for longer is dead. */
#define STALL_NS (5 * NS_PER_SECOND)

/* A device's clock may fall behind ours by one part in this many. */
#define MAX_DRIFT 1000

/* A delay that grows by more than this, beyond a period, has really changed. */
#define DELAY_JUMP_NS (10 * NS_PER_MS)

static uint64_t duration_ns(const struct stream *stream, uint64_t device_frames)
{
    return device_frames * NS_PER_SECOND / stream->device->layout.rate;
}

uint64_t stream_fit_queue(const struct stream *stream, uint64_t wanted_ns)
{
    uint64_t period_ns = duration_ns(stream, stream->device->period_frames);
    uint64_t buffer_ns = duration_ns(stream, stream->device->buffer_frames);

    /* A period is being played while another waits. The margin is for a sound's first frames. */
    return MIN(MAX(wanted_ns, 2 * period_ns), buffer_ns - buffer_ns / 8);
}

/* After a suspend too: what the buffer held is stale by then, so there is no use in resuming. */
static int recover(struct stream *stream, int error)
{
    if (error != -EPIPE && error != -ESTRPIPE)
        return error;
    stream->xruns += error == -EPIPE;
    stream->has_clock = true;
    stream->running = false;
    stream->dry_ns = stream->heard_ns = 0;
    snd_pcm_drop(stream->device->pcm);
    return snd_pcm_prepare(stream->device->pcm);
}

/*
 * A device reports its position in steps, so a measure is late by up to one of them and never
 * early. The earliest is the truest; later ones pull only as fast as clocks can drift.
 */
static void follow_delay(struct stream *stream, uint64_t now_ns, uint64_t heard_ns)
{
    uint64_t step_ns = duration_ns(stream, stream->device->period_frames);

    if (heard_ns <= stream->heard_ns + step_ns + DELAY_JUMP_NS)
        heard_ns = MIN(heard_ns, stream->heard_ns + (now_ns - stream->measured_ns) / MAX_DRIFT);
    stream->heard_ns = heard_ns;
}

static int measure_running(struct stream *stream, uint64_t now_ns)
{
    const struct device *device = stream->device;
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
        stream->has_clock = true;
        stream->dry_ns = now_ns + duration_ns(stream, device->buffer_frames - (uint64_t)room);
        follow_delay(stream, now_ns, now_ns + duration_ns(stream, (uint64_t)MAX(delay, 0)));
    } else if (stream->has_clock) {
        /* A sound server has taken it all. Feed it faster, but never in a spin. */
        stream->dry_ns -= MIN(stream->dry_ns, now_ns - stream->measured_ns);
    } else if (stream->dry_ns < now_ns) {
        stream->xruns++;
    }
    return now_ns - stream->written_ns > STALL_NS && stream->dry_ns > now_ns ? -ETIMEDOUT : 0;
}

int stream_measure(struct stream *stream, uint64_t now_ns)
{
    int result = stream->running ? measure_running(stream, now_ns) : 0;
    if (result < 0)
        result = recover(stream, result);
    stream->dry_ns = MAX(stream->dry_ns, now_ns);
    stream->heard_ns = MAX(stream->heard_ns, now_ns);
    stream->measured_ns = now_ns;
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

int stream_write(struct stream *stream, const float *mix, size_t frames)
{
    size_t count = converter_run(stream->device->converter, mix, frames);
    size_t done = 0;
    bool recovered = false;

    while (done < count) {
        snd_pcm_sframes_t result = put(stream->device, done, count - done);
        if (result > 0) {
            done += (size_t)result;
            continue;
        }
        if (result == 0 || result == -EAGAIN)
            break;
        int error = recovered ? (int)result : recover(stream, (int)result);
        if (error < 0)
            return error;
        recovered = true;
        stream->dry_ns = stream->heard_ns = stream->measured_ns = clock_now_ns();
    }
    if (done)
        stream->written_ns = stream->measured_ns;
    stream->dry_ns += frames * NS_PER_SECOND / SMAF_RATE;
    stream->heard_ns += frames * NS_PER_SECOND / SMAF_RATE;
    return 0;
}

int stream_start(struct stream *stream)
{
    snd_pcm_t *pcm = stream->device->pcm;

    if (stream->running)
        return 0;
    int result = snd_pcm_state(pcm) == SND_PCM_STATE_PREPARED ? snd_pcm_start(pcm) : 0;
    if (result < 0)
        return recover(stream, result);
    stream->running = true;
    return 0;
}

int stream_rest(struct stream *stream)
{
    if (!stream->running)
        return 0;
    stream->running = false;
    snd_pcm_drop(stream->device->pcm);
    return snd_pcm_prepare(stream->device->pcm);
}
