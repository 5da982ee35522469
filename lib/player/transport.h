/*
 * Plays a plan at SMAF_RATE: the passes, the gaps between them, seeks and the ending. All but
 * transport_init and transport_seek_frame is real-time safe.
 */
#pragma once

#include "player/timeline.h"

#define TRANSPORT_BLOCK_FRAMES 2048
#define TAIL_FRAMES 256

struct transport {
    _Alignas(64) int32_t block[TRANSPORT_BLOCK_FRAMES * 2];

    struct plan plan; /* call transport_replan after a change */
    struct timeline timeline;

    struct pass pass;
    uint64_t gap_frames_left;
    unsigned pass_number;
    bool started; /* something has been rendered */
    bool ended;

    /* What sounded at the last jump, fading out. It is laid over what follows. */
    int32_t tail[TAIL_FRAMES * 2];
    size_t tail_frames_left;
    size_t fade_in_frames_left;   /* after a seek into sounding notes */
    uint64_t unheard_frames_left; /* on the way to the frame of a seek */
};

void transport_init(struct transport *transport, const struct smaf_document *document,
                    struct synth *synth);

void transport_replan(struct transport *transport);

/* Fills `block` with at most `frames`, up to the next thing that happens. 0 only at the end. */
size_t transport_render(struct transport *transport, size_t frames);

/* To a time from the head of the sequence, in the present pass. */
void transport_seek(struct transport *transport, uint32_t time_ms);

/*
 * To a frame of the whole rendering. The caller will throw away what it renders from there to
 * `heard_frame`, so only the lasting effects of that are reported.
 */
void transport_seek_frame(struct transport *transport, uint64_t frame, uint64_t heard_frame);

uint64_t transport_position(const struct transport *transport);
uint64_t transport_length(const struct transport *transport);
