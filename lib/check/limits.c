/* What a file asks of the chip, against what a handset has. */
#include <errno.h>

#include "check/check.h"
#include "check/handset.h"
#include "player/usage.h"

#define MOST_STREAMS 2
#define LAST_MA3_STREAM 32

static void check_references(struct smaf_check *check, const struct usage *usage)
{
    if (usage->missing_wave >= 0)
        remarks_add(&check->faults,
                    "structure: a voice needs wave %d, which the file does not have",
                    usage->missing_wave);
    if (usage->missing_stream >= 0)
        remarks_add(&check->advice, "a note is silent: the file has no stream %d",
                    usage->missing_stream);
    if (usage->closest_user_events_ms < HANDSET_USER_EVENT_GAP_MS)
        remarks_add(&check->advice, "user events %u ms apart may be missed; keep %d ms between",
                    usage->closest_user_events_ms, HANDSET_USER_EVENT_GAP_MS);
}

static void check_extent(struct remarks *faults, const struct smaf_document *document, size_t size)
{
    uint32_t length_ms = smaf_document_length_ms(document);

    if (size > HANDSET_FILE_BYTES)
        remarks_add(faults, "size: %zu bytes, and a handset takes %d", size, HANDSET_FILE_BYTES);
    if (length_ms <= HANDSET_SHORTEST_MS)
        remarks_add(faults, "length: %u ms, and a handset needs more than %d", length_ms,
                    HANDSET_SHORTEST_MS);
}

static void check_memory(struct remarks *faults, const struct smaf_document *document,
                         const struct usage *usage)
{
    int reserved = CLAMP(usage->reserved_streams, 0, MOST_STREAMS);
    int room = HANDSET_MEMORY_BYTES - reserved * HANDSET_STREAM_MEMORY_BYTES;

    if (usage->memory_bytes > (size_t)room)
        remarks_add(faults, "voice memory: %zu bytes of voices and waves, and there is room for %d",
                    usage->memory_bytes, room);
    if (document->fm_voices == 32 && usage->four_operator_voices > 0)
        remarks_add(faults, "voice mode: the 32-voice mode has two operators, and voices with "
                            "four are in the file");
}

/*
 * The chip makes room by cutting its oldest note, and many real ringtones lean on that a little.
 * It is a fault when notes are never heard or a third are cut, and beside a channel in mono mode,
 * where the guideline forbids it.
 */
static void check_polyphony(struct smaf_check *check, const char *kind,
                            const struct polyphony *notes, unsigned voices, bool beside_mono)
{
    bool is_fault =
        notes->struck.most > voices || 2 * notes->held.most >= 3 * voices || beside_mono;

    if (notes->held.most > voices)
        remarks_add(is_fault ? &check->faults : &check->advice,
                    "polyphony: %u %s notes at once " AT_TIME " and %u voices, so the oldest are "
                    "cut%s",
                    notes->held.most, kind, TIME_OF(notes->held.time_ms), voices,
                    beside_mono ? ", which mono mode does not allow" : "");
}

static void check_streams(struct remarks *faults, const struct usage *usage, unsigned room)
{
    if (usage->streams.most > room)
        remarks_add(faults, "streams: %u at once " AT_TIME ", and there is room for %u",
                    usage->streams.most, TIME_OF(usage->streams.time_ms), room);
    if (usage->stream_bytes_per_second.most > HANDSET_STREAM_BYTES_PER_SECOND)
        remarks_add(faults, "stream rate: %u bytes a second " AT_TIME ", and a handset takes %d",
                    usage->stream_bytes_per_second.most,
                    TIME_OF(usage->stream_bytes_per_second.time_ms),
                    HANDSET_STREAM_BYTES_PER_SECOND);
}

static void check_stream_forms(struct remarks *faults, const struct smaf_document *document)
{
    for (size_t i = 0; i < document->setup_count; i++) {
        const struct event *event = &document->events[i];
        if (event->type != EVENT_STREAM_WAVE)
            continue;
        const struct wave *wave = event->wave;
        if (document->chip == CHIP_MA3 && (wave->channels != 1 || wave->format > WAVE_SIGNED_8))
            remarks_add(faults, "streams: stream %u is not mono ADPCM or 8-bit PCM", event->number);
        if (document->chip == CHIP_MA3 && event->number > LAST_MA3_STREAM)
            remarks_add(faults, "streams: stream %u has a number above %d" BY_GUIDELINE("3.4.1"),
                        event->number, LAST_MA3_STREAM);
        if (document->chip == CHIP_MA2 && (wave->channels != 1 || wave->format != WAVE_ADPCM ||
                                           (wave->rate_hz != 4000 && wave->rate_hz != 8000)))
            remarks_add(faults, "stream rate: wave %u is not mono ADPCM at 4000 or 8000 Hz",
                        event->number);
    }
}

static void check_for_chip(struct smaf_check *check, const struct smaf_document *document,
                           const struct usage *usage, size_t size)
{
    struct remarks *faults = &check->faults;

    if (chip_is_ma5_or_later(document->chip)) {
        remarks_add(&check->advice,
                    "it needs an %s handset, whose limits on size, memory and streams are unknown",
                    document->chip == CHIP_MA5 ? "MA-5" : "MA-7");
        check_extent(faults, document, 0);
    } else {
        check_extent(faults, document, size);
    }
    check_polyphony(check, "FM", &usage->fm, document->fm_voices,
                    document->chip == CHIP_MA3 && usage->has_mono_notes);
    check_stream_forms(faults, document);
    if (document->chip == CHIP_MA2)
        check_streams(faults, usage, 1);
    if (document->chip == CHIP_MA3) {
        check_polyphony(check, "PCM", &usage->pcm, HANDSET_PCM_VOICES, false);
        check_memory(faults, document, usage);
        check_streams(faults, usage,
                      usage->reserved_streams < 0
                          ? MOST_STREAMS
                          : (unsigned)MIN(usage->reserved_streams, MOST_STREAMS));
    }
}

int check_limits(struct smaf_check *check, const struct smaf_document *document, size_t file_size)
{
    struct usage usage;

    if (usage_measure(&usage, document) < 0)
        return -ENOMEM;
    check_references(check, &usage);
    check_for_chip(check, document, &usage, file_size);
    if (smaf_document_get(document, SMAF_DOCUMENT_CHANNELS) == 0)
        remarks_add(&check->advice, "it has no notes" BY_GUIDELINE("3.1"));
    return 0;
}
