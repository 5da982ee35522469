/* The SMAF container: checks the file as a whole, and chooses the tracks that play. */
#include <errno.h>
#include <stdlib.h>

#include "base/limits.h"
#include "read/formats.h"
#include "read/graphics/reader.h"
#include "read/smaf/container.h"
#include "read/smaf/crc.h"
#include "read/smaf/master.h"
#include "read/smaf/tags.h"
#include "read/smaf/track.h"

#define MA5_TRACK 6
#define FIRST_MOBILE_CONTENT_TYPE 0x30
#define LED_FIRST_GROUP 0x0C /* the L2 tag's values from here on are groups of four channels */
#define LED_AUDIO 0x0F

/* A file may hold the same tune for several chips. */
struct file_parts {
    struct playing_hints hints;
    struct track_parts ma1, handy[HANDY_TRACKS], audio, mobile;
    enum chip mobile_chip;
    struct chunk phrase, master, graphics; /* with an offset of 0 if there is none */
    bool has_info, has_optional_data;
};

const char *const container_chunk_names[] = {"CNTI", "OPDA", "MTR",  "ATR",
                                             "GTR",  "MSTR", "MMMG", NULL};

/* The bytes that are left after the last whole chunk. */
static size_t size_after_chunks(struct reader body)
{
    for (;;) {
        struct reader rest = body;
        reader_u32(&rest);
        uint32_t size = reader_u32(&rest);
        if (!reader_bytes(&rest, size) || rest.failed)
            return reader_left(&body);
        body = rest;
    }
}

static void check_crc(struct smaf_document *document, struct reader body)
{
    reader_bytes(&body, reader_left(&body) - CRC_BYTES);
    size_t offset = reader_offset(&body);
    uint16_t stated = reader_u16(&body), found = crc_of(body.origin, offset);
    if (stated != found)
        document_warn_of(document, WARNING_CRC,
                         "the CRC at byte %zu is %04X, but the file's is %04X", offset, stated,
                         found);
}

/* PsmPlayer sums a finished file once more, and appends that CRC too, not inverted. */
static bool is_second_crc(struct reader rest)
{
    if (reader_left(&rest) != CRC_BYTES)
        return false;
    uint16_t sum = crc_of(rest.origin, reader_offset(&rest)), stated = reader_u16(&rest);
    return stated == sum || (stated ^ sum) == UINT16_MAX;
}

struct reader container_take_body(struct smaf_document *document, struct reader file)
{
    size_t file_size = reader_left(&file);
    reader_u32(&file);
    size_t size = reader_u32(&file), left = reader_left(&file);
    if (file.failed || size > left) {
        document_warn_damage(document, "the file is cut short at byte %zu, of %zu that it states",
                             file_size, size + CHUNK_HEADER_BYTES);
        return file;
    }
    struct reader rest = file, body = reader_take(&rest, size);
    size_t after_chunks = size_after_chunks(body);
    if (size < left && (size < CHUNK_HEADER_BYTES || after_chunks > CRC_BYTES)) {
        document_warn(document, "the size at byte 4 is %zu, but %zu bytes follow", size, left);
        return file;
    }
    if (after_chunks < CRC_BYTES)
        document_warn_of(document, WARNING_CRC, "the file has no CRC at byte %zu",
                         reader_offset(&rest));
    else
        check_crc(document, body);
    if (size < left && !is_second_crc(rest))
        document_warn_of(document, WARNING_HARMLESS,
                         "%zu bytes trail the end of the file at byte %zu", left - size,
                         reader_offset(&rest));
    return body;
}

static enum chip chip_of_mobile_track(unsigned number, uint8_t format)
{
    if (format == FORMAT_MOBILE_32_CHANNELS)
        return CHIP_MA7;
    return number >= MA5_TRACK ? CHIP_MA5 : CHIP_MA3;
}

static void keep_track(struct smaf_document *document, const struct chunk *chunk,
                       struct file_parts *contents)
{
    struct track_parts track, *place = NULL;
    if (!track_open(document, chunk, &track))
        return;
    unsigned number = chunk->name[3];
    if (chunk_is(chunk, "ATR")) {
        place = &contents->audio;
    } else if (track.format != FORMAT_HANDY_PHONE) {
        enum chip chip = chip_of_mobile_track(number, track.format);
        if (chip > contents->mobile_chip) {
            contents->mobile_chip = chip;
            contents->mobile = track;
        }
        return;
    } else if (number <= HANDY_TRACKS) {
        place = number == 0 ? &contents->ma1 : &contents->handy[number - 1];
    }
    if (place && !place->is_present)
        *place = track;
    else
        document_add_unplayed(document, "tracks beyond those that the chips have");
}

static void gather(struct smaf_document *document, struct reader body, struct file_parts *contents)
{
    struct chunk_list list = {body, container_chunk_names, document};
    if (!reader_match(&body, "CNTI", 4))
        document_warn_damage(document, "no contents info (CNTI) at byte %d", CHUNK_HEADER_BYTES);
    unsigned count = 0;
    for (struct chunk chunk; !document_error(document, NULL) && chunk_next(&list, &chunk);) {
        if (++count > LIMIT_CHUNKS) {
            document_too_many(document, LIMIT_CHUNKS, "chunks");
        } else if (chunk_is(&chunk, "CNTI") && !contents->has_info) {
            contents->has_info = true;
            tags_read_contents_info(document, &chunk, &contents->hints);
        } else if (chunk_is(&chunk, "OPDA") && !contents->has_optional_data) {
            contents->has_optional_data = true;
            tags_read_optional_data(document, &chunk, &contents->hints);
        } else if (chunk_is(&chunk, "MTR") || chunk_is(&chunk, "ATR")) {
            keep_track(document, &chunk, contents);
        } else if (chunk_is(&chunk, "GTR")) {
            if (contents->graphics.offset)
                document_warn_of(document, WARNING_HARMLESS,
                                 "only the first graphics track is shown");
            else
                contents->graphics = chunk;
        } else if (chunk_is(&chunk, "MMMG")) {
            contents->phrase = chunk;
        } else if (chunk_is(&chunk, "MSTR")) {
            contents->master = chunk;
        }
    }
}

static void take_time_bases(struct smaf_document *document, const struct track_parts *track)
{
    document->duration_tick_ms = track->duration_tick_ms;
    document->gate_tick_ms = track->gate_tick_ms;
}

static unsigned count_fm_voices(enum chip chip, uint8_t content_type)
{
    unsigned kind = content_type & 15;
    if (chip == CHIP_MA3)
        return kind == 3 ? 32 : 16;
    return chip == CHIP_MA7 || kind >= 6 ? 32 : 16;
}

static void read_mobile(struct smaf_document *document, const struct file_parts *contents)
{
    const struct playing_hints *hints = &contents->hints;
    document->chip = contents->mobile_chip;
    document->fm_voices = count_fm_voices(document->chip, document->content_type);
    take_time_bases(document, &contents->mobile);
    bool is_whole = mobile_read_track(document, &contents->mobile);
    if (document->chip == CHIP_MA3 || !hints->has_ticks)
        return;
    uint64_t start_ms = (uint64_t)hints->start_tick * document->duration_tick_ms;
    uint64_t stop_ms = (uint64_t)hints->stop_tick * document->duration_tick_ms;
    stop_ms = MIN(stop_ms, is_whole ? LIMIT_LENGTH_MS + 1 : document->stop_ms);
    if (start_ms < stop_ms) {
        document->start_ms = (uint32_t)start_ms;
        document->stop_ms = (uint32_t)stop_ms;
    }
}

static void set_leds(struct smaf_document *document, uint8_t tag)
{
    if (tag < LED_FIRST_GROUP) {
        document->channels[tag].led = true;
    } else if (tag <= LED_AUDIO) {
        unsigned first = tag == LED_AUDIO ? SCORE_CHANNELS : (tag - LED_FIRST_GROUP) * 4u;
        for (unsigned i = 0; i < 4; i++)
            document->channels[first + i].led = true;
    }
}

static bool has_ma2_score(const struct file_parts *contents)
{
    for (unsigned i = 0; i < HANDY_TRACKS; i++)
        if (contents->handy[i].is_present)
            return true;
    return false;
}

static void read_ma2(struct smaf_document *document, const struct file_parts *contents)
{
    document->chip = CHIP_MA2;
    for (unsigned i = 0; i < HANDY_TRACKS; i++) {
        if (contents->handy[i].is_present) {
            take_time_bases(document, &contents->handy[i]);
            handy_read_track(document, &contents->handy[i], i * HANDY_CHANNELS);
        }
    }
    if (contents->audio.is_present) {
        take_time_bases(document, &contents->audio);
        audio_read_track(document, &contents->audio, contents->hints.is_from_ffmpeg);
    }
    if (contents->hints.has_led)
        set_leds(document, contents->hints.led);
}

/* A player goes by the content type, and these name the MA-1 and MA-2. */
static bool is_for_handy_phone(uint8_t content_type)
{
    return content_type < FIRST_MOBILE_CONTENT_TYPE || (content_type & 15) <= 1;
}

/* Reads the tracks that the content type names, else the newest. False if there are none. */
static bool read_sound(struct smaf_document *document, const struct file_parts *contents)
{
    bool has_ma2 = has_ma2_score(contents) || contents->audio.is_present;
    bool prefers_older = is_for_handy_phone(document->content_type) &&
                         (has_ma2_score(contents) || contents->ma1.is_present);
    if (contents->mobile.is_present && !prefers_older) {
        read_mobile(document, contents);
    } else if (has_ma2) {
        read_ma2(document, contents);
    } else if (contents->ma1.is_present) {
        document->chip = CHIP_MA1;
        take_time_bases(document, &contents->ma1);
        handy_read_track(document, &contents->ma1, 0);
    } else if (contents->phrase.offset) {
        document->chip = CHIP_PHRASE;
        phrase_read_track(document, &contents->phrase);
    } else {
        return false;
    }
    if (contents->mobile.is_present + has_ma2 + contents->ma1.is_present > 1)
        document_add_unplayed(document, prefers_older && contents->mobile.is_present
                                            ? "tracks for a newer chip"
                                            : "tracks for an older chip");
    return true;
}

int container_load(struct smaf_document *document, struct reader file, struct smaf_error *error)
{
    /* Too large for the stack of a caller's small thread. */
    struct file_parts *contents = calloc(1, sizeof(*contents));
    if (!contents)
        return document_out_of_memory(document);
    gather(document, container_take_body(document, file), contents);
    bool has_sound = read_sound(document, contents);
    if (contents->graphics.offset)
        graphics_read(document, contents->graphics.body);
    if (!has_sound && document->graphics)
        document->stop_ms = document->graphics->length_ms;
    else if (!has_sound)
        document_warn_damage(document, "no score or audio track from byte %d to byte %zu",
                             CHUNK_HEADER_BYTES, reader_left(&file));
    if (document->graphics)
        document->end_ms = MIN(document->start_ms + document->graphics->length_ms, LIMIT_LENGTH_MS);
    if (contents->master.offset)
        master_read_track(document, &contents->master);
    free(contents);
    return document_error(document, error);
}
