/* The sample loop: cuts time into spans, and mixes the voices and streams of each. */
#include <string.h>

#include "synth/state.h"

/* A channel's gains glide by 0.75 dB in each cell, as measured on the emulator. */
#define GLIDE_PER_CELL 1.0901845F

/* The step that a glide takes at the end of a period. */
static float glide_factor(unsigned period)
{
    return period % 2 ? GLIDE_PER_CELL : GLIDE_PER_CELL * GLIDE_PER_CELL;
}

static void glide_channels(struct synth *synth, const struct span *span)
{
    for (unsigned period = period_of(span->from); period < period_of(span->to); period++) {
        for (uint64_t rest = synth->gliding; rest; rest &= rest - 1) {
            int number = __builtin_ctzll(rest);

            if (!channel_glide(&synth->channels[number], glide_factor(period)))
                synth->gliding &= ~(UINT64_C(1) << number);
        }
    }
}

static void mix_into(const struct synth *synth, struct bus bus, const struct sound *sound,
                     struct stereo gain, float share, unsigned from, unsigned to)
{
    if (sound->count && share > 0)
        synth->kernel->mix(bus, sound->rows, sound->count,
                           (struct stereo){gain.left * share, gain.right * share},
                           from / CELL_FRAMES, cells_for(to));
}

/* Adds the frames from `from` up to `to` of a voice's sound to the mix, at its present gain. */
static void mix_frames(struct synth *synth, struct voice *voice, const struct sound *sound,
                       unsigned from, unsigned to)
{
    const struct channel *channel = voice->note.channel;

    mix_into(synth, bus_of(&synth->mix), sound, voice->gain, synth->effects ? channel->dry : 1,
             from, to);
    for (unsigned unit = 0; synth->effects && unit < EFFECT_UNITS; unit++)
        mix_into(synth, effects_send(synth->effects, unit), sound, voice->gain,
                 channel->sends[unit], from, to);
}

/* The voice follows a copy of its channel's glide, since the channel moves only after the span. */
static void mix_voice(struct synth *synth, struct voice *voice, const struct sound *sound,
                      const struct span *span)
{
    unsigned frame = span->from;

    if (synth->gliding >> (voice->note.channel - synth->channels) & 1) {
        struct channel channel = *voice->note.channel;
        bool moving = true;

        for (unsigned period = period_of(frame); moving && period < period_of(span->to); period++) {
            mix_frames(synth, voice, sound, frame, period_start(period + 1));
            frame = period_start(period + 1);
            moving = channel_glide(&channel, glide_factor(period));
            voice_relevel_by(voice, channel.gains);
        }
    }
    if (frame < span->to)
        mix_frames(synth, voice, sound, frame, span->to);
}

static void render_pool(struct synth *synth, struct pool *pool, const struct span *span)
{
    struct voice *voice;

    POOL_FOR_EACH_SOUNDING (voice, pool) {
        struct sound sound;

        if (voice->wave)
            sound_render_pcm(&sound, voice, &synth->work, span);
        else
            sound_render_fm(&sound, voice, &synth->work, span);
        if (voice->patch.has_filter)
            sound_filter(&sound, voice, &synth->work, span);
        mix_voice(synth, voice, &sound, span);
        if (voice_has_ended(voice, span->page + span->to))
            pool_stop(pool, voice);
    }
}

static void clear_bus(struct bus bus, const struct span *span)
{
    size_t first = (size_t)span->first * CELL_FRAMES;
    size_t bytes = sizeof(float) * CELL_FRAMES * span->cells;

    memset(&bus.left[first], 0, bytes);
    memset(&bus.right[first], 0, bytes);
    memset(&bus.centre[first], 0, bytes);
}

static void render_span(struct synth *synth, int32_t *samples, const struct span *span)
{
    struct bus mix = bus_of(&synth->mix);

    clear_bus(mix, span);
    for (unsigned unit = 0; synth->effects && unit < EFFECT_UNITS; unit++)
        clear_bus(effects_send(synth->effects, unit), span);
    streams_render(&synth->streams, mix, span);
    sound_prepare_fm(&synth->fm, &synth->work, span);
    render_pool(synth, &synth->fm, span);
    render_pool(synth, &synth->pcm, span);
    if (synth->effects)
        effects_render(synth->effects, mix, span);
    if (synth->gliding)
        glide_channels(synth, span);
    span->kernel->interleave(samples, bus_from(mix, span->from), span->to - span->from);
}

static bool is_idle(const struct synth *synth)
{
    return !synth->fm.sounding && !synth->pcm.sounding && !synth->gliding &&
           !streams_active(&synth->streams) &&
           !(synth->effects && effects_are_awake(synth->effects));
}

void synth_render(struct synth *synth, int32_t *samples, size_t frames)
{
    while (frames > 0 && !is_idle(synth)) {
        struct span span = span_of(synth->kernel, synth->now, frames);
        size_t count = span.to - span.from;

        render_span(synth, samples, &span);
        synth->now += count;
        samples += 2 * count;
        frames -= count;
    }
    memset(samples, 0, 2 * frames * sizeof(*samples));
    synth->now += frames;
}

size_t synth_best_block(const struct synth *synth, size_t most)
{
    size_t past_page = (size_t)((synth->now + most) % PAGE_FRAMES);

    return past_page < most ? most - past_page : most;
}
