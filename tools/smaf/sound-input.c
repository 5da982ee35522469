#include "tools/smaf/sound-input.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <smaf/document.h>
#include <sndfile.h>

#include "base/error.h"
#include "base/limits.h"

#define BLOCK_SAMPLES 8192 /* more than libsndfile's limit on channels */

/* From memory, since most formats need to seek and the input may be a pipe. */
struct cursor {
    const struct buffer *content;
    sf_count_t offset;
};

static sf_count_t cursor_length(void *context)
{
    return (sf_count_t)((struct cursor *)context)->content->size;
}

static sf_count_t cursor_tell(void *context)
{
    return ((struct cursor *)context)->offset;
}

static sf_count_t cursor_seek(sf_count_t offset, int whence, void *context)
{
    struct cursor *cursor = context;
    sf_count_t length = cursor_length(cursor);
    sf_count_t from = whence == SEEK_SET ? 0 : whence == SEEK_CUR ? cursor->offset : length;

    cursor->offset = from + CLAMP(offset, -from, length - from);
    return cursor->offset;
}

static sf_count_t cursor_read(void *to, sf_count_t count, void *context)
{
    struct cursor *cursor = context;

    count = CLAMP(count, 0, cursor_length(cursor) - cursor->offset);
    memcpy(to, cursor->content->data + cursor->offset, (size_t)count);
    cursor->offset += count;
    return count;
}

static char *read_text(SNDFILE *file, int kind)
{
    const char *text = sf_get_string(file, kind);
    char *utf8 = NULL;

    if (text)
        smaf_text_decode(&utf8, text, strlen(text), NULL);
    return utf8;
}

static void mix_down(struct buffer *out, const float *frames, sf_count_t count, int channels)
{
    for (const float *frame = frames; frame < frames + count * channels; frame += channels) {
        float mean = 0;
        for (int i = 0; i < channels; i++)
            mean += frame[i] / (float)channels;
        buffer_append(out, &mean, sizeof(mean));
    }
}

int sound_input_decode(struct sound_input *sound, const struct buffer *content, uint32_t max_ms,
                       struct smaf_error *error)
{
    SF_VIRTUAL_IO io = {cursor_length, cursor_seek, cursor_read, NULL, cursor_tell};
    struct cursor cursor = {.content = content};
    SF_INFO info = {0};
    SNDFILE *file = sf_open_virtual(&io, SFM_READ, &info, &cursor);
    float block[BLOCK_SAMPLES];
    sf_count_t count;
    int result = 0;

    if (!file)
        return error_set(error, sf_error(NULL) == SF_ERR_UNRECOGNISED_FORMAT ? -ENOTSUP : -EBADMSG,
                         "%s", sf_strerror(NULL));
    sound->rate_hz = (unsigned)info.samplerate;
    sound->title = read_text(file, SF_STR_TITLE);
    sound->artist = read_text(file, SF_STR_ARTIST);
    sound->copyright = read_text(file, SF_STR_COPYRIGHT);
    uint64_t wanted_bytes = (uint64_t)max_ms * sound->rate_hz / 1000 * sizeof(float);
    while (result == 0 && sound->samples.size <= wanted_bytes &&
           (count = sf_readf_float(file, block, BLOCK_SAMPLES / info.channels)) > 0) {
        mix_down(&sound->samples, block, count, info.channels);
        if (sound->samples.failed)
            result = error_out_of_memory(error);
        else if (sound->samples.size > LIMIT_RECORDING_BYTES)
            result = error_set(error, -EFBIG, "decoded, it is past the limit of %zu MiB",
                               LIMIT_RECORDING_BYTES / MIB);
    }
    if (result == 0 && sf_error(file) != SF_ERR_NO_ERROR)
        result = error_set(error, -EBADMSG, "%s", sf_strerror(file));
    sf_close(file);
    return result;
}

void sound_input_free(struct sound_input *sound)
{
    buffer_free(&sound->samples);
    free(sound->title);
    free(sound->artist);
    free(sound->copyright);
}
