/* MP3 waves, through libmpg123. */
#include <mpg123.h>
#include <string.h>

#include "base/buffer.h"
#include "base/limits.h"
#include "model/wave.h"
#include "read/smaf/stream.h"

static mpg123_handle *open_decoder(struct reader data)
{
    /* The plain C decoder, where there is one, gives the same samples on every processor. */
    mpg123_handle *decoder = mpg123_new("generic", NULL);
    if (!decoder)
        decoder = mpg123_new(NULL, NULL);
    if (!decoder)
        return NULL;
    mpg123_param(decoder, MPG123_ADD_FLAGS, MPG123_QUIET | MPG123_SKIP_ID3V2, 0);
    const long *rates;
    size_t rate_count;
    mpg123_rates(&rates, &rate_count);
    mpg123_format_none(decoder);
    for (size_t i = 0; i < rate_count; i++)
        mpg123_format(decoder, rates[i], MPG123_MONO | MPG123_STEREO, MPG123_ENC_SIGNED_16);
    if (mpg123_open_feed(decoder) == MPG123_OK &&
        mpg123_feed(decoder, data.at, reader_left(&data)) == MPG123_OK)
        return decoder;
    mpg123_delete(decoder);
    return NULL;
}

/* A wave has one rate and one channel count, so it ends where they change. */
static void decode_frames(struct smaf_document *document, mpg123_handle *decoder, struct wave *wave,
                          struct buffer *samples)
{
    while (!document_error(document, NULL) && samples->size <= LIMIT_DOCUMENT_BYTES) {
        unsigned char *frame;
        size_t size;
        int result = mpg123_decode_frame(decoder, NULL, &frame, &size);
        if (result == MPG123_NEW_FORMAT && wave->channels == 0) {
            long rate_hz;
            int channels, encoding;
            mpg123_getformat(decoder, &rate_hz, &channels, &encoding);
            wave->rate_hz = (uint32_t)rate_hz;
            wave->channels = (uint8_t)channels;
        } else if (result == MPG123_OK) {
            document_append(document, samples, frame, size);
        } else {
            return;
        }
    }
}

static struct wave *keep(struct smaf_document *document, struct wave decoded,
                         const struct buffer *samples)
{
    struct wave *wave = document_allocate(document, sizeof(*wave) + samples->size);
    if (!wave)
        return NULL;
    *wave = decoded;
    wave->samples = memcpy(wave + 1, samples->data, samples->size);
    wave->frames = (uint32_t)(samples->size / sizeof(int16_t) / wave->channels);
    return wave;
}

struct wave *mp3_decode(struct smaf_document *document, struct reader data)
{
    mpg123_handle *decoder = open_decoder(data);
    if (!decoder) {
        document_out_of_memory(document);
        return NULL;
    }
    struct wave decoded = {.format = WAVE_MP3}, *wave = NULL;
    struct buffer samples = {0};
    decode_frames(document, decoder, &decoded, &samples);
    mpg123_delete(decoder);
    if (samples.size && decoded.channels)
        wave = keep(document, decoded, &samples);
    else
        document_warn(document, "the MP3 wave at byte %zu cannot be decoded", reader_offset(&data));
    buffer_free(&samples);
    return wave;
}
