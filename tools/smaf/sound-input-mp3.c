/*
 * MP3 files, through libmpg123 itself. libsndfile stops at the length that it guesses from the
 * first frame, which is wrong for a variable bit rate without a header, and for joined files.
 */
#include <errno.h>
#include <string.h>

#include <mpg123.h>
#include <smaf/document.h>

#include "base/error.h"
#include "tools/smaf/sound-input-decoder.h"

#define FEED_BYTES 65536
#define LONGEST_FRAME 1152 /* samples */

#define ID3V2_SIZE_AT 6
#define ID3V1_BYTES 128
#define ID3V1_TEXT_BYTES 30

bool is_mp3(struct reader file)
{
    struct reader tag = file;

    if (reader_match(&tag, "ID3", 3)) {
        size_t size = 0;
        reader_bytes(&file, ID3V2_SIZE_AT);
        for (unsigned i = 0; i < 4; i++)
            size = size << 7 | (reader_u8(&file) & 0x7F);
        reader_bytes(&file, size);
    }
    /* Eleven bits of sync, and a layer, which AAC's frames do not have. */
    uint16_t header = reader_u16(&file);
    return (header & 0xFFE0) == 0xFFE0 && (header & 0x06) != 0;
}

static struct reader until_nul(const char *text, size_t size)
{
    return reader_of(text, strnlen(text, size));
}

/* A tag that calls itself Latin-1 is often in its owner's own code page, so that is guessed. */
static void offer_id3v2(const struct downmix *mix, char **tag, const mpg123_string *frame)
{
    static const char *const encodings[] = {NULL, "UTF-16", "UTF-16BE", "UTF-8"};
    uint8_t encoding = frame->fill > 1 ? (uint8_t)frame->p[0] : UINT8_MAX;

    if (encoding == 0)
        downmix_offer_tag(mix, tag, until_nul(frame->p + 1, frame->fill - 1));
    else if (encoding < ARRAY_SIZE(encodings) && !*tag)
        smaf_text_decode(tag, frame->p + 1, frame->fill - 1, encodings[encoding]);
}

static void offer_id3v1(const struct downmix *mix, char **tag, const char *field)
{
    struct reader text = until_nul(field, ID3V1_TEXT_BYTES);

    while (reader_left(&text) && text.end[-1] == ' ')
        text.end--;
    downmix_offer_tag(mix, tag, text);
}

static void read_id3v2(const struct downmix *mix, mpg123_handle *decoder)
{
    mpg123_id3v2 *tags = NULL;

    mpg123_id3(decoder, NULL, &tags);
    for (size_t i = 0; tags && i < tags->texts; i++) {
        const mpg123_text *text = &tags->text[i];
        if (memcmp(text->id, "TIT2", 4) == 0)
            offer_id3v2(mix, &mix->sound->title, &text->text);
        else if (memcmp(text->id, "TPE1", 4) == 0)
            offer_id3v2(mix, &mix->sound->artist, &text->text);
        else if (memcmp(text->id, "TCOP", 4) == 0)
            offer_id3v2(mix, &mix->sound->copyright, &text->text);
    }
}

/* It is at the end, which the decoder may not reach. */
static void read_id3v1(const struct downmix *mix, struct reader file)
{
    reader_bytes(&file, reader_left(&file) - MIN(reader_left(&file), ID3V1_BYTES));
    if (reader_left(&file) == ID3V1_BYTES && reader_match(&file, "TAG", 3)) {
        offer_id3v1(mix, &mix->sound->title, (const char *)file.at);
        offer_id3v1(mix, &mix->sound->artist, (const char *)file.at + ID3V1_TEXT_BYTES);
    }
}

static mpg123_handle *open_decoder(void)
{
    mpg123_handle *decoder = mpg123_new(NULL, NULL);

    if (!decoder)
        return NULL;
    mpg123_param(decoder, MPG123_ADD_FLAGS,
                 MPG123_QUIET | MPG123_FORCE_FLOAT | MPG123_PLAIN_ID3TEXT, 0);
    mpg123_param(decoder, MPG123_RESYNC_LIMIT, -1, 0); /* go on past damage of any length */
    if (mpg123_open_feed(decoder) == MPG123_OK)
        return decoder;
    mpg123_delete(decoder);
    return NULL;
}

static void take_format(struct downmix *mix, mpg123_handle *decoder)
{
    long rate_hz;
    int channels, encoding;

    read_id3v2(mix, decoder);
    mpg123_getformat(decoder, &rate_hz, &channels, &encoding);
    downmix_begin(mix, (unsigned)rate_hz, (unsigned)channels, NULL);
}

/* Decodes what has been fed, and returns libmpg123's last result. */
static int drain(struct downmix *mix, mpg123_handle *decoder)
{
    float block[DECODER_BLOCK_SAMPLES];
    int result;

    do {
        size_t size = 0;
        result = mpg123_read(decoder, block, sizeof(block), &size);
        if (size > 0)
            downmix_add(mix, block, size / sizeof(float) / mix->channels);
        if (result == MPG123_NEW_FORMAT && !mix->is_done)
            take_format(mix, decoder);
    } while (!mix->is_done && (result == MPG123_OK || result == MPG123_NEW_FORMAT));
    return result;
}

/* Whether another frame begins after the last that was decoded. */
static bool ends_inside_frame(mpg123_handle *decoder, struct reader file)
{
    struct mpg123_frameinfo frame;

    return mpg123_info(decoder, &frame) == MPG123_OK &&
           reader_bytes(&file, (size_t)(mpg123_framepos(decoder) + frame.framesize)) &&
           is_mp3(file);
}

void decode_mp3(struct downmix *mix, struct reader file)
{
    mpg123_handle *decoder = open_decoder();
    struct reader rest = file;
    int result = MPG123_NEED_MORE;

    if (!decoder) {
        mix->result = error_out_of_memory(mix->error);
        return;
    }
    while (reader_left(&rest) && !mix->is_done && result == MPG123_NEED_MORE) {
        size_t size = MIN(reader_left(&rest), FEED_BYTES);
        result = mpg123_feed(decoder, reader_bytes(&rest, size), size);
        if (result == MPG123_OK)
            result = drain(mix, decoder);
    }
    read_id3v1(mix, file);
    /* Fed like this, the decoder knows a length only from a header. */
    if (result == MPG123_ERR || reader_left(&rest) || ends_inside_frame(decoder, file) ||
        mpg123_length(decoder) > (off_t)mix->frames + 2L * LONGEST_FRAME)
        downmix_warn_cut_short(mix);
    mpg123_delete(decoder);
}
