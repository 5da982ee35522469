#include "player/resampler.h"

#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

#include <smaf/base.h>
#include <speex/speex_resampler.h>

#include "base/macros.h"

#define QUALITY 6 /* a stop band of 100 dB */
#define INPUT_FRAMES 1024

struct resampler {
    /* One for each side: speexdsp 1.2 clears only the first channel's memory at a reset. */
    SpeexResamplerState *sides[2];
    unsigned rate;
    unsigned lead; /* the frames that it reads ahead */
    resampler_source *source;
    void *context;

    uint64_t frames_in, frames_out;
    uint64_t padding; /* the frames of silence that have followed the source's end */
    size_t waiting;
    float input[INPUT_FRAMES * 2];
};

struct resampler *resampler_new(unsigned rate, enum resampler_timing timing,
                                resampler_source *source, void *context)
{
    struct resampler *resampler = malloc(sizeof(*resampler));

    if (!resampler)
        return NULL;
    *resampler = (struct resampler){.rate = rate, .source = source, .context = context};
    for (size_t side = 0; side < 2; side++) {
        resampler->sides[side] = speex_resampler_init(1, SMAF_RATE, rate, QUALITY, NULL);
        if (!resampler->sides[side]) {
            resampler_free(resampler);
            return NULL;
        }
        speex_resampler_set_input_stride(resampler->sides[side], 2);
        speex_resampler_set_output_stride(resampler->sides[side], 2);
    }
    if (timing == RESAMPLER_READS_AHEAD)
        resampler->lead = (unsigned)speex_resampler_get_input_latency(resampler->sides[0]);
    resampler_restart(resampler);
    return resampler;
}

void resampler_free(struct resampler *resampler)
{
    for (size_t side = 0; resampler && side < 2; side++) {
        if (resampler->sides[side])
            speex_resampler_destroy(resampler->sides[side]);
    }
    free(resampler);
}

void resampler_restart(struct resampler *resampler)
{
    for (size_t side = 0; side < 2; side++) {
        speex_resampler_reset_mem(resampler->sides[side]);
        if (resampler->lead)
            speex_resampler_skip_zeros(resampler->sides[side]);
    }
    resampler->frames_in = resampler->frames_out = resampler->padding = 0;
    resampler->waiting = 0;
}

/* Gathers the input for this many more frames of output, or as much of it as fits. */
static void gather(struct resampler *resampler, size_t frames)
{
    uint64_t last = resampler->frames_out + frames - 1;
    uint64_t needed = last * SMAF_RATE / resampler->rate + 1 + resampler->lead;

    while (resampler->frames_in + resampler->padding < needed &&
           resampler->waiting < INPUT_FRAMES) {
        float *room = resampler->input + 2 * resampler->waiting;
        size_t wanted = (size_t)MIN(needed - resampler->frames_in - resampler->padding,
                                    INPUT_FRAMES - resampler->waiting);
        size_t count = resampler->padding ? 0 : resampler->source(resampler->context, room, wanted);

        resampler->frames_in += count;
        if (count == 0) {
            memset(room, 0, wanted * 2 * sizeof(*room));
            resampler->padding += count = wanted;
        }
        resampler->waiting += count;
    }
}

static size_t convert(struct resampler *resampler, float *samples, size_t frames)
{
    uint32_t used = 0, made = 0;

    for (size_t side = 0; side < 2; side++) {
        used = (uint32_t)resampler->waiting;
        made = (uint32_t)frames;
        speex_resampler_process_float(resampler->sides[side], 0, resampler->input + side, &used,
                                      samples + side, &made);
    }
    resampler->waiting -= used;
    memmove(resampler->input, resampler->input + 2 * (size_t)used,
            resampler->waiting * 2 * sizeof(float));
    resampler->frames_out += made;
    return made;
}

size_t resampler_render(struct resampler *resampler, float *samples, size_t frames)
{
    size_t done = 0;

    while (done < frames) {
        size_t count = MIN(frames - done, INPUT_FRAMES);

        gather(resampler, count);
        if (resampler->padding) {
            uint64_t total = frames_at_rate(resampler->frames_in, SMAF_RATE, resampler->rate);

            if (resampler->frames_out >= total)
                break;
            count = (size_t)MIN(count, total - resampler->frames_out);
        }
        done += convert(resampler, samples + 2 * done, count);
    }
    return done;
}

unsigned resampler_latency(const struct resampler *resampler)
{
    if (resampler->lead)
        return (unsigned)frames_at_rate(resampler->lead + 1, SMAF_RATE, resampler->rate);
    return (unsigned)speex_resampler_get_output_latency(resampler->sides[0]);
}

uint64_t resampler_frames_in(const struct resampler *resampler)
{
    return resampler->frames_in;
}

uint64_t resampler_frames_out(const struct resampler *resampler)
{
    return resampler->frames_out;
}

uint64_t resampler_restart_frame(const struct resampler *resampler, uint64_t frame)
{
    uint32_t input_period, output_period; /* after which the two rates are in step again */
    unsigned memory = resampler_latency(resampler);

    speex_resampler_get_ratio(resampler->sides[0], &input_period, &output_period);
    frame -= MIN(frame, memory);
    return frame - frame % output_period;
}
