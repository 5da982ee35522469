/* What a finished document tells a program about itself. */
#include <errno.h>

#include "model/document-store.h"
#include "model/graphics.h"

#define COPY_STATUS_BITS (SMAF_COPY_NO_TRANSFER | SMAF_COPY_NO_SAVE | SMAF_COPY_NO_EDIT)

uint32_t smaf_document_length_ms(const struct smaf_document *document)
{
    return document->stop_ms - document->start_ms;
}

static int64_t count_events(const struct smaf_document *document, enum event_type type)
{
    int64_t count = 0;
    for (size_t i = 0; i < document->event_count; i++)
        count += document->events[i].type == type;
    return count;
}

static int64_t channels_with_notes(const struct smaf_document *document)
{
    uint64_t channels = 0;
    for (size_t i = 0; i < document->event_count; i++) {
        const struct event *event = &document->events[i];
        if (event_starts_note(event) || event->type == EVENT_REGISTER)
            channels |= UINT64_C(1) << event->channel;
    }
    return (int64_t)channels;
}

int64_t smaf_document_get(const struct smaf_document *document,
                          enum smaf_document_property property)
{
    const struct graphics_track *graphics = document->graphics;

    switch (property) {
    case SMAF_DOCUMENT_FORMAT:
        return document->format;
    case SMAF_DOCUMENT_MEMORY_BYTES:
        return (int64_t)document_memory_size(document);
    case SMAF_DOCUMENT_START_MS:
        return document->start_ms;
    case SMAF_DOCUMENT_LEAD_IN_MS:
        return document->lead_in_ms;
    case SMAF_DOCUMENT_RING_OUT_MS:
        return document->ring_out_ms;
    case SMAF_DOCUMENT_NOTES:
        return count_events(document, EVENT_NOTE_ON) + count_events(document, EVENT_STREAM_ON);
    case SMAF_DOCUMENT_PATCHES:
        return count_events(document, EVENT_PATCH);
    case SMAF_DOCUMENT_WAVES:
        return count_events(document, EVENT_WAVE);
    case SMAF_DOCUMENT_STREAMS:
        return count_events(document, EVENT_STREAM_WAVE);
    case SMAF_DOCUMENT_CHANNELS:
        return channels_with_notes(document);
    case SMAF_DOCUMENT_FM_VOICES:
        return document->fm_voices;
    case SMAF_DOCUMENT_HAS_GRAPHICS:
        return graphics != NULL;
    case SMAF_DOCUMENT_GRAPHICS_MS:
        return graphics ? graphics->length_ms : 0;
    case SMAF_DOCUMENT_DURATION_MS:
        return MAX(document->end_ms, document->stop_ms) - document->start_ms;
    case SMAF_DOCUMENT_SCREEN_WIDTH:
        return graphics ? graphics->size[AXIS_X] : 0;
    case SMAF_DOCUMENT_SCREEN_HEIGHT:
        return graphics ? graphics->size[AXIS_Y] : 0;
    case SMAF_DOCUMENT_COPY_STATUS:
        return document->copy_status & COPY_STATUS_BITS;
    case SMAF_DOCUMENT_COPY_COUNT:
        return document->copy_count;
    }
    return -EINVAL;
}

const char *smaf_document_chip(const struct smaf_document *document)
{
    static const char *const names[] = {
        [CHIP_MA1] = "MA-1", [CHIP_MA2] = "MA-2", [CHIP_MA3] = "MA-3",
        [CHIP_MA5] = "MA-5", [CHIP_MA7] = "MA-7", [CHIP_PHRASE] = "Phrase",
    };
    return names[document->chip];
}

const char *smaf_document_tag(const struct smaf_document *document, const char *name)
{
    const struct tag *tag = document_find_tag(document, name);
    return tag ? tag->text : NULL;
}

const char *smaf_document_tag_name(const struct smaf_document *document, size_t index)
{
    return index < document->tag_count ? document->tags[index].name : NULL;
}

const char *smaf_document_phrase(const struct smaf_document *document, size_t index,
                                 uint32_t *start_ms, uint32_t *stop_ms)
{
    if (index >= document->phrase_count)
        return NULL;
    if (start_ms)
        *start_ms = document->phrases[index].start_ms;
    if (stop_ms)
        *stop_ms = document->phrases[index].stop_ms;
    return document->phrases[index].name;
}

const char *smaf_document_unplayed(const struct smaf_document *document, size_t index)
{
    return index < document->unplayed_count ? document->unplayed[index] : NULL;
}

const char *smaf_document_warning(const struct smaf_document *document, size_t index)
{
    return index < document->warning_count ? document->warnings[index].text : NULL;
}
