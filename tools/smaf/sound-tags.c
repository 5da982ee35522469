#include "tools/smaf/sound-tags.h"

#include <endian.h>
#include <string.h>

#include "base/macros.h"
#include "common/input.h"

#define ID3_UTF8 3

static const struct {
    const char *smaf, *riff, *id3;
    int sndfile;
} tags[] = {
    {"ST", "INAM", "TIT2", SF_STR_TITLE},
    {"AN", "IART", "TPE1", SF_STR_ARTIST},
    {"CR", "ICOP", "TCOP", SF_STR_COPYRIGHT},
};

static void append_riff_chunk(struct buffer *bytes, const char *name, const void *data, size_t size)
{
    uint32_t stored_size = htole32((uint32_t)size);

    buffer_append(bytes, name, 4);
    buffer_append(bytes, &stored_size, sizeof(stored_size));
    buffer_append(bytes, data, size);
    if (size % 2)
        buffer_u8(bytes, 0);
}

void sound_tags_append_riff(struct buffer *bytes, const struct smaf_document *document)
{
    struct buffer list = {0};

    buffer_append(&list, "INFO", 4);
    for (size_t i = 0; i < ARRAY_SIZE(tags); i++) {
        const char *text = input_tag(document, tags[i].smaf);
        if (text)
            append_riff_chunk(&list, tags[i].riff, text, strlen(text) + 1);
    }
    if (list.size > 4)
        append_riff_chunk(bytes, "LIST", list.data, list.size);
    bytes->failed |= list.failed;
    buffer_free(&list);
}

/* Sizes have seven bits a byte, so that none looks like the start of an MP3 frame. */
static void append_id3_size(struct buffer *bytes, size_t size)
{
    for (int shift = 21; shift >= 0; shift -= 7)
        buffer_u8(bytes, size >> shift & 0x7F);
}

void sound_tags_append_id3(struct buffer *bytes, const struct smaf_document *document)
{
    struct buffer frames = {0};

    for (size_t i = 0; i < ARRAY_SIZE(tags); i++) {
        const char *text = input_tag(document, tags[i].smaf);
        if (!text)
            continue;
        buffer_append(&frames, tags[i].id3, 4);
        append_id3_size(&frames, 1 + strlen(text));
        buffer_u16(&frames, 0); /* flags */
        buffer_u8(&frames, ID3_UTF8);
        buffer_append(&frames, text, strlen(text));
    }
    if (frames.size > 0) {
        buffer_append(bytes, "ID3\4\0\0", 6); /* version 2.4.0, and no flags */
        append_id3_size(bytes, frames.size);
        buffer_append(bytes, frames.data, frames.size);
    }
    bytes->failed |= frames.failed;
    buffer_free(&frames);
}

int sound_tags_set(SNDFILE *encoder, const struct smaf_document *document)
{
    int code = 0;

    for (size_t i = 0; i < ARRAY_SIZE(tags) && code == 0; i++) {
        const char *text = input_tag(document, tags[i].smaf);
        if (text)
            code = sf_set_string(encoder, tags[i].sndfile, text);
    }
    return code;
}
