/* The public face of a MIDI export, driven by a player's events. */
#include <errno.h>
#include <stdlib.h>

#include <smaf/echo.h>
#include <smaf/synth.h>

#include "player/record.h"
#include "write/midi/export.h"

struct smaf_echo {
    const struct smaf_document *document;
    struct midi_export *export;
    smaf_midi_sink *sink;
    void *context;
    size_t next;           /* the first of the document's events that has not been dealt with */
    struct record *record; /* while it catches up: of each controller only the last is sent */
};

static void deliver(void *context, const uint8_t *message, size_t size)
{
    struct smaf_echo *echo = context;

    if (echo->record && smaf_synth_check_exclusive(message, size, NULL) == SMAF_EXCLUSIVE_RESETS)
        record_clear(echo->record);
    else if (echo->record && record_add(echo->record, message, size))
        return;
    echo->sink(echo->context, message, size);
}

int smaf_echo_new(struct smaf_echo **echo, const struct smaf_document *document, unsigned flags,
                  smaf_midi_sink *sink, void *context)
{
    enum midi_flavour flavour = flags & SMAF_ECHO_PATCHES ? MIDI_FLAVOUR_VOICES : MIDI_FLAVOUR_GM;

    *echo = NULL;
    if (flags & ~SMAF_ECHO_PATCHES)
        return -EINVAL;

    struct smaf_echo *made = malloc(sizeof(*made));
    struct midi_export *export = made ? midi_export_new(document, flavour, deliver, made) : NULL;

    if (!export) {
        free(made);
        return -ENOMEM;
    }
    *made = (struct smaf_echo){document, export, sink, context, 0, NULL};
    *echo = made;
    return 0;
}

void smaf_echo_free(struct smaf_echo *echo)
{
    if (echo)
        midi_export_free(echo->export);
    free(echo);
}

/* Sends what the events up to `end` leave behind, but no notes. */
static void send_state_until(struct smaf_echo *echo, size_t end)
{
    for (; echo->next < end; echo->next++) {
        const struct event *event = &echo->document->events[echo->next];

        if (!event_starts_note(event) && !event_ends_note(event) && event->type != EVENT_REGISTER &&
            event->type < EVENT_USER)
            midi_export_event(echo->export, event);
    }
}

void smaf_echo_event(struct smaf_echo *echo, const struct smaf_event *event)
{
    if (event->type == SMAF_EVENT_SILENCE) {
        midi_export_silence(echo->export);
        echo->next = 0;
    } else if ((event->type >= SMAF_EVENT_SCORE || event->type == SMAF_EVENT_USER) &&
               event->index < echo->document->event_count) {
        /* The caller may have missed some. */
        send_state_until(echo, event->index);
        midi_export_event(echo->export, &echo->document->events[event->index]);
        echo->next = event->index + 1;
    }
}

void smaf_echo_silence(struct smaf_echo *echo)
{
    midi_export_silence(echo->export);
}

int smaf_echo_catch_up(struct smaf_echo *echo, uint32_t position_ms)
{
    const struct smaf_document *document = echo->document;
    uint64_t time_ms = (uint64_t)document->start_ms + position_ms;
    size_t end = echo->next;

    echo->record = malloc(sizeof(*echo->record));
    if (!echo->record)
        return -ENOMEM;
    record_clear(echo->record);
    while (end < document->event_count && document->events[end].time_ms <= time_ms)
        end++;
    send_state_until(echo, end);
    record_replay(echo->record, echo->sink, echo->context);
    free(echo->record);
    echo->record = NULL;
    return 0;
}
