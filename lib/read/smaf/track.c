#include "read/smaf/track.h"

#define HANDY_STATUS_BYTES 2
#define WAVE_TYPE_BYTES 2

uint32_t time_base_ms(uint8_t code)
{
    static const uint8_t milliseconds[2][4] = {{1, 2, 4, 5}, {10, 20, 40, 50}};
    return code & ~0x13 ? 0 : milliseconds[code >> 4][code & 3];
}

static size_t status_size(uint8_t format)
{
    if (format == FORMAT_HANDY_PHONE)
        return HANDY_STATUS_BYTES;
    return format == FORMAT_MOBILE_32_CHANNELS ? 32 : 16;
}

static bool read_header(struct smaf_document *document, struct reader *body, bool is_audio,
                        struct track_parts *track)
{
    size_t format_offset = reader_offset(body);
    track->format = reader_u8(body);
    if (track->format > (is_audio ? FORMAT_HANDY_PHONE : FORMAT_MOBILE_32_CHANNELS)) {
        document_warn_damage(document, "unknown track format %u at byte %zu", track->format,
                             format_offset);
        return false;
    }
    track->sequence_type = reader_u8(body);
    track->has_sub_sequences = track->sequence_type == SUB_SEQUENCES;
    if (is_audio)
        track->details = reader_take(body, WAVE_TYPE_BYTES);
    size_t time_base_offset = reader_offset(body);
    track->duration_tick_ms = time_base_ms(reader_u8(body));
    track->gate_tick_ms = time_base_ms(reader_u8(body));
    if (!is_audio)
        track->details = reader_take(body, status_size(track->format));

    if (body->failed) {
        document_warn_damage(document, "the header of the track at byte %zu is cut short",
                             track->offset);
        return false;
    }
    if (!track->duration_tick_ms || !track->gate_tick_ms) {
        document_warn_damage(document, "unknown time base at byte %zu",
                             time_base_offset + (track->duration_tick_ms != 0));
        return false;
    }
    return true;
}

/* Of two waves with one number, the first counts. */
static void keep_wave(struct smaf_document *document, const struct chunk *chunk,
                      struct track_parts *track)
{
    unsigned number = chunk->name[3];
    track->wave_chunks++;
    if (number == 0 || number >= STREAM_NUMBERS)
        document_warn(document, "the wave at byte %zu has the forbidden number %u", chunk->offset,
                      number);
    else if (!reader_left(&track->waves[number]))
        track->waves[number] = chunk->body;
}

static void keep_streams(struct smaf_document *document, struct reader body,
                         struct track_parts *track)
{
    static const char *const known[] = {"Mwa", NULL};
    struct chunk_list list = {body, known, document};
    for (struct chunk chunk; chunk_next(&list, &chunk);)
        if (chunk_is(&chunk, "Mwa"))
            keep_wave(document, &chunk, track);
}

bool track_open(struct smaf_document *document, const struct chunk *chunk,
                struct track_parts *track)
{
    static const char *const known[] = {"MspI", "Mtsu", "Mtsq", "Mtsp", "Mthv",
                                        "AspI", "Atsu", "Atsq", "Awa",  NULL};
    struct chunk_list list = {chunk->body, known, document};
    *track = (struct track_parts){.offset = chunk->offset};
    if (!read_header(document, &list.bytes, chunk_is(chunk, "ATR"), track))
        return false;

    bool seen[ARRAY_SIZE(known)] = {false};
    for (struct chunk part; chunk_next(&list, &part);) {
        for (size_t i = 0; known[i] && !chunk_is(&part, "Awa"); i++) {
            if (chunk_is(&part, known[i]) && seen[i])
                track->repeated_part = known[i];
            seen[i] |= chunk_is(&part, known[i]);
        }
        if (chunk_is(&part, "MspI") || chunk_is(&part, "AspI")) {
            track->points = part.body;
        } else if (chunk_is(&part, "Mtsu")) {
            track->setup = part.body;
        } else if (chunk_is(&part, "Mtsq") || chunk_is(&part, "Atsq")) {
            track->sequence = part.body;
            track->is_present = true;
        } else if (chunk_is(&part, "Mtsp")) {
            keep_streams(document, part.body, track);
        } else if (chunk_is(&part, "Awa")) {
            keep_wave(document, &part, track);
        } else if (chunk_is(&part, "Mthv")) {
            track->has_speech = true;
        }
    }
    if (!track->is_present)
        document_warn_damage(document, "the track at byte %zu has no sequence", track->offset);
    return track->is_present;
}
