#include "read/smaf/points.h"

#include <errno.h>
#include <string.h>

#include "base/limits.h"
#include "base/text.h"

static const struct seek_point unset = {POINT_UNSET, POINT_UNSET};

static struct seek_span *find_phrase(struct points *points, uint8_t letter)
{
    for (size_t i = 1; i < points->count; i++)
        if (points->spans[i].letter == (char)letter)
            return &points->spans[i];
    return NULL;
}

static void read_phrase(struct reader *info, uint8_t letter, struct points *points)
{
    struct seek_span phrase = {(char)letter, unset, unset};
    phrase.start.offset = reader_u32(info);
    phrase.stop.offset = reader_u32(info);
    if (!info->failed && !find_phrase(points, letter))
        points->spans[points->count++] = phrase;
}

static struct reader take_until_comma(struct reader *info)
{
    const uint8_t *comma = memchr(info->at, ',', reader_left(info));
    return reader_take(info, comma ? (size_t)(comma - info->at) : reader_left(info));
}

/* With sub-sequences it is one byte: a place in their list. */
static void read_point(struct reader *info, const struct track_parts *track,
                       struct seek_point *point)
{
    uint32_t offset = track->has_sub_sequences ? reader_u8(info) : reader_u32(info);
    if (!info->failed)
        point->offset = offset;
}

void points_read(struct smaf_document *document, const struct track_parts *track,
                 struct points *points)
{
    *points = (struct points){.spans = {{0, unset, unset}}, .count = 1};
    struct reader info = track->points;
    while (reader_left(&info)) {
        const uint8_t *tag = reader_bytes(&info, 3);
        if (!tag || tag[2] != ':')
            reader_fail(&info);
        else if (memcmp(tag, "st", 2) == 0)
            read_point(&info, track, &points->spans[0].start);
        else if (memcmp(tag, "sp", 2) == 0)
            read_point(&info, track, &points->spans[0].stop);
        else if (memcmp(tag, "SL", 2) == 0)
            points->order = take_until_comma(&info);
        else if (tag[0] == 'P' && ascii_is_word((const char *)tag + 1, 1))
            read_phrase(&info, tag[1], points);
        else
            take_until_comma(&info);
        reader_match(&info, ",", 1);
    }
    if (info.failed)
        document_warn(document, "the seek and phrase info is damaged at byte %zu",
                      reader_offset(&info));

    /* With no list, the phrases play as they are stored, and places in the list mean nothing. */
    if (track->has_sub_sequences && !reader_left(&points->order))
        points->spans[0] = (struct seek_span){0, unset, unset};
}

static void append_phrase(struct smaf_document *document, const struct seek_span *phrase,
                          struct reader sequence, struct buffer *expanded)
{
    size_t stop = MIN(phrase->stop.offset, reader_left(&sequence));
    size_t start = MIN(phrase->start.offset, stop);
    if (expanded->size + (stop - start) > LIMIT_SEQUENCE_BYTES)
        document_fail(document, -EFBIG, "its sub-sequences expand past the limit of %zu MiB",
                      LIMIT_SEQUENCE_BYTES / MIB);
    else
        document_append(document, expanded, sequence.at + start, stop - start);
}

void points_expand(struct smaf_document *document, struct points *points, struct reader sequence,
                   struct buffer *expanded)
{
    struct points moved = {.spans = {{0, unset, unset}}, .count = 1};
    for (size_t i = 0; i < reader_left(&points->order) && !document_error(document, NULL); i++) {
        struct seek_point here = {(uint32_t)expanded->size, POINT_UNSET};
        if (i == points->spans[0].start.offset)
            moved.spans[0].start = here;
        if (i == points->spans[0].stop.offset)
            moved.spans[0].stop = here;

        uint8_t letter = points->order.at[i];
        const struct seek_span *phrase = find_phrase(points, letter);
        if (!phrase) {
            document_warn_damage(document, "the sub-sequence at byte %zu is not in the phrase list",
                                 reader_offset(&points->order) + i);
            continue;
        }
        append_phrase(document, phrase, sequence, expanded);
        if (!find_phrase(&moved, letter))
            moved.spans[moved.count++] =
                (struct seek_span){phrase->letter, here, {(uint32_t)expanded->size, POINT_UNSET}};
    }
    *points = moved;
}

static uint32_t reach(struct seek_point *point, size_t offset, uint32_t time_ms)
{
    if (point->offset > offset)
        return point->offset;
    if (point->time_ms == POINT_UNSET)
        point->time_ms = time_ms;
    return POINT_UNSET;
}

uint32_t points_reach(struct points *points, size_t offset, uint32_t time_ms)
{
    uint32_t next = POINT_UNSET;
    for (size_t i = 0; i < points->count; i++) {
        uint32_t start = reach(&points->spans[i].start, offset, time_ms);
        uint32_t stop = reach(&points->spans[i].stop, offset, time_ms);
        next = MIN(next, MIN(start, stop));
    }
    return next;
}

static void add_phrases(struct smaf_document *document, const struct points *points)
{
    for (size_t i = 1; i < points->count; i++) {
        const struct seek_span *span = &points->spans[i];
        struct phrase phrase = {{'P', span->letter}, span->start.time_ms, span->stop.time_ms};
        if (phrase.start_ms <= phrase.stop_ms)
            document_add_phrase(document, &phrase);
    }
}

void points_finish(struct smaf_document *document, struct points *points, uint32_t end_ms)
{
    struct seek_span *whole = &points->spans[0];
    if (whole->start.offset == POINT_UNSET)
        whole->start.time_ms = 0;
    points_reach(points, POINT_UNSET, end_ms);
    if (whole->start.time_ms > whole->stop.time_ms) {
        document_warn(document, "the start point is after the stop point, so both are ignored");
        whole->start.time_ms = 0;
        whole->stop.time_ms = end_ms;
    }
    /* A track that ends before its start point says nothing of where the others start. */
    if (whole->start.time_ms < end_ms)
        document->start_ms = MAX(document->start_ms, whole->start.time_ms);
    document->stop_ms = MAX(document->stop_ms, whole->stop.time_ms);
    if (document->phrase_count == 0)
        add_phrases(document, points);
}
