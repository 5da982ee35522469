/* No exclusive carries a stream, so a short one travels as the wave of a PCM drum voice. */
#pragma once

#include "model/document.h"

#define STREAM_VOICE_EVENTS 4

struct stream_voices {
    struct stream_voice {
        const struct wave *wave; /* NULL if it cannot be a voice */
        uint8_t wave_number;
        uint8_t pan; /* 0-127, or an enum stream_pan */
        bool sent;
    } streams[STREAM_NUMBERS];
    struct patch patch; /* of the last event given */
};

void stream_voices_init(struct stream_voices *voices, const struct smaf_document *document);
void stream_voices_follow(struct stream_voices *voices, const struct event *event);

/*
 * Gives the events that make a channel ready for the stream's note, and their count: 0 if the
 * stream is missing, long or in stereo.
 */
size_t stream_voices_start(struct stream_voices *voices, unsigned number, uint8_t channel_pan,
                           struct event events[STREAM_VOICE_EVENTS]);

struct patch_address stream_voice_address(unsigned number);
