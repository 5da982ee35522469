/* Standard MIDI Files: their tracks merged into one list, in real time. */
#pragma once

#include "base/reader.h"
#include "model/document.h"

enum smf_meta {
    META_TEXT = 0x01,
    META_COPYRIGHT = 0x02,
    META_TRACK_NAME = 0x03,
    META_LYRIC = 0x05,
    META_CUE = 0x07,
    META_END_OF_TRACK = 0x2F,
    META_TEMPO = 0x51,
    META_TIME_SIGNATURE = 0x58,
    META_KEY_SIGNATURE = 0x59,
    META_SEQUENCER = 0x7F,
};

#define SMF_DEFAULT_TEMPO_US 500000

struct smf_event {
    uint64_t time_us;
    uint64_t tick;
    const uint8_t *data; /* of a meta event, or of an exclusive between F0 and F7 */
    uint32_t size;
    uint32_t order; /* in the file */
    uint16_t track;
    uint8_t status;
    uint8_t first, second; /* a channel message's data; a meta event's type is `first` */
};

struct smf {
    unsigned format;
    struct smf_event *events; /* by time, then as in the file */
    size_t count, capacity;
};

/*
 * Reads a plain or RIFF-wrapped file into a zeroed `smf`, which borrows from the file and from the
 * document. Warnings and failures go to the document. Free it whatever is returned.
 */
int smf_read(struct smf *smf, struct reader file, struct smaf_document *document);
void smf_free(struct smf *smf);

bool smf_is_meta(const struct smf_event *event, enum smf_meta type);

/* The microseconds a beat that a tempo event sets, or 0 for any other event. */
uint32_t smf_tempo_us(const struct smf_event *event);
