/*
 * Sends MIDI messages from the playback port. A receiver that is sent more than it has room for
 * loses all that it holds, so long exclusives go in pieces and bursts are spread out.
 */
#pragma once

#include <alsa/asoundlib.h>

#include "base/buffer.h"
#include "daemon/base/timer.h"

struct outlet {
    snd_seq_t *seq;
    snd_midi_event_t *parser;
    struct timer timer;
    struct buffer waiting; /* pieces, each after its header */
    size_t sent_bytes;
    uint64_t burst_end_ns;
    size_t burst_cells;
};

int outlet_init(struct outlet *outlet, snd_seq_t *seq, sd_event *loop);

/* Sends what is waiting, at once. A zeroed outlet is allowed. */
void outlet_close(struct outlet *outlet);

/* One whole message. `to` may be SND_SEQ_ADDRESS_SUBSCRIBERS. */
void outlet_send(struct outlet *outlet, snd_seq_addr_t to, const uint8_t *message, size_t size);
