/* Score and audio tracks: their headers and parts, and the reader of each kind. */
#pragma once

#include "read/smaf/chunk.h"

enum track_format {
    FORMAT_HANDY_PHONE,
    FORMAT_MOBILE_COMPRESSED,
    FORMAT_MOBILE,
    FORMAT_MOBILE_32_CHANNELS,
};

enum sequence_type {
    STREAM_SEQUENCE,
    SUB_SEQUENCES,
};

#define HANDY_CHANNELS 4
#define HANDY_TRACKS (SCORE_CHANNELS / HANDY_CHANNELS)

struct track_parts {
    bool is_present;
    size_t offset;
    uint8_t format;        /* enum track_format */
    uint8_t sequence_type; /* enum sequence_type, or a reserved value */
    bool has_sub_sequences;
    bool needs_no_end; /* a Phrase has no end marker */
    uint32_t duration_tick_ms, gate_tick_ms;
    struct reader details; /* a score's channel status, or an audio track's wave type */

    /* The bodies of its chunks. One that is missing is empty. */
    struct reader points, setup, sequence;
    struct reader waves[STREAM_NUMBERS];
    bool has_speech;

    /* For the handset check. */
    unsigned wave_chunks;
    const char *repeated_part; /* the name of a chunk that it has twice, or NULL */
};

/* The milliseconds that a time base code stands for, or 0 if it is reserved. */
uint32_t time_base_ms(uint8_t code);

/* Splits an MTR or ATR chunk. Returns false, after a warning, if it cannot be played. */
bool track_open(struct smaf_document *document, const struct chunk *chunk,
                struct track_parts *track);

/*
 * These add a track's events and phrases to the document, and move its start and stop points later
 * where the track's own are. Failures go to document_fail.
 */
void handy_read_track(struct smaf_document *document, const struct track_parts *track,
                      unsigned first_channel);
void audio_read_track(struct smaf_document *document, const struct track_parts *track,
                      bool is_from_ffmpeg);
void phrase_read_track(struct smaf_document *document, const struct chunk *chunk);

/* Returns whether the sequence reached its end marker. */
bool mobile_read_track(struct smaf_document *document, const struct track_parts *track);
