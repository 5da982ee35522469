/* The inside of a live synthesiser. */
#pragma once

#include <smaf/synth.h>

#include "player/fader.h"
#include "player/message-queue.h"
#include "player/midi-parser.h"
#include "player/receiver.h"
#include "player/resampler.h"

struct smaf_synth {
    unsigned rate;
    struct resampler *resampler; /* NULL at SMAF_RATE */
    uint64_t chip_frame;         /* the next to be rendered, at SMAF_RATE */
    uint64_t send_frame;         /* the chip's frame for the bytes that are being read */
    struct fader fader;
    struct receiver receiver;
    struct midi_parser parser;
    struct message_queue queue;
};

static inline bool live_is_chip(unsigned model, unsigned fm_voices)
{
    return (model == 3 || model == 5) && (fm_voices == 16 || fm_voices == 32);
}

static inline enum chip live_chip(unsigned model)
{
    return model == 5 ? CHIP_MA5 : CHIP_MA3;
}
