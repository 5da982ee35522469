#include "check/tracks.h"

#include "read/smaf/handy.h"
#include "read/smaf/points.h"

#define SHORTEST_TICK_MS 4
#define MOST_WAVES 32
#define LAST_WAVE_NUMBER 0x3E
#define BASE_BIT_MASK 0x00F0 /* of a wave type; 0 is four bits */
#define NOTES_IN_OCTAVE 12

/* What a walk through a Handy Phone sequence finds. */
struct handy_walk {
    struct handy handy; /* first, for its callback */
    bool is_audio;
    const uint8_t *head;
    uint32_t start_offset, start_ms;
    bool has_empty_note, has_forbidden_note, has_other_channel;
};

static void look_at_note(UNUSED struct sequence_reader *sequence, const struct handy *handy,
                         unsigned channel, unsigned code, uint32_t gate_ticks)
{
    struct handy_walk *walk = (struct handy_walk *)handy;
    unsigned number = walk->is_audio ? code : code & 15;

    walk->has_empty_note |= gate_ticks == 0;
    walk->has_forbidden_note |=
        number == 0 || number > (walk->is_audio ? LAST_WAVE_NUMBER : NOTES_IN_OCTAVE);
    walk->has_other_channel |= walk->is_audio && channel != 0;
}

static void walk_step(struct sequence_reader *sequence, void *state)
{
    struct handy_walk *walk = state;
    bool is_before_start = (size_t)(sequence->bytes.at - walk->head) < walk->start_offset;

    handy_read_step(sequence, &walk->handy);
    if (is_before_start)
        walk->start_ms = sequence->time_ms;
}

/* Returns the time of the track's start point. */
static uint32_t check_handy_sequence(struct smaf_check *check, struct smaf_document *scratch,
                                     const struct chunk *chunk, const struct track_parts *track)
{
    struct handy_walk walk = {
        .handy.note = look_at_note, .is_audio = chunk_is(chunk, "ATR"), .head = track->sequence.at};
    struct chunk_words name = chunk_name_words(chunk->name);
    struct points points;

    points_read(scratch, track, &points);
    if (points.spans[0].start.offset != POINT_UNSET)
        walk.start_offset = points.spans[0].start.offset;
    sequence_read(scratch, track, walk_step, &walk);
    if (walk.has_empty_note)
        remarks_add(&check->advice, "a note of %s is silent: its gate time is 0" BY_MA2("5.7.3.1"),
                    name.text);
    if (walk.has_forbidden_note)
        remarks_add(&check->advice,
                    "a note of %s has a forbidden number" BY_MA2("5.7.3.1 and 6.7.3.1"), name.text);
    if (walk.has_other_channel)
        remarks_add(&check->advice,
                    "a handset plays only the first channel of %s" BY_MA2("6.7.3.1"), name.text);
    return walk.start_ms;
}

static void check_waves(struct smaf_check *check, const struct track_parts *track)
{
    struct reader wave_type = track->details;

    if (reader_u16(&wave_type) & BASE_BIT_MASK)
        remarks_add(&check->faults,
                    "structure: the audio track's samples do not have 4 bits" BY_MA2("6.3"));
    if (track->wave_chunks == 0)
        remarks_add(&check->faults, "structure: the audio track has no wave" BY_MA2("6.8"));
    if (track->wave_chunks > MOST_WAVES)
        remarks_add(&check->faults,
                    "structure: the audio track has %u waves, and a handset takes %d" BY_MA2("6.8"),
                    track->wave_chunks, MOST_WAVES);
    if (reader_left(&track->waves[LAST_WAVE_NUMBER + 1]))
        remarks_add(&check->faults, "structure: wave number %d is forbidden" BY_MA2("6.8"),
                    LAST_WAVE_NUMBER + 1);
}

static bool has_short_ticks(const struct track_parts *track)
{
    return MIN(track->duration_tick_ms, track->gate_tick_ms) < SHORTEST_TICK_MS;
}

static void check_repeated_part(struct smaf_check *check, const struct chunk *chunk,
                                const struct track_parts *track)
{
    if (track->repeated_part)
        remarks_add(&check->faults, "structure: %s has two %s chunks" BY_SMAF("4.4 and 4.5"),
                    chunk_name_words(chunk->name).text, track->repeated_part);
}

/* Returns whether its sequence can be read as a handset would. */
static bool check_handy_header(struct smaf_check *check, const struct chunk *chunk,
                               const struct track_parts *track)
{
    struct chunk_words name = chunk_name_words(chunk->name);

    check_repeated_part(check, chunk, track);
    if (track->format != FORMAT_HANDY_PHONE)
        remarks_add(&check->faults, "structure: %s is not in Handy Phone Standard" BY_MA2("5.1"),
                    name.text);
    if (track->sequence_type != STREAM_SEQUENCE)
        remarks_add(&check->faults,
                    "structure: %s has sequence type %u, and a handset takes 0" BY_MA2("5.2"),
                    name.text, track->sequence_type);
    if (has_short_ticks(track))
        remarks_add(&check->faults,
                    "structure: a time base below %d ms is not allowed, as in %s" BY_MA2("5.3"),
                    SHORTEST_TICK_MS, name.text);
    if (chunk_is(chunk, "ATR"))
        check_waves(check, track);
    return track->format == FORMAT_HANDY_PHONE && track->sequence_type == STREAM_SEQUENCE;
}

void check_handy_tracks(struct smaf_check *check, struct smaf_document *scratch,
                        const struct chunk *chunks, size_t count)
{
    uint32_t tick_ms = 0, gate_tick_ms = 0, start_ms = 0;
    bool ticks_differ = false, starts_differ = false;

    for (const struct chunk *chunk = chunks; chunk < chunks + count; chunk++) {
        struct track_parts track;
        if (!track_open(scratch, chunk, &track) || !check_handy_header(check, chunk, &track))
            continue;
        uint32_t own_start_ms = check_handy_sequence(check, scratch, chunk, &track);
        ticks_differ |=
            tick_ms && (track.duration_tick_ms != tick_ms || track.gate_tick_ms != gate_tick_ms);
        starts_differ |= tick_ms && own_start_ms != start_ms;
        tick_ms = track.duration_tick_ms;
        gate_tick_ms = track.gate_tick_ms;
        start_ms = own_start_ms;
    }
    if (ticks_differ)
        remarks_add(&check->faults,
                    "structure: the tracks have different time bases" BY_MA2("5.3"));
    if (starts_differ)
        remarks_add(&check->faults,
                    "structure: the tracks' start points are at different times" BY_MA2("5.5"));
}

void check_mobile_track(struct smaf_check *check, struct smaf_document *scratch,
                        const struct chunk *chunk)
{
    struct track_parts track;

    if (!track_open(scratch, chunk, &track))
        return;
    check_repeated_part(check, chunk, &track);
    if (track.format == FORMAT_HANDY_PHONE)
        remarks_add(
            &check->faults,
            "structure: %s is in Handy Phone Standard, which only scores 0 to 4 may be" BY_MA2(
                "2 and 5"),
            chunk_name_words(chunk->name).text);
    if (track.sequence_type > SUB_SEQUENCES)
        remarks_add(&check->faults, "structure: sequence type %u is reserved" BY_SMAF("4.4.2"),
                    track.sequence_type);
    if (chunk->name[3] != MA3_TRACK)
        return;
    if (track.format > FORMAT_MOBILE)
        remarks_add(&check->faults,
                    "structure: format type %u is reserved on the MA-3" BY_SMAF("4.4"),
                    track.format);
    if (has_short_ticks(&track))
        remarks_add(&check->faults,
                    "structure: a time base below %d ms is not allowed" BY_GUIDELINE("2.5"),
                    SHORTEST_TICK_MS);
}
