#include "write/midi/conductor.h"

#include <string.h>

#include "read/midi/smf.h"
#include "read/midi/xf.h"
#include "write/encode-text.h"
#include "write/message.h"

/* At this tempo the longest document still has few enough ticks. */
#define FASTEST_TEMPO_US 60000
#define SLOWEST_TEMPO_US 0xFFFFFF
#define BAR_TOLERANCE_TICKS (TICKS_PER_BEAT / 8)
#define XF_NONE 0x7F

void smf_track_wait(struct smf_track *track, uint32_t tick)
{
    buffer_varint(&track->bytes, tick - track->tick);
    track->tick = tick;
}

void smf_track_meta(struct smf_track *track, uint32_t tick, uint8_t type, const void *data,
                    size_t size)
{
    smf_track_wait(track, tick);
    BUFFER_BYTES(&track->bytes, MIDI_META, type);
    buffer_varint(&track->bytes, (uint32_t)size);
    buffer_append(&track->bytes, data, size);
}

/* Frees `data`. */
static void write_meta(struct conductor *conductor, uint32_t tick, uint8_t type,
                       struct buffer *data)
{
    smf_track_meta(&conductor->track, tick, type, data->data, data->size);
    conductor->track.bytes.failed |= data->failed;
    buffer_free(data);
}

static void write_special(struct conductor *conductor, uint32_t tick, const char *head,
                          size_t head_size, const uint8_t *bytes, size_t size)
{
    struct buffer data = {0};

    buffer_append(&data, head, head_size);
    buffer_append(&data, bytes, size);
    write_meta(conductor, tick, META_SEQUENCER, &data);
}

/* Whether the XF header or a plain meta event has a place for it. Colons part XF's fields. */
static bool has_standard_place(const struct tag *tag)
{
    static const char *const names[] = {XF_HEADER_TAGS};

    for (size_t i = 0; i < ARRAY_SIZE(names); i++)
        if (strcmp(tag->name, names[i]) == 0 && !strchr(tag->text, ':'))
            return true;
    return strcmp(tag->name, "CR") == 0;
}

static void write_xf_header(struct conductor *conductor, uint8_t code_type)
{
    static const char *const names[] = {XF_HEADER_TAGS};
    struct buffer data = {0};

    buffer_append(&data, LITERAL(XF_HEADER));
    buffer_append(&data,
                  code_type == CODE_SHIFT_JIS ? "JP"
                  : code_type == CODE_EUC_KR  ? "KR"
                                              : "L1",
                  2);
    for (size_t i = 0; i < ARRAY_SIZE(names); i++) {
        const char *text = smaf_document_tag(conductor->document, names[i]);
        buffer_u8(&data, ':');
        if (text && !strchr(text, ':'))
            text_encode(&data, code_type, text);
    }
    write_meta(conductor, 0, META_TEXT, &data);
}

static void write_tags(struct conductor *conductor)
{
    static const uint8_t code_types[] = {CODE_LATIN_1, CODE_SHIFT_JIS, CODE_EUC_KR};
    static const struct {
        const char *name;
        uint8_t type;
    } metas[] = {{"ST", META_TRACK_NAME}, {"CR", META_COPYRIGHT}};
    uint8_t code_type = tags_code_type(conductor->document, code_types, ARRAY_SIZE(code_types));

    for (size_t i = 0; i < ARRAY_SIZE(metas); i++) {
        const char *text = smaf_document_tag(conductor->document, metas[i].name);
        struct buffer data = {0};
        if (!text)
            continue;
        text_encode(&data, code_type, text);
        write_meta(conductor, 0, metas[i].type, &data);
    }
    if (conductor->document->tag_count > 0)
        write_xf_header(conductor, code_type);
    for (size_t i = 0; i < conductor->document->tag_count; i++) {
        const struct tag *tag = &conductor->document->tags[i];
        struct buffer data = {0};
        if (has_standard_place(tag))
            continue;
        buffer_append(&data, LITERAL(OWN_TAG));
        buffer_append(&data, tag->name, 2);
        buffer_append(&data, tag->text, strlen(tag->text));
        write_meta(conductor, 0, META_SEQUENCER, &data);
    }
}

static void write_channel_status(struct conductor *conductor, const struct midi_channels *map)
{
    uint8_t status[MIDI_CHANNELS] = {0};
    bool any = false;

    for (unsigned i = 0; i < SCORE_CHANNELS; i++) {
        const struct channel_status *channel = &conductor->document->channels[i];
        uint8_t bits =
            (channel->led ? XF_STATUS_LED : 0) | (channel->vibration ? XF_STATUS_VIBRATION : 0);
        if (bits && map->own[i] != NO_CHANNEL) {
            status[map->own[i]] = bits;
            any = true;
        }
    }
    if (any)
        write_special(conductor, 0, LITERAL(XF_CHANNEL_STATUS), status, sizeof(status));
}

/* Counted from the exact time of the last tempo change, so no rounding adds up. */
static uint32_t tick_at(const struct conductor *conductor, uint32_t time_ms)
{
    uint32_t start_ms = conductor->document->start_ms;
    uint64_t time = (uint64_t)(MAX(time_ms, start_ms) - start_ms) * 1000 * TICKS_PER_BEAT;
    uint64_t since = time > conductor->tempo_time ? time - conductor->tempo_time : 0;

    return conductor->tempo_tick +
           (uint32_t)((since + conductor->tempo_us / 2) / conductor->tempo_us);
}

static void write_tempo(struct conductor *conductor, uint32_t tick, uint64_t beat_us)
{
    uint32_t tempo = (uint32_t)CLAMP(beat_us, FASTEST_TEMPO_US, SLOWEST_TEMPO_US);
    uint8_t bytes[] = {(uint8_t)(tempo >> 16), (uint8_t)(tempo >> 8), (uint8_t)tempo};

    conductor->tempo_time += (uint64_t)(tick - conductor->tempo_tick) * conductor->tempo_us;
    conductor->tempo_tick = tick;
    conductor->tempo_us = tempo;
    smf_track_meta(&conductor->track, tick, META_TEMPO, bytes, sizeof(bytes));
}

static void write_time_signature(struct conductor *conductor, uint32_t tick)
{
    const struct event *signature = &conductor->time_signature;
    /* A click for each quarter note, which has eight 32nds. */
    uint8_t bytes[] = {signature->number, (uint8_t)__builtin_ctz(signature->value), 24, 8};

    conductor->bar_tick = tick;
    smf_track_meta(&conductor->track, tick, META_TIME_SIGNATURE, bytes, sizeof(bytes));
}

/* MIDI has no bar lines, but a time signature starts a bar. With no tempo, the bars give one. */
static void follow_bar(struct conductor *conductor, uint32_t tick, const struct event *bar)
{
    const struct event *end = conductor->document->events + conductor->document->event_count;
    struct event signature = conductor->time_signature;
    uint32_t bar_ticks = 4U * TICKS_PER_BEAT * signature.number / signature.value;
    const struct event *next = bar + 1;

    if ((tick - conductor->bar_tick + BAR_TOLERANCE_TICKS) % bar_ticks > 2 * BAR_TOLERANCE_TICKS)
        write_time_signature(conductor, tick);
    if (conductor->has_tempo)
        return;
    for (; next < end && next->type != EVENT_BAR; next++)
        if (next->type == EVENT_TIME_SIGNATURE && next->time_ms == bar->time_ms)
            signature = *next;
    if (next == end)
        return;
    uint64_t beat_us =
        (uint64_t)(next->time_ms - bar->time_ms) * 1000 / 4 * signature.value / signature.number;
    if (beat_us != conductor->tempo_us)
        write_tempo(conductor, tick, beat_us);
}

static void write_phrase_ends(struct conductor *conductor, uint32_t time_ms, bool stops)
{
    const struct smaf_document *document = conductor->document;
    uint32_t tick = tick_at(conductor, time_ms);

    for (size_t i = 0; i < document->phrase_count; i++) {
        const struct phrase *phrase = &document->phrases[i];
        const char *mark = strchr(XF_MARK_PHRASES, phrase->name[1]);
        if ((stops ? phrase->stop_ms : phrase->start_ms) != time_ms ||
            phrase->start_ms == phrase->stop_ms)
            continue;
        if (strchr(XF_GUIDE_PHRASES, phrase->name[1]))
            write_special(conductor, tick, LITERAL(XF_GUIDE_RANGE), &(uint8_t){stops}, 1);
        else if (mark && !stops && !conductor->has_rehearsal_marks)
            write_special(conductor, tick, LITERAL(XF_REHEARSAL),
                          &(uint8_t){(uint8_t)(strlen(XF_MARK_PHRASES) - strlen(mark))}, 1);
    }
}

static void write_phrases_until(struct conductor *conductor, uint32_t until_ms)
{
    const struct smaf_document *document = conductor->document;

    while (conductor->next_mark_ms <= until_ms) {
        uint32_t now = conductor->next_mark_ms, next = UINT32_MAX;
        write_phrase_ends(conductor, now, true);
        write_phrase_ends(conductor, now, false);
        for (size_t i = 0; i < document->phrase_count; i++) {
            const struct phrase *phrase = &document->phrases[i];
            if (phrase->stop_ms > now)
                next = MIN(next, phrase->start_ms > now ? phrase->start_ms : phrase->stop_ms);
        }
        conductor->next_mark_ms = next;
    }
}

static uint8_t xf_root(unsigned root)
{
    return root ? (uint8_t)(root >> 3 << 4 | (root & 7)) : XF_NONE;
}

void conductor_begin(struct conductor *conductor, const struct smaf_document *document,
                     const struct midi_channels *map, bool for_chip)
{
    *conductor = (struct conductor){
        .document = document,
        .tempo_us = SMF_DEFAULT_TEMPO_US,
        .time_signature = {.number = 4, .value = 4},
    };
    for (size_t i = 0; i < document->event_count; i++) {
        conductor->has_tempo |= document->events[i].type == EVENT_TEMPO;
        conductor->has_rehearsal_marks |= document->events[i].type == EVENT_REHEARSAL;
    }
    write_tags(conductor);
    write_channel_status(conductor, map);
    if (for_chip)
        write_special(conductor, 0, LITERAL(OWN_FROM_SMAF),
                      &(uint8_t){document->chip == CHIP_MA3 ? (uint8_t)document->fm_voices : 0}, 1);
    smf_track_meta(&conductor->track, 0, META_CUE, LITERAL(CUE_START));
}

uint32_t conductor_follow(struct conductor *conductor, const struct event *event)
{
    write_phrases_until(conductor, event->time_ms);
    uint32_t tick = tick_at(conductor, event->time_ms);

    if (event->type == EVENT_TEMPO) {
        write_tempo(conductor, tick, event->data);
    } else if (event->type == EVENT_TIME_SIGNATURE) {
        conductor->time_signature = *event;
        write_time_signature(conductor, tick);
    } else if (event->type == EVENT_KEY_SIGNATURE) {
        smf_track_meta(&conductor->track, tick, META_KEY_SIGNATURE,
                       (uint8_t[]){event->number, event->value}, 2);
    } else if (event->type == EVENT_BAR && event->time_ms >= conductor->document->start_ms) {
        follow_bar(conductor, tick, event);
    } else if (event->type == EVENT_REHEARSAL) {
        write_special(conductor, tick, LITERAL(XF_REHEARSAL), &event->number, 1);
    } else if (event->type == EVENT_CHORD) {
        uint8_t chord[] = {xf_root(event->number), event->value, xf_root(event->data >> 8),
                           event->data ? event->data & 0x7F : XF_NONE};
        write_special(conductor, tick, LITERAL(XF_CHORD), chord, sizeof(chord));
    }
    return tick;
}

uint32_t conductor_end(struct conductor *conductor)
{
    uint32_t end_ms = conductor->document->stop_ms + conductor->document->ring_out_ms;

    write_phrases_until(conductor, end_ms);
    return tick_at(conductor, end_ms);
}
