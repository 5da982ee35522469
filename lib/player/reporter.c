#include "player/reporter.h"

#include <string.h>

#include "model/master.h"

_Static_assert(SMAF_CHANNELS == EVENT_CHANNELS, "every channel is reported");
_Static_assert(SMAF_EVENT_NAME_SIZE == MASTER_NAME_BYTES, "every name fits");

/* A chord's value has its type in the low byte, and its bass note above that. */
#define CHORD_BASS_SHIFT 8

static const struct {
    uint8_t own, reported;
} types[] = {
    {EVENT_NOTE_ON, SMAF_EVENT_NOTE_ON},
    {EVENT_NOTE_OFF, SMAF_EVENT_NOTE_OFF},
    {EVENT_CONTROL, SMAF_EVENT_CONTROL},
    {EVENT_PROGRAM, SMAF_EVENT_PROGRAM},
    {EVENT_BEND, SMAF_EVENT_BEND},
    {EVENT_STREAM_ON, SMAF_EVENT_NOTE_ON},
    {EVENT_STREAM_OFF, SMAF_EVENT_NOTE_OFF},
    {EVENT_USER, SMAF_EVENT_USER},
    {EVENT_CHORD, SMAF_EVENT_CHORD},
    {EVENT_KEY_SIGNATURE, SMAF_EVENT_KEY_SIGNATURE},
    {EVENT_TIME_SIGNATURE, SMAF_EVENT_TIME_SIGNATURE},
    {EVENT_TEMPO, SMAF_EVENT_TEMPO},
    {EVENT_BAR, SMAF_EVENT_BAR},
    {EVENT_REHEARSAL, SMAF_EVENT_REHEARSAL},
};

static uint16_t reported_type(const struct event *event)
{
    for (size_t i = 0; i < ARRAY_SIZE(types); i++) {
        if (types[i].own == event->type)
            return types[i].reported;
    }
    return SMAF_EVENT_SCORE;
}

static uint32_t reported_value(const struct event *event)
{
    switch (event->type) {
    case EVENT_BEND:
        return event->bend;
    case EVENT_TEMPO:
        return event->data;
    case EVENT_CHORD:
        return event->data << CHORD_BASS_SHIFT | event->value;
    case EVENT_STREAM_ON:
        return FULL_VELOCITY;
    default:
        return event->value;
    }
}

void smaf_event_name(const struct smaf_event *event, char name[SMAF_EVENT_NAME_SIZE])
{
    struct event own = {.number = event->number, .value = (uint8_t)event->value};

    for (size_t i = 0; i < ARRAY_SIZE(types); i++) {
        if (types[i].reported == event->type)
            own.type = types[i].own;
    }
    own.data = own.type == EVENT_CHORD ? event->value >> CHORD_BASS_SHIFT : event->value;
    master_name(&own, name);
}

static void report(const struct reporter *reporter, uint32_t time_ms, struct smaf_event event)
{
    uint32_t start_ms = reporter->document->start_ms;

    event.frame = reporter->frame;
    event.position_ms = MAX(time_ms, start_ms) - start_ms;
    if (reporter->listener)
        reporter->listener(reporter->context, &event);
}

void reporter_event(struct reporter *reporter, const struct event *event)
{
    if (reporter->seeking && event->type >= EVENT_USER)
        reporter_pass_over(reporter, event);
    else if (reporter->listener &&
             !(reporter->seeking && (event_starts_note(event) || event_ends_note(event))))
        report(reporter, event->time_ms,
               (struct smaf_event){
                   .type = reported_type(event),
                   .index = (uint32_t)(event - reporter->document->events),
                   .channel = event->channel,
                   .number = event->number,
                   .value = reported_value(event),
               });
}

void reporter_pass_over(struct reporter *reporter, const struct event *event)
{
    if (event->type >= EVENT_CHORD && event->type <= EVENT_TEMPO)
        reporter->lasting[event->type - EVENT_CHORD] = event;
}

void reporter_catch_up(struct reporter *reporter)
{
    /* The tempo first, and the chord last. */
    for (size_t i = LASTING_EVENTS; !reporter->seeking && i-- > 0;) {
        if (reporter->lasting[i])
            reporter_event(reporter, reporter->lasting[i]);
        reporter->lasting[i] = NULL;
    }
}

static void count_note(struct indicator *indicator, const struct event *note)
{
    if (event_starts_note(note))
        indicator->notes++;
    else if (indicator->notes > 0)
        indicator->notes--;
}

void reporter_hold(struct reporter *reporter, const struct event *note)
{
    const struct channel_status *status = &reporter->document->channels[note->channel];

    if (status->led)
        count_note(&reporter->led, note);
    if (status->vibration)
        count_note(&reporter->vibration, note);
}

void reporter_let_go(struct reporter *reporter)
{
    reporter->led.notes = reporter->vibration.notes = 0;
}

static void update_indicators(struct reporter *reporter, uint32_t time_ms)
{
    struct indicator *indicators[] = {
        [SMAF_EVENT_LED] = &reporter->led,
        [SMAF_EVENT_VIBRATION] = &reporter->vibration,
    };

    for (size_t type = 0; type < ARRAY_SIZE(indicators); type++) {
        struct indicator *indicator = indicators[type];

        if (indicator->on == (indicator->notes > 0))
            continue;
        indicator->on = !indicator->on;
        report(reporter, time_ms,
               (struct smaf_event){.type = (uint16_t)type, .value = indicator->on});
    }
}

void reporter_end_phrases(struct reporter *reporter, uint32_t time_ms)
{
    const struct smaf_document *document = reporter->document;

    for (uint32_t i = 0; !reporter->has_jumped && i < document->phrase_count; i++) {
        const struct phrase *phrase = &document->phrases[i];

        if (phrase->start_ms < reporter->phrases_done_ms &&
            phrase->stop_ms >= reporter->phrases_done_ms && phrase->stop_ms <= time_ms)
            report(reporter, phrase->stop_ms,
                   (struct smaf_event){.type = SMAF_EVENT_PHRASE_END, .value = i});
    }
}

/* After a jump, a phrase that is under way counts as starting. */
static void start_phrases(struct reporter *reporter, uint32_t time_ms)
{
    const struct smaf_document *document = reporter->document;

    reporter->next_phrase_ms = UINT32_MAX;
    for (uint32_t i = 0; i < document->phrase_count; i++) {
        const struct phrase *phrase = &document->phrases[i];
        bool has_started = phrase->start_ms <= time_ms;

        if (phrase->stop_ms <= time_ms)
            continue;
        if (has_started && (reporter->has_jumped || phrase->start_ms >= reporter->phrases_done_ms))
            report(reporter, time_ms,
                   (struct smaf_event){.type = SMAF_EVENT_PHRASE_START, .value = i});
        reporter->next_phrase_ms =
            MIN(reporter->next_phrase_ms, has_started ? phrase->stop_ms : phrase->start_ms);
    }
    reporter->phrases_done_ms = time_ms + 1;
    reporter->has_jumped = false;
}

uint32_t reporter_update(struct reporter *reporter, uint32_t time_ms)
{
    if (reporter->seeking)
        return UINT32_MAX;
    update_indicators(reporter, time_ms);
    if (time_ms >= reporter->next_phrase_ms) {
        reporter_end_phrases(reporter, time_ms);
        start_phrases(reporter, time_ms);
    }
    return reporter->next_phrase_ms;
}

void reporter_jump(struct reporter *reporter, uint32_t time_ms)
{
    memset(reporter->lasting, 0, sizeof(reporter->lasting));
    reporter_let_go(reporter);
    reporter->next_phrase_ms = time_ms;
    reporter->has_jumped = true;
}

void reporter_silence(struct reporter *reporter, uint32_t time_ms)
{
    reporter_let_go(reporter);
    update_indicators(reporter, time_ms);
    report(reporter, time_ms, (struct smaf_event){.type = SMAF_EVENT_SILENCE});
}

void reporter_loop(const struct reporter *reporter, uint32_t time_ms, unsigned passes)
{
    if (!reporter->seeking)
        report(reporter, time_ms, (struct smaf_event){.type = SMAF_EVENT_LOOP, .value = passes});
}
