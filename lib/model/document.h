/* The inside of a document, and how readers build one. */
#pragma once

#include <stdbool.h>

#include <smaf/document.h>

#include "base/buffer.h"
#include "base/macros.h"
#include "model/event.h"

enum key_control {
    KEY_CONTROL_UNSPECIFIED, /* moves unless it is a drum channel */
    KEY_CONTROL_OFF,
    KEY_CONTROL_ON,
};

struct channel_status {
    uint8_t key_control; /* enum key_control */
    uint8_t type;        /* 0 any, 1 melody, 2 not melody, 3 rhythm */
    bool led;            /* from the status byte, or the L2 tag */
    bool vibration;
};

struct tag {
    char name[3];
    const char *text; /* valid UTF-8 */
};

struct phrase {
    char name[3];
    uint32_t start_ms, stop_ms; /* from the head of the sequence */
};

enum warning_kind {
    WARNING_STRUCTURE,
    WARNING_CRC,
    WARNING_HARMLESS, /* the specification allows it, or has a handset ignore it */
};

struct warning {
    enum warning_kind kind;
    const char *text;
};

struct document_store;
struct graphics_track;

struct smaf_document {
    enum smaf_format format;
    struct smaf_load_options options; /* all zero once it is loaded */

    enum chip chip;
    /* A MIDI file may leave these two open. player/load.c then chooses what suits the song. */
    unsigned fm_voices; /* 16, 32, or 0 while it is open */
    bool needs_master_volume;
    uint8_t content_class, content_type, code_type, copy_status, copy_count;
    uint32_t duration_tick_ms, gate_tick_ms; /* the time bases of the track that plays */

    uint32_t start_ms, stop_ms; /* from the head of the sequence */
    /* Outside the length and any loop: silence before the start, and time to ring after the end. */
    uint32_t lead_in_ms, ring_out_ms;
    bool rings_out;  /* a MIDI song: its last notes are released at the stop point, and die away */
    uint32_t end_ms; /* where graphics or a master track end, if that is after the stop point */
    uint32_t score_end_ms; /* after the stop point if that is marked inside the score */
    uint32_t loop_start_ms, loop_end_ms; /* the part that a loop repeats; both 0 for the whole */
    struct channel_status channels[EVENT_CHANNELS];

    /*
     * In the order that they are played: by time, and at one instant the ends of earlier notes
     * first. Stream waves and setup data lead, at time 0.
     */
    struct event *events;
    size_t event_count;
    size_t setup_count; /* how many of the events those are */

    struct tag *tags;
    size_t tag_count;
    struct phrase *phrases;
    size_t phrase_count;
    struct warning *warnings;
    size_t warning_count;
    const char **unplayed; /* what the file holds that makes no sound here, such as "TwinVQ" */
    size_t unplayed_count;

    struct graphics_track *graphics; /* NULL if there is none */

    struct document_store *store; /* private to the builder */
};

/*
 * An empty MA-3 document, or NULL. The functions below return 0, -ENOMEM or -EFBIG. The document
 * remembers its first failure and then takes nothing more, so a reader may go straight through and
 * leave it to document_finish to report.
 */
struct smaf_document *document_new(void);

/* Sets the options, which must last until the load is over. */
int document_set_options(struct smaf_document *document, const struct smaf_load_options *options);

/*
 * Asks the caller's budget for memory that a reader is about to take, and fails with -ENOBUFS if it
 * refuses. The functions here do so themselves.
 */
int document_reserve(struct smaf_document *document, size_t size);

/* array_reserve within that budget. NULL on failure. */
void *document_grow_array(struct smaf_document *document, void *items, size_t *capacity,
                          size_t count, size_t item_size);

/* buffer_append within that budget. */
int document_append(struct smaf_document *document, struct buffer *buffer, const void *bytes,
                    size_t size);

/* Zeroed memory that is freed with the document, for patches, waves and text. NULL on failure. */
void *document_allocate(struct smaf_document *document, size_t size);

/* Events may come in any order of time. The end of a note is added for it, from its gate_ms. */
int document_add_event(struct smaf_document *document, const struct event *event);
int document_add_setup(struct smaf_document *document, const struct event *event);

/* The setup events added so far. */
const struct event *document_setup(const struct smaf_document *document, size_t *count);

/* A later tag replaces an earlier one of the same name. Invalid bytes become U+FFFD. */
int document_add_tag(struct smaf_document *document, const char *name, const char *utf8);
int document_add_phrase(struct smaf_document *document, const struct phrase *phrase);

/* Each text is kept once. */
void document_warn_of(struct smaf_document *document, enum warning_kind kind, const char *format,
                      ...) PRINTF_LIKE(3, 4);
#define document_warn(document, ...) document_warn_of(document, WARNING_STRUCTURE, __VA_ARGS__)

/* The text is not copied. */
void document_add_unplayed(struct smaf_document *document, const char *what);

/* A warning that becomes the cause of failure if the document turns out to have no notes. */
void document_warn_damage(struct smaf_document *document, const char *format, ...)
    PRINTF_LIKE(2, 3);

/* Records a failure, unless there was one before. Returns the first one's code. */
int document_fail(struct smaf_document *document, int code, const char *format, ...)
    PRINTF_LIKE(3, 4);

int document_out_of_memory(struct smaf_document *document);
int document_too_many(struct smaf_document *document, int limit, const char *things);
int document_too_long(struct smaf_document *document);

/* The first failure, or 0. `error` may be NULL. */
int document_error(const struct smaf_document *document, struct smaf_error *error);

/* Puts the events in order and checks them against the limits. Nothing is added afterwards. */
int document_finish(struct smaf_document *document);
