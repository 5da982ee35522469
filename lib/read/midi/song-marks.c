/* The meta events of a MIDI file that mark times and channels. */
#include <string.h>
#include <strings.h>

#include "model/master.h"
#include "read/midi/song.h"
#include "read/midi/xf.h"

#define LAST_CHORD_TYPE 34
#define MOST_ACCIDENTALS 7

struct marks {
    struct song *song;
    struct phrase section, guide; /* each is open while it has a name */
    size_t guide_count;
};

static bool is_cue(const struct smf_event *event, const char *word)
{
    return smf_is_meta(event, META_CUE) && event->size == strlen(word) &&
           strncasecmp((const char *)event->data, word, event->size) == 0;
}

/* The first of each counts, and a STOP only after the START. */
static void read_cues(struct song *song, const struct smf *smf)
{
    struct smaf_document *document = song->document;
    const struct smf_event *end = smf->events + smf->count, *event = smf->events;

    while (event < end && !is_cue(event, CUE_START))
        event++;
    if (event < end)
        document->start_ms = song_time_ms(song, event);
    for (event = smf->events; event < end; event++) {
        if (is_cue(event, CUE_STOP) && song_time_ms(song, event) > document->start_ms) {
            document->stop_ms = song_time_ms(song, event);
            break;
        }
    }
}

/* Games spell their markers in many ways: loopStart, "Loop Start", LOOP_START. */
static bool is_loop_marker(const struct smf_event *event, const char *word)
{
    if (!smf_is_meta(event, META_MARKER) && !smf_is_meta(event, META_CUE) &&
        !smf_is_meta(event, META_TEXT))
        return false;
    for (size_t i = 0; i < event->size; i++) {
        uint8_t byte = event->data[i];
        if (byte > ' ' && byte != '_' && byte != '-' && (!*word || (byte | 0x20) != *word++))
            return false;
    }
    return !*word;
}

static bool is_control(const struct smf_event *event, uint8_t number)
{
    return (event->status & 0xF0) == MIDI_CONTROL && event->first == number;
}

/* Controller 111 starts the loop if no marker does. Beside 110 it has other games' meanings. */
static void read_loop(struct song *song, const struct smf *smf)
{
    struct smaf_document *document = song->document;
    const struct smf_event *start = NULL, *end = NULL, *control = NULL;
    bool has_other_meaning = false;

    for (const struct smf_event *event = smf->events; event < smf->events + smf->count; event++) {
        if (!start && is_loop_marker(event, "loopstart"))
            start = event;
        else if (!end && is_loop_marker(event, "loopend"))
            end = event;
        else if (!control && is_control(event, CONTROL_LOOP_START))
            control = event;
        has_other_meaning |= is_control(event, CONTROL_LOOP_START - 1);
    }
    if (!start && !has_other_meaning)
        start = control;
    uint32_t start_ms = MAX(start ? song_time_ms(song, start) : 0, document->start_ms);
    uint32_t end_ms = MIN(end ? song_time_ms(song, end) : UINT32_MAX, document->stop_ms);
    if ((!start && !end) || (start_ms == document->start_ms && end_ms == document->stop_ms))
        return;
    if (start_ms >= end_ms) {
        song->dropped[DROP_EMPTY_LOOP]++;
    } else if (song->options->for_handset) {
        song->dropped[DROP_LOOP]++;
    } else {
        document->loop_start_ms = start_ms;
        document->loop_end_ms = end_ms;
    }
}

/* A name stands for one stretch, so a section that comes again is not listed again. */
static void close_phrase(struct smaf_document *document, struct phrase *phrase, uint32_t time_ms)
{
    bool is_new = phrase->name[0] != '\0';

    phrase->start_ms = MAX(phrase->start_ms, document->start_ms);
    phrase->stop_ms = MIN(time_ms, document->stop_ms);
    for (size_t i = 0; i < document->phrase_count; i++)
        is_new = is_new && strcmp(document->phrases[i].name, phrase->name) != 0;
    if (is_new && phrase->start_ms < phrase->stop_ms)
        document_add_phrase(document, phrase);
    *phrase = (struct phrase){0};
}

static void read_rehearsal(struct marks *marks, unsigned mark, uint32_t time_ms)
{
    struct smaf_document *document = marks->song->document;

    close_phrase(document, &marks->section, time_ms);
    if (mark < strlen(XF_MARK_PHRASES) && XF_MARK_PHRASES[mark] != '-')
        marks->section = (struct phrase){{'P', XF_MARK_PHRASES[mark]}, time_ms, 0};
    document_add_event(
        document,
        &(struct event){.time_ms = time_ms, .type = EVENT_REHEARSAL, .number = (uint8_t)mark});
}

/* Ranges do not overlap, and one with no stop is none. */
static void read_guide_range(struct marks *marks, bool stops, uint32_t time_ms)
{
    if (stops && marks->guide.name[0]) {
        close_phrase(marks->song->document, &marks->guide, time_ms);
        marks->guide_count++;
    } else if (!stops && marks->guide_count == strlen(XF_GUIDE_PHRASES)) {
        marks->song->dropped[DROP_GUIDE_RANGE]++;
    } else if (!stops && !marks->guide.name[0]) {
        marks->guide = (struct phrase){{'P', XF_GUIDE_PHRASES[marks->guide_count]}, time_ms, 0};
    }
}

/* XF has a root as `accidental:3 letter:4`, and 127 for none. Returns 0 for that. */
static uint8_t chord_root(uint8_t xf_root)
{
    unsigned accidental = xf_root >> 4, letter = xf_root & 15;
    return accidental < 7 && letter >= 1 && letter <= 7 ? (uint8_t)(accidental << 3 | letter) : 0;
}

static void read_chord(struct smaf_document *document, struct reader data, uint32_t time_ms)
{
    struct event chord = {.time_ms = time_ms, .type = EVENT_CHORD};

    chord.number = chord_root(reader_u8(&data));
    chord.value = reader_u8(&data);
    uint32_t bass = chord_root(reader_u8(&data)), bass_type = reader_u8(&data) & 0x7F;
    chord.data = bass ? bass << 8 | bass_type : 0;
    if (chord.number && chord.value <= LAST_CHORD_TYPE && !data.failed)
        document_add_event(document, &chord);
}

static void read_sequencer_event(struct marks *marks, struct reader data, uint32_t time_ms)
{
    struct song *song = marks->song;

    if (reader_match(&data, LITERAL(XF_REHEARSAL)) && reader_left(&data)) {
        read_rehearsal(marks, reader_u8(&data) & 15, time_ms);
    } else if (reader_match(&data, LITERAL(XF_CHORD))) {
        read_chord(song->document, data, time_ms);
    } else if (reader_match(&data, LITERAL(XF_GUIDE_RANGE)) && reader_left(&data)) {
        read_guide_range(marks, reader_u8(&data) != 0, time_ms);
    } else if (reader_match(&data, LITERAL(XF_GUIDE_CHANNELS))) {
        song->result->guide_channels = reader_u16(&data);
    } else if (reader_match(&data, LITERAL(XF_CHANNEL_STATUS))) {
        for (unsigned i = 0; i < MIDI_CHANNELS; i++) {
            uint8_t status = reader_u8(&data);
            song->document->channels[i].led = status & XF_STATUS_LED;
            song->document->channels[i].vibration |= (status & XF_STATUS_VIBRATION) != 0;
        }
    }
}

static void read_measure(struct smaf_document *document, const struct smf_event *from,
                         uint32_t time_ms)
{
    struct event event = {.time_ms = time_ms};

    if (from->size < 2)
        return;
    uint8_t first = from->data[0], second = from->data[1];
    if (smf_tempo_us(from)) {
        event.type = EVENT_TEMPO;
        event.data = smf_tempo_us(from);
    } else if (from->first == META_TIME_SIGNATURE && first >= 1 && first <= MASTER_MOST_BEATS &&
               second <= 6) {
        event.type = EVENT_TIME_SIGNATURE;
        event.number = first;
        event.value = (uint8_t)(1 << second);
    } else if (from->first == META_KEY_SIGNATURE &&
               (first <= MOST_ACCIDENTALS || first >= 256 - MOST_ACCIDENTALS)) {
        event.type = EVENT_KEY_SIGNATURE;
        event.number = first;
        event.value = second & 1;
    } else {
        return;
    }
    document_add_event(document, &event);
}

void song_read_marks(struct song *song, const struct smf *smf)
{
    struct marks marks = {.song = song};

    read_cues(song, smf);
    read_loop(song, smf);
    for (const struct smf_event *event = smf->events; event < smf->events + smf->count; event++) {
        if (smf_is_meta(event, META_SEQUENCER))
            read_sequencer_event(&marks, reader_of(event->data, event->size),
                                 song_time_ms(song, event));
        else if (event->status == MIDI_META)
            read_measure(song->document, event, song_time_ms(song, event));
    }
    close_phrase(song->document, &marks.section, song->document->stop_ms);
}
