/* The downmix, and the choice of a decoder. */
#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include <smaf/document.h>
#include <sndfile.h>

#include "base/error.h"
#include "base/limits.h"
#include "base/riff.h"
#include "base/text.h"
#include "tools/smaf/sound-input-decoder.h"

#define CANCELLED_DB 6.0 /* below the level of channels that have nothing in common */
#define SOFTER_DB 4.5    /* below the loudest channel; any stereo music stays above */

#define LEAST_UNCOUNTED_BYTES 512 /* less than this after a WAVE file's sound is a tag or junk */

/* ITU-R BS.775's proportions, scaled so that the centre alone is as loud as in mono. */
static float weight_of(int speaker)
{
    switch (speaker) {
    case SF_CHANNEL_MAP_MONO:
    case SF_CHANNEL_MAP_CENTER:
    case SF_CHANNEL_MAP_FRONT_CENTER:
        return 1;
    case SF_CHANNEL_MAP_LEFT:
    case SF_CHANNEL_MAP_RIGHT:
    case SF_CHANNEL_MAP_FRONT_LEFT:
    case SF_CHANNEL_MAP_FRONT_RIGHT:
    case SF_CHANNEL_MAP_FRONT_LEFT_OF_CENTER:
    case SF_CHANNEL_MAP_FRONT_RIGHT_OF_CENTER:
        return (float)M_SQRT1_2;
    case SF_CHANNEL_MAP_LFE: /* no phone plays so low */
        return 0;
    default:
        return 0.5F;
    }
}

static double seconds_so_far(const struct downmix *mix)
{
    return mix->sound->rate_hz ? (double)mix->frames / mix->sound->rate_hz : 0;
}

void downmix_begin(struct downmix *mix, unsigned rate_hz, unsigned channels, const int *speakers)
{
    if (mix->sound->rate_hz && mix->sound->rate_hz != rate_hz) {
        remarks_add(&mix->sound->warnings,
                    "dropped the sound after %.1f s, where its rate changes from %u to %u Hz",
                    seconds_so_far(mix), mix->sound->rate_hz, rate_hz);
        mix->is_done = true;
        return;
    }
    mix->sound->rate_hz = rate_hz;
    mix->channels = channels;
    for (unsigned i = 0; i < channels; i++) {
        if (mix->solo != DOWNMIX_ALL)
            mix->weights[i] = i == (unsigned)mix->solo % channels ? 1 : 0;
        else
            mix->weights[i] = speakers ? weight_of(speakers[i]) : 1 / (float)channels;
    }
}

static void add_frame(struct downmix *mix, const float *frame)
{
    float sum = 0;

    for (unsigned i = 0; i < mix->channels; i++) {
        float weighted = frame[i] * mix->weights[i];
        sum += weighted;
        mix->weighted_energy += (double)weighted * weighted;
        if (mix->weights[i] > 0)
            mix->channel_energies[i] += (double)frame[i] * frame[i];
    }
    mix->mix_energy += (double)sum * sum;
    buffer_append(&mix->sound->samples, &sum, sizeof(sum));
}

void downmix_add(struct downmix *mix, const float *frames, size_t count)
{
    const struct buffer *samples = &mix->sound->samples;
    uint64_t first = (uint64_t)mix->request->start_ms * mix->sound->rate_hz / 1000;
    uint64_t wanted = (uint64_t)mix->request->length_ms * mix->sound->rate_hz / 1000;

    for (size_t i = 0; i < count && !mix->is_done; i++) {
        if (mix->frames++ >= first)
            add_frame(mix, frames + i * mix->channels);
        if (samples->failed)
            mix->result = error_out_of_memory(mix->error);
        else if (samples->size > LIMIT_RECORDING_BYTES)
            mix->result = error_set(mix->error, -EFBIG, "decoded, it is past the limit of %zu MiB",
                                    LIMIT_RECORDING_BYTES / MIB);
        mix->is_done = mix->result < 0 || samples->size / sizeof(float) > wanted;
    }
}

void downmix_warn_cut_short(struct downmix *mix)
{
    if (!mix->is_done && !mix->is_cut_short)
        remarks_add(&mix->sound->warnings,
                    "the file is cut short or damaged: its sound breaks off after %.1f s",
                    seconds_so_far(mix));
    mix->is_cut_short = true;
}

void downmix_offer_tag(const struct downmix *mix, char **tag, struct reader text)
{
    if (!*tag && reader_left(&text))
        smaf_text_decode(tag, text.at, reader_left(&text), mix->request->encoding);
}

bool wave_data_is_cut_short(struct reader data)
{
    struct reader size = reader_of(data.at - sizeof(uint32_t), sizeof(uint32_t));

    return riff_is_cut_short(riff_u32(&size), reader_left(&data));
}

/* Whether bytes that follow a WAVE file's data chunk are a tag or another chunk. */
static bool is_trailer(struct reader rest)
{
    reader_match(&rest, "", 1); /* padding */
    if (reader_left(&rest) < LEAST_UNCOUNTED_BYTES || reader_match(&rest, "ID3", 3) ||
        reader_match(&rest, "APETAGEX", 8) || reader_match(&rest, "LIST", 4))
        return true;
    const char *name = (const char *)reader_bytes(&rest, 4);
    size_t size = riff_u32(&rest);
    return ascii_is_printable(name, 4) && size <= reader_left(&rest);
}

/*
 * A recorder that is interrupted leaves too small a size in a WAVE file's header. Returns the
 * offset of such a size, or 0.
 */
static size_t find_stale_size(struct reader file)
{
    struct reader chunks = file;

    if (!riff_open(&chunks, "WAVE"))
        return 0;
    struct reader data = riff_find(chunks, "data", NULL);
    if (data.failed)
        return 0;
    struct reader rest = reader_of(data.end, (size_t)(file.end - data.end));
    bool is_padding = true;
    for (const uint8_t *at = rest.at; is_padding && at < rest.end; at++)
        is_padding = *at == 0;
    return is_padding || is_trailer(rest) ? 0 : (size_t)(data.at - file.at) - sizeof(uint32_t);
}

static void decode_as_written(struct downmix *mix, struct reader file)
{
#if HAVE_MP3
    if (is_mp3(file)) {
        decode_mp3(mix, file);
        return;
    }
#endif
    if (!decode_yamaha_wave(mix, file))
        decode_with_sndfile(mix, file);
}

static void decode(struct downmix *mix, const struct buffer *content)
{
    struct reader file = reader_of(content->data, content->size);
    size_t stale_at = find_stale_size(file);
    struct buffer mended = {0};

    if (!stale_at) {
        decode_as_written(mix, file);
        return;
    }
    buffer_append(&mended, content->data, content->size);
    if (mended.failed) {
        mix->result = error_out_of_memory(mix->error);
    } else {
        memset(mended.data + stale_at, 0xFF, sizeof(uint32_t)); /* unknown, as from a pipe */
        remarks_add(&mix->sound->warnings,
                    "its header gives too small a size, so it is read to the end of the file");
        decode_as_written(mix, reader_of(mended.data, mended.size));
    }
    buffer_free(&mended);
}

static bool is_below(double energy, double other, double db)
{
    return energy * pow(10, db / 10) < other;
}

static int loudest_channel(const struct downmix *mix)
{
    int loudest = 0;

    for (int i = 1; i < DOWNMIX_CHANNELS; i++)
        if (mix->channel_energies[i] > mix->channel_energies[loudest])
            loudest = i;
    return loudest;
}

int sound_input_decode(struct sound_input *sound, const struct buffer *content,
                       const struct sound_request *request, struct smaf_error *error)
{
    struct downmix mix = {.sound = sound, .request = request, .error = error, .solo = DOWNMIX_ALL};

    decode(&mix, content);
    int loudest = loudest_channel(&mix);
    if (mix.result == 0 && is_below(mix.mix_energy, mix.weighted_energy, CANCELLED_DB)) {
        sound_input_free(sound);
        mix = (struct downmix){.sound = sound, .request = request, .error = error, .solo = loudest};
        decode(&mix, content);
        remarks_add(&sound->warnings,
                    "took only channel %d: in mono the channels cancel each other", loudest + 1);
    } else if (is_below(mix.mix_energy, mix.channel_energies[loudest], SOFTER_DB)) {
        remarks_add(&sound->warnings, "in mono it is %.1f dB softer than its channel %d",
                    10 * log10(mix.channel_energies[loudest] / mix.mix_energy), loudest + 1);
    }
    if (mix.result == 0 && mix.frames > 0 && sound->samples.size == 0)
        return error_set(error, -EINVAL, "it ends at %.1f s, before the start that was asked for",
                         seconds_so_far(&mix));
    return mix.result == 0 && sound->warnings.lines.failed ? error_out_of_memory(error)
                                                           : mix.result;
}

void sound_input_free(struct sound_input *sound)
{
    buffer_free(&sound->samples);
    remarks_free(&sound->warnings);
    free(sound->title);
    free(sound->artist);
    free(sound->copyright);
    *sound = (struct sound_input){0};
}
