#include "tools/smaf/sound-file.h"

#include <endian.h>
#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

#include "base/error.h"
#include "common/cli.h"
#include "tools/smaf/sound-tags.h"

#define CHANNELS 2
#define FRAME_BYTES 4
#define WAV_PCM 1
#define MOST_RATES 9

static const struct {
    const char *extension;
    int sndfile_format;
    uint32_t rates_hz[MOST_RATES + 1]; /* none if it has all */
} formats[] = {
    [SOUND_WAV] = {".wav", 0, {0}},
    [SOUND_FLAC] = {".flac", SF_FORMAT_FLAC | SF_FORMAT_PCM_16, {0}},
    [SOUND_OGG] = {".ogg", SF_FORMAT_OGG | SF_FORMAT_VORBIS, {0}},
    [SOUND_OPUS] = {".opus", SF_FORMAT_OGG | SF_FORMAT_OPUS, {8000, 12000, 16000, 24000, 48000}},
    [SOUND_MP3] = {".mp3",
                   SF_FORMAT_MPEG | SF_FORMAT_MPEG_LAYER_III,
                   {8000, 11025, 12000, 16000, 22050, 24000, 32000, 44100, 48000}},
};

struct wav_header {
    char riff[4];
    uint32_t riff_size;
    char wave[4], fmt[4];
    uint32_t fmt_size;
    uint16_t encoding, channels;
    uint32_t rate_hz, bytes_per_second;
    uint16_t frame_bytes, bits;
    char data[4];
    uint32_t data_size;
};

bool sound_format_parse(const char *name, enum sound_format *format)
{
    for (unsigned i = 0; i < ARRAY_SIZE(formats); i++) {
        if (strcasecmp(name, formats[i].extension + 1) == 0) {
            *format = i;
            return true;
        }
    }
    return false;
}

const char *sound_format_extension(enum sound_format format)
{
    return formats[format].extension;
}

bool sound_format_check_rate(enum sound_format format, uint32_t rate_hz)
{
    char list[MOST_RATES * sizeof(", 48000")] = "";
    size_t length = 0;

    for (const uint32_t *rate = formats[format].rates_hz; *rate; rate++) {
        if (*rate == rate_hz)
            return true;
        length += (size_t)snprintf(list + length, sizeof(list) - length, ", %u", *rate);
    }
    if (length > 0)
        cli_usage_error("for %s, --rate must be one of %s", formats[format].extension + 1,
                        list + 2);
    return length == 0;
}

static void put(struct sound_file *file, const void *data, size_t size)
{
    if (file->result == 0)
        file->result = output_write(file->output, data, size, file->error);
}

static void put_buffer(struct sound_file *file, struct buffer *bytes)
{
    if (bytes->failed && file->result == 0)
        file->result = error_out_of_memory(file->error);
    put(file, bytes->data, bytes->size);
    buffer_free(bytes);
}

/*
 * libsndfile goes back to fill in a WAV's length, so it cannot write one to a pipe. We know it.
 * Many programs take all after the first 44 bytes of a pipe for samples, so only a file gets tags,
 * and they come last.
 */
static void start_wav(struct sound_file *file)
{
    uint64_t frames = file->frames;
    uint32_t rate_hz = file->rate_hz;

    if (file->output->path)
        sound_tags_append_riff(&file->trailer, file->document);
    struct wav_header header = {
        .riff = {'R', 'I', 'F', 'F'},
        .riff_size =
            htole32((uint32_t)(sizeof(header) - 8 + frames * FRAME_BYTES + file->trailer.size)),
        .wave = {'W', 'A', 'V', 'E'},
        .fmt = {'f', 'm', 't', ' '},
        .fmt_size = htole32(16),
        .encoding = htole16(WAV_PCM),
        .channels = htole16(CHANNELS),
        .rate_hz = htole32(rate_hz),
        .bytes_per_second = htole32(rate_hz * FRAME_BYTES),
        .frame_bytes = htole16(FRAME_BYTES),
        .bits = htole16(16),
        .data = {'d', 'a', 't', 'a'},
        .data_size = htole32((uint32_t)(frames * FRAME_BYTES)),
    };

    if (frames > (UINT32_MAX - sizeof(header) - file->trailer.size) / FRAME_BYTES)
        file->result = error_set(file->error, -EFBIG,
                                 "too long for a WAV file (4 GiB); use FLAC or --max-seconds");
    put(file, &header, sizeof(header));
}

/*
 * The encoders write through these, because libsndfile loses the errors of its own writes. At the
 * end FLAC and MP3 go back to add their length; it is optional, so a stream goes without.
 */
static sf_count_t encoder_write(const void *data, sf_count_t size, void *context)
{
    struct sound_file *file = context;

    if (file->output->path || file->position == file->size)
        put(file, data, (size_t)size);
    file->position += size;
    file->size = MAX(file->size, file->position);
    return size;
}

static sf_count_t encoder_seek(sf_count_t offset, int whence, void *context)
{
    struct sound_file *file = context;

    file->position = offset + (whence == SEEK_CUR   ? file->position
                               : whence == SEEK_END ? file->size
                                                    : 0);
    if (file->output->path &&
        lseek(file->output->descriptor, file->origin + file->position, SEEK_SET) < 0)
        return -1;
    return file->position;
}

static sf_count_t encoder_tell(void *context)
{
    return ((struct sound_file *)context)->position;
}

static sf_count_t encoder_size(void *context)
{
    return ((struct sound_file *)context)->size;
}

static void encoder_failed(struct sound_file *file, const char *cause)
{
    if (file->result == 0)
        file->result = error_set(file->error, -EIO, "cannot encode: %s", cause);
}

static void start_encoder(struct sound_file *file)
{
    SF_VIRTUAL_IO io = {encoder_size, encoder_seek, NULL, encoder_write, encoder_tell};
    SF_INFO info = {.samplerate = (int)file->rate_hz,
                    .channels = CHANNELS,
                    .format = formats[file->format].sndfile_format};

    file->encoder = sf_open_virtual(&io, SFM_WRITE, &info, file);
    if (!file->encoder) {
        encoder_failed(file, sf_strerror(NULL));
        return;
    }
    int code = file->format == SOUND_MP3 ? 0 : sound_tags_set(file->encoder, file->document);
    if (code != 0)
        encoder_failed(file, sf_error_number(code));
    if (file->frames == 0) /* the header is otherwise left to the first samples */
        sf_command(file->encoder, SFC_UPDATE_HEADER_NOW, NULL, 0);
}

int sound_file_start(struct sound_file *file)
{
    if (file->format == SOUND_MP3) {
        struct buffer tags = {0};
        sound_tags_append_id3(&tags, file->document);
        file->origin = (sf_count_t)tags.size;
        put_buffer(file, &tags);
    }
    if (file->format == SOUND_WAV)
        start_wav(file);
    else
        start_encoder(file);
    return file->result;
}

int sound_file_write(struct sound_file *file, int16_t *samples, size_t frames)
{
    if (file->encoder) {
        if (sf_writef_short(file->encoder, samples, (sf_count_t)frames) != (sf_count_t)frames)
            encoder_failed(file, sf_strerror(file->encoder));
        return file->result;
    }
#if BYTE_ORDER != LITTLE_ENDIAN
    for (size_t i = 0; i < frames * CHANNELS; i++)
        samples[i] = (int16_t)htole16((uint16_t)samples[i]);
#endif
    put(file, samples, frames * FRAME_BYTES);
    return file->result;
}

int sound_file_finish(struct sound_file *file)
{
    int code = file->encoder ? sf_close(file->encoder) : 0;

    if (code != 0)
        encoder_failed(file, sf_error_number(code));
    put_buffer(file, &file->trailer);
    return file->result;
}
