#include "tools/smaf/mixdown.h"

#include <errno.h>
#include <limits.h>
#include <math.h>
#include <speex/speex_resampler.h>
#include <string.h>

#include "base/error.h"

/* Enough to make the system calls cheap, and little enough to stay in the cache. */
#define WRITE_FRAMES 32768
#define RESAMPLER_FRAMES 1024
#define RESAMPLER_QUALITY 8

/* The player's sound at the rate that was asked for, and then silence for ever. */
struct source {
    struct smaf_player *player;
    SpeexResamplerState *resampler; /* NULL at the chip's rate */
    int16_t pending[RESAMPLER_FRAMES * 2];
    uint32_t pending_frames; /* at the end of `pending` */
};

static void render_padded(struct smaf_player *player, int16_t *samples, size_t frames)
{
    size_t done = smaf_player_render(player, samples, frames);

    memset(samples + done * 2, 0, (frames - done) * 2 * sizeof(*samples));
}

static void source_read(struct source *source, int16_t *samples, uint32_t frames)
{
    if (!source->resampler) {
        render_padded(source->player, samples, frames);
        return;
    }
    while (frames > 0) {
        if (source->pending_frames == 0) {
            render_padded(source->player, source->pending, RESAMPLER_FRAMES);
            source->pending_frames = RESAMPLER_FRAMES;
        }
        uint32_t taken = source->pending_frames;
        uint32_t made = frames;

        speex_resampler_process_interleaved_int(source->resampler,
                                                source->pending + (RESAMPLER_FRAMES - taken) * 2,
                                                &taken, samples, &made);
        source->pending_frames -= taken;
        samples += made * 2;
        frames -= made;
    }
}

static int source_open(struct source *source, const struct mixdown *mixdown,
                       const struct smaf_document *document)
{
    int result = smaf_player_new(&source->player, document, mixdown->bank);

    if (result < 0)
        return result;
    smaf_player_set_loops(source->player, mixdown->loops, 0);
    if (mixdown->rate_hz == SMAF_RATE)
        return 0;
    source->resampler =
        speex_resampler_init(2, SMAF_RATE, mixdown->rate_hz, RESAMPLER_QUALITY, NULL);
    if (!source->resampler)
        return -ENOMEM;
    speex_resampler_skip_zeros(source->resampler); /* the first sample is still the start point */
    return 0;
}

static void source_close(struct source *source)
{
    if (source->resampler)
        speex_resampler_destroy(source->resampler);
    smaf_player_free(source->player);
}

static uint64_t count_frames(const struct mixdown *mixdown, const struct smaf_document *document)
{
    double seconds = smaf_document_length_ms(document) / 1000.0;

    if (seconds > 0)
        seconds = mixdown->loops == SMAF_LOOP_FOREVER ? INFINITY : seconds * mixdown->loops;
    seconds += (double)(smaf_document_get(document, SMAF_DOCUMENT_LEAD_IN_MS) +
                        smaf_document_get(document, SMAF_DOCUMENT_RING_OUT_MS)) /
               1000.0;
    return (uint64_t)llround(MIN(seconds, mixdown->max_seconds) * mixdown->rate_hz);
}

static int encode(const struct mixdown *mixdown, struct source *source, uint64_t frames,
                  struct output *output, struct smaf_error *error)
{
    int16_t samples[WRITE_FRAMES * 2];
    struct sound_file file;
    unsigned shown = UINT_MAX;
    int result = sound_file_start(&file, output, mixdown->format, mixdown->rate_hz, frames, error);

    for (uint64_t done = 0; done < frames && result == 0; done += WRITE_FRAMES) {
        uint32_t count = (uint32_t)MIN(frames - done, WRITE_FRAMES);
        unsigned percent = (unsigned)(done * 100 / frames);

        if (mixdown->progress && percent != shown)
            mixdown->progress(mixdown->context, percent);
        shown = percent;
        source_read(source, samples, count);
        result = sound_file_write(&file, samples, count);
    }
    return sound_file_finish(&file);
}

static int save(const struct mixdown *mixdown, struct source *source, uint64_t frames,
                const char *path, struct smaf_error *error)
{
    struct output output;
    int result = output_open(&output, path, error);

    if (result < 0)
        return result;
    result = encode(mixdown, source, frames, &output, error);
    if (result < 0) {
        output_discard(&output);
        return result;
    }
    return output_commit(&output, error);
}

int mixdown_write(const struct mixdown *mixdown, const struct smaf_document *document,
                  const char *path, struct smaf_error *error)
{
    struct source source = {0};
    int result = source_open(&source, mixdown, document);

    if (result < 0)
        error_from_errno(error, -result);
    else
        result = save(mixdown, &source, count_frames(mixdown, document), path, error);
    source_close(&source);
    return result;
}
