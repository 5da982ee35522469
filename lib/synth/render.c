/* Cuts time into the runs over which a kernel needs no attention. */
#include <string.h>

#include <smaf/base.h>

#include "synth/state.h"

/* LFOs and glides move twice a millisecond: at its first frame, and KERNEL_FRAMES later. */
#define CONTROL_PERIOD (SMAF_RATE / 1000)
/* A glide is 0.75 dB in 16 frames. */
#define GLIDE_16_FRAMES 1.0901845f

static void glide(struct synth *synth, float factor)
{
    for (uint64_t rest = synth->gliding; rest; rest &= rest - 1) {
        int number = __builtin_ctzll(rest);

        if (!channel_glide(&synth->channels[number], factor))
            synth->gliding &= ~(UINT64_C(1) << number);
    }
    pool_relevel(&synth->fm);
    pool_relevel(&synth->pcm);
}

static void advance_envelopes(struct synth *synth)
{
    uint64_t fm = pool_advance(&synth->fm, synth->clock.now);
    uint64_t pcm = pool_advance(&synth->pcm, synth->clock.now);

    synth->stage_end = fm < pcm ? fm : pcm;
}

/* Renders up to the next thing that needs attention, and gives it that. Returns the frames. */
static size_t render_run(struct synth *synth, int32_t *mix, size_t frames)
{
    const struct kernel *kernel = synth->kernel;
    size_t offset = (size_t)(synth->clock.now % CONTROL_PERIOD);
    size_t boundary = offset < KERNEL_FRAMES ? KERNEL_FRAMES : CONTROL_PERIOD;

    if (frames > boundary - offset)
        frames = boundary - offset;
    if (frames > synth->stage_end - synth->clock.now)
        frames = (size_t)(synth->stage_end - synth->clock.now);

    struct run run = {&synth->tables, (uint32_t)synth->clock.control, mix, frames};

    if (synth->fm.use.sounding)
        kernel->render_fm(&synth->fm_lanes, synth->fm.use, &run);
    if (synth->pcm.use.sounding)
        kernel->render_pcm(&synth->pcm_lanes, synth->pcm.use.sounding, &run);
    synth->clock.now += frames;

    if (synth->stage_end == synth->clock.now)
        advance_envelopes(synth);
    if (offset + frames == boundary) {
        synth->clock.control = synth->clock.now;
        if (synth->gliding)
            glide(synth, GLIDE_16_FRAMES * (boundary == KERNEL_FRAMES ? GLIDE_16_FRAMES : 1));
    }
    return frames;
}

void render_pass_time(struct voice_clock *clock, uint64_t frames)
{
    clock->now += frames;
    clock->control = clock->now - clock->now % CONTROL_PERIOD % KERNEL_FRAMES;
}

void synth_render(struct synth *synth, int32_t *samples, size_t frames)
{
    size_t done = 0;

    memset(samples, 0, 2 * frames * sizeof(*samples));
    streams_render(&synth->streams, samples, frames);
    if (synth->stage_end <= synth->clock.now)
        advance_envelopes(synth);
    while (done < frames && (synth->fm.use.sounding || synth->pcm.use.sounding || synth->gliding))
        done += render_run(synth, &samples[2 * done], frames - done);
    render_pass_time(&synth->clock, frames - done);
}
