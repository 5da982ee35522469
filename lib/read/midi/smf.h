/* Standard MIDI Files: their tracks merged into one list, in real time. */
#pragma once

#include "base/reader.h"
#include "model/document.h"

enum smf_meta {
    META_TEXT = 0x01,
    META_COPYRIGHT = 0x02,
    META_TRACK_NAME = 0x03,
    META_LYRIC = 0x05,
    META_MARKER = 0x06,
    META_CUE = 0x07,
    META_END_OF_TRACK = 0x2F,
    META_TEMPO = 0x51,
    META_TIME_SIGNATURE = 0x58,
    META_KEY_SIGNATURE = 0x59,
    META_SEQUENCER = 0x7F,
};

#define SMF_DEFAULT_TEMPO_US 500000
#define SMF_FORMAT_PATTERNS 2 /* its tracks play one after the other */

struct smf_event {
    uint64_t time_us;
    uint64_t tick;
    const uint8_t *data; /* of a meta event, or of an exclusive between F0 and F7 */
    uint32_t size;
    uint32_t order; /* in the file */
    uint16_t track;
    uint8_t status;
    uint8_t first, second; /* a channel message's data; a meta event's type is `first` */
    bool leads;            /* comes before other tracks' events of its tick */
};

struct smf {
    unsigned format;
    struct smf_event *events; /* by time, then as in the file */
    size_t count, capacity;
    struct reader title, artist, copyright; /* from an RMID wrapper; may be empty */
};

/*
 * Reads a plain or RIFF-wrapped file into a zeroed `smf`, which borrows from the file and from the
 * document. Warnings and failures go to the document. Free it whatever is returned.
 */
int smf_read(struct smf *smf, struct reader file, struct smaf_document *document);
void smf_free(struct smf *smf);

/*
 * Makes a time the head of the song, with the settings and held notes of that time. Returns false,
 * and changes nothing, if the song is over by then.
 */
bool smf_cut_head(struct smf *smf, uint64_t start_us);
void smf_cut_tail(struct smf *smf, uint64_t length_us);

bool smf_is_note_on(const struct smf_event *event);
bool smf_is_reset(const struct smf_event *event); /* of GM, GM2, GS or XG */
bool smf_is_meta(const struct smf_event *event, enum smf_meta type);

/* The microseconds a beat that a tempo event sets, or 0 for any other event. */
uint32_t smf_tempo_us(const struct smf_event *event);
