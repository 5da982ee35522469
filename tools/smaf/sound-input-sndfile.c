/* Whatever libsndfile reads, with the losses of which it says nothing. */
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <sndfile.h>

#include "base/error.h"
#include "base/riff.h"
#include "tools/smaf/sound-input-decoder.h"

#define LOG_BYTES 16384

#define FLAC_HEAD "fLaC\0\0\0\x22" /* with the header of its first block */
#define FLAC_HEAD_BYTES 8

#define OGG_HEADER_BYTES 27 /* the last of them counts the page's segments */
#define OGG_FLAGS_AT 5
#define OGG_FIRST_PAGE 0x02
#define OGG_LAST_PAGE 0x04

/* From memory, since most formats need to seek and the input may be a pipe. */
struct cursor {
    struct reader file;
    sf_count_t offset;
};

static sf_count_t cursor_length(void *context)
{
    return (sf_count_t)reader_left(&((struct cursor *)context)->file);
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
    memcpy(to, cursor->file.at + cursor->offset, (size_t)count);
    cursor->offset += count;
    return count;
}

static void offer_tag(const struct downmix *mix, char **tag, SNDFILE *file, int kind)
{
    const char *text = sf_get_string(file, kind);

    if (text)
        downmix_offer_tag(mix, tag, reader_of(text, strlen(text)));
}

/* For 3 to 8 channels whose file names no speakers: the orders of FLAC and of Vorbis and Opus. */
static bool usual_speakers(int *speakers, const SF_INFO *info)
{
    static const char *const flac[] = {"FFC", "FFSS", "FFCSS", "FFCLSS", "FFCLSSS", "FFCLSSSS"};
    static const char *const ogg[] = {"FCF", "FFSS", "FCFSS", "FCFSSL", "FCFSSSL", "FCFSSSSL"};
    bool is_ogg = (info->format & SF_FORMAT_TYPEMASK) == SF_FORMAT_OGG;
    size_t row = (size_t)info->channels - 3;

    if (row >= ARRAY_SIZE(flac))
        return false;
    for (const char *at = is_ogg ? ogg[row] : flac[row]; *at; at++)
        *speakers++ = *at == 'F'   ? SF_CHANNEL_MAP_FRONT_LEFT
                      : *at == 'C' ? SF_CHANNEL_MAP_FRONT_CENTER
                      : *at == 'L' ? SF_CHANNEL_MAP_LFE
                                   : SF_CHANNEL_MAP_REAR_LEFT;
    return true;
}

/* libsndfile's map of an AIFF file is garbage if it comes before the channel count, as is usual. */
static bool named_speakers(int *speakers, SNDFILE *file, const SF_INFO *info)
{
    return (info->format & SF_FORMAT_TYPEMASK) != SF_FORMAT_AIFF &&
           sf_command(file, SFC_GET_CHANNEL_MAP_INFO, speakers, info->channels * (int)sizeof(int));
}

static void begin(struct downmix *mix, SNDFILE *file, const SF_INFO *info)
{
    int speakers[DOWNMIX_CHANNELS];
    bool has_speakers = info->channels > 2 &&
                        (named_speakers(speakers, file, info) || usual_speakers(speakers, info));

    downmix_begin(mix, (unsigned)info->samplerate, (unsigned)info->channels,
                  has_speakers ? speakers : NULL);
}

/* Where a header promises more than the file holds, only the log says so: "data : 9 (should be 5)".
 */
static bool header_promises_more(SNDFILE *file)
{
    static const char *const sizes[] = {"data",      "SSND", "BODY",     "Data Size",
                                        "Data size", "riff", "Riff size"};
    char log[LOG_BYTES] = "", *rest = log;

    sf_command(file, SFC_GET_LOG_INFO, log, sizeof(log));
    for (char *line; (line = strsep(&rest, "\n"));) {
        const char *promised = strchr(line, ':'), *held = strstr(line, "(should be ");
        line += strspn(line, " ");
        for (size_t i = 0; promised && held && i < ARRAY_SIZE(sizes); i++)
            if (strncmp(line, sizes[i], strlen(sizes[i])) == 0 &&
                riff_is_cut_short(strtoull(promised + 1, NULL, 10),
                                  strtoull(held + strlen("(should be "), NULL, 10)))
                return true;
    }
    return false;
}

/* Says whether the sound was whole, as far as libsndfile can tell. */
static bool read_frames(struct downmix *mix, SNDFILE *file, const SF_INFO *info)
{
    float block[DECODER_BLOCK_SAMPLES];
    sf_count_t count, total = 0;

    begin(mix, file, info);
    while (!mix->is_done &&
           (count = sf_readf_float(file, block, DECODER_BLOCK_SAMPLES / info->channels)) > 0) {
        downmix_add(mix, block, (size_t)count);
        total += count;
    }
    if (sf_error(file) != SF_ERR_NO_ERROR && mix->frames == 0)
        mix->result = error_set(mix->error, -EBADMSG, "%s", sf_strerror(file));
    bool has_count =
        (info->format & SF_FORMAT_TYPEMASK) == SF_FORMAT_FLAC && info->frames != SF_COUNT_MAX;
    return sf_error(file) == SF_ERR_NO_ERROR && !(has_count && total < info->frames) &&
           !header_promises_more(file);
}

/* The subtypes of MPEG's three layers, which older releases of libsndfile do not name. */
static bool is_mpeg(const SF_INFO *info)
{
    return (info->format & SF_FORMAT_SUBMASK) >= 0x80 && (info->format & SF_FORMAT_SUBMASK) <= 0x82;
}

/* libsndfile also finds MPEG audio in a WAVE file, or after padding. */
static bool read_mpeg(struct downmix *mix, struct reader bytes, UNUSED SNDFILE *file,
                      UNUSED const SF_INFO *info)
{
#if HAVE_MP3
    bool is_wave = riff_open(&bytes, "WAVE");
    struct reader data = is_wave ? riff_find(bytes, "data", NULL) : bytes;

    decode_mp3(mix, data);
    return !is_wave || data.failed || !wave_data_is_cut_short(data);
#else
    (void)bytes;
    remarks_add(&mix->sound->warnings,
                "this build lacks libmpg123, so an MP3 file may end early: check the length");
    return read_frames(mix, file, info);
#endif
}

static void decode_stream(struct downmix *mix, struct reader bytes, bool is_whole)
{
    SF_VIRTUAL_IO io = {cursor_length, cursor_seek, cursor_read, NULL, cursor_tell};
    struct cursor cursor = {.file = bytes};
    SF_INFO info = {0};
    SNDFILE *file = sf_open_virtual(&io, SFM_READ, &info, &cursor);

    if (!file && mix->frames == 0) {
        mix->result = error_set(mix->error,
                                sf_error(NULL) == SF_ERR_UNRECOGNISED_FORMAT ? -ENOTSUP : -EBADMSG,
                                "%s", sf_strerror(NULL));
        mix->is_done = true;
    }
    if (file) {
        offer_tag(mix, &mix->sound->title, file, SF_STR_TITLE);
        offer_tag(mix, &mix->sound->artist, file, SF_STR_ARTIST);
        offer_tag(mix, &mix->sound->copyright, file, SF_STR_COPYRIGHT);
        is_whole &=
            is_mpeg(&info) ? read_mpeg(mix, bytes, file, &info) : read_frames(mix, file, &info);
        sf_close(file);
    }
    if (!file || !is_whole)
        downmix_warn_cut_short(mix);
}

/* An Ogg file may be several streams in a chain, and libsndfile reads only one. Takes the next. */
static struct reader take_ogg_stream(struct reader *file, bool *is_whole)
{
    struct reader pages = *file;
    uint8_t flags = OGG_FIRST_PAGE;

    *is_whole = true;
    for (const uint8_t *page; (page = memmem(pages.at, reader_left(&pages), "OggS", 4));) {
        *is_whole &= page == pages.at;
        reader_bytes(&pages, (size_t)(page - pages.at));
        if (!reader_bytes(&pages, OGG_HEADER_BYTES))
            break;
        if (page[OGG_FLAGS_AT] & OGG_FIRST_PAGE && !(flags & OGG_FIRST_PAGE)) {
            *is_whole &= (flags & OGG_LAST_PAGE) != 0;
            return reader_take(file, (size_t)(page - file->at));
        }
        flags = page[OGG_FLAGS_AT];
        size_t size = 0;
        for (unsigned i = 0; i < page[OGG_HEADER_BYTES - 1]; i++)
            size += reader_u8(&pages);
        reader_bytes(&pages, size);
    }
    *is_whole &= flags & OGG_LAST_PAGE && !pages.failed;
    return reader_take(file, reader_left(file));
}

/* Of FLAC files that were joined, libsndfile reads only the first. Takes the next. */
static struct reader take_flac_stream(struct reader *file)
{
    const uint8_t *next = memmem(file->at + 1, reader_left(file) - 1, FLAC_HEAD, FLAC_HEAD_BYTES);

    return reader_take(file, next ? (size_t)(next - file->at) : reader_left(file));
}

void decode_with_sndfile(struct downmix *mix, struct reader file)
{
    struct reader head = file;
    bool is_ogg = reader_match(&head, "OggS", 4);

    if (!is_ogg && !reader_match(&head, FLAC_HEAD, FLAC_HEAD_BYTES)) {
        decode_stream(mix, file, true);
        return;
    }
    while (reader_left(&file) && !mix->is_done) {
        bool is_whole = true;
        struct reader stream = is_ogg ? take_ogg_stream(&file, &is_whole) : take_flac_stream(&file);
        decode_stream(mix, stream, is_whole);
    }
}
