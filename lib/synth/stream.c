#include "synth/stream.h"

#include <string.h>

#include <smaf/base.h>

#include "base/macros.h"
#include "synth/cursor.h"
#include "synth/pitch.h"

/* The chip starts and stops a stream a millisecond after its note. */
#define LATENCY_FRAMES (SMAF_RATE / 1000)
#define FADE_FRAMES 128
#define FADE_FACTOR 0.93f
#define KEY_DOWN UINT32_MAX

void streams_reset(struct streams *streams, unsigned count)
{
    *streams = (struct streams){.count = count};
    for (unsigned i = 0; i < STREAM_NUMBERS; i++)
        streams->setups[i].pan = STREAM_PAN_CHANNEL;
}

static void unpair(struct streams *streams, unsigned number)
{
    streams->setups[streams->setups[number].partner].partner = 0;
    streams->setups[number].partner = 0;
}

static void load(struct streams *streams, unsigned number, const struct wave *wave)
{
    /* The wave that is replaced may be freed. */
    for (unsigned i = 0; i < streams->count; i++) {
        if (streams->players[i].note.number == number)
            streams->players[i].wave = NULL;
    }
    streams->setups[number].wave = wave;
}

void streams_set_up(struct streams *streams, const struct event *event)
{
    if (!event->number || event->number >= STREAM_NUMBERS)
        return;
    if (event->type == EVENT_STREAM_WAVE) {
        load(streams, event->number, event->wave);
    } else if (event->type == EVENT_STREAM_PAN) {
        streams->setups[event->number].pan = event->value;
        streams_relevel(streams);
    } else if (event->value && event->value < STREAM_NUMBERS && event->value != event->number) {
        unpair(streams, event->number);
        unpair(streams, event->value);
        if (event->type == EVENT_STREAM_PAIR) {
            streams->setups[event->number].partner = event->value;
            streams->setups[event->value].partner = event->number;
        }
    }
}

static void relevel(const struct streams *streams, struct stream *stream)
{
    unsigned pan = streams->setups[stream->note.number].pan;
    struct stereo sides = {1, 1};

    if (pan != STREAM_PAN_NONE && (pan < 128 || stream->note.channel->pans_streams))
        sides = level_of_panpot((pan < 128 ? pan : stream->note.channel->pan) / 4);
    if (stream->note.channel->muted)
        sides = (struct stereo){0, 0};
    stream->gain = (struct stereo){stream->note.gain * sides.left, stream->note.gain * sides.right};
}

void streams_relevel(struct streams *streams)
{
    for (unsigned i = 0; i < streams->count; i++) {
        if (streams->players[i].wave && !streams->players[i].fading)
            relevel(streams, &streams->players[i]);
    }
}

/* The player that has this stream already, else an idle one, else the one that started first. */
static struct stream *choose_player(struct streams *streams, unsigned number)
{
    struct stream *chosen = NULL;
    uint64_t lowest = UINT64_MAX;

    for (unsigned i = 0; i < streams->count; i++) {
        struct stream *stream = &streams->players[i];
        uint64_t rank = stream->wave && stream->remaining == KEY_DOWN ? stream->order : 0;

        if (stream->wave && stream->note.number == number && !stream->fading)
            return stream;
        if (rank < lowest || (rank == lowest && !stream->wave)) {
            lowest = rank;
            chosen = stream;
        }
    }
    return chosen;
}

static void start(struct streams *streams, struct stream_note note, uint32_t elapsed_ms)
{
    const struct wave *wave = streams->setups[note.number].wave;
    struct stream *stream = choose_player(streams, note.number);

    if (!stream || !wave || !wave->frames || !wave->rate_hz)
        return;
    *stream = (struct stream){
        .wave = wave,
        .note = note,
        .order = ++streams->order,
        .step = pitch_round_pcm_step(
            (uint32_t)(((uint64_t)wave->rate_hz << POSITION_BITS) / SMAF_RATE)),
        .delay = elapsed_ms ? 0 : LATENCY_FRAMES,
        .remaining = KEY_DOWN,
        .fade = 1,
    };
    if (elapsed_ms)
        stream->position =
            ((uint64_t)elapsed_ms * SMAF_RATE / 1000 - LATENCY_FRAMES) * stream->step;
    relevel(streams, stream);
}

void streams_start(struct streams *streams, const struct stream_note *note, uint32_t elapsed_ms)
{
    struct stream_note partner = *note;

    if (!note->number || note->number >= STREAM_NUMBERS)
        return;
    start(streams, *note, elapsed_ms);
    partner.number = streams->setups[note->number].partner;
    if (partner.number)
        start(streams, partner, elapsed_ms);
}

static void stop(struct stream *stream)
{
    if (stream->remaining == KEY_DOWN)
        stream->remaining = LATENCY_FRAMES - stream->delay;
}

void streams_stop(struct streams *streams, unsigned number)
{
    for (unsigned i = 0; i < streams->count; i++) {
        unsigned own = streams->players[i].note.number;

        if (own == number || streams->setups[own].partner == number)
            stop(&streams->players[i]);
    }
}

void streams_silence(struct streams *streams, const struct channel *channel)
{
    for (unsigned i = 0; i < streams->count; i++) {
        struct stream *stream = &streams->players[i];

        if (!channel && !stream->fading) {
            stream->fading = true;
            stream->remaining = FADE_FRAMES;
        } else if (stream->note.channel == channel) {
            stop(stream);
        }
    }
}

/* How many more frames it plays, once its delay is over. */
static uint64_t frames_left(const struct stream *stream)
{
    uint64_t end = (uint64_t)stream->wave->frames << POSITION_BITS;
    uint64_t left = stream->remaining == KEY_DOWN ? UINT64_MAX : stream->remaining;

    if (stream->position >= end)
        return 0;
    return stream->step ? MIN((end - stream->position - 1) / stream->step + 1, left) : left;
}

/* Adds one channel of the wave, for the part of a span in which it is heard. */
static void mix_channel(const struct stream *stream, unsigned channel, const int16_t *amplitudes,
                        struct bus bus, const struct span *part)
{
    const struct wave *wave = stream->wave;
    struct wave_cursor cursor = {&wave->samples[channel], wave->channels, wave->frames, 0,
                                 stream->position};
    struct stereo gain = stream->gain;
    struct page_row row;
    int16_t *samples = row_frames(&row);

    if (wave->channels > 1)
        *(channel ? &gain.left : &gain.right) = 0;
    memset(&samples[(size_t)part->first * CELL_FRAMES], 0, CELL_BYTES);
    cursor_read(&cursor, part->kernel, &samples[part->from], amplitudes, stream->step,
                part->to - part->from);
    memset(&samples[part->to], 0, CELL_BYTES);
    part->kernel->mix(bus, (const int16_t *const[]){samples}, 1, gain, part->first,
                      part->first + part->cells);
}

static void play(struct stream *stream, struct bus bus, const struct span *part)
{
    unsigned frames = part->to - part->from;
    int16_t fade[FADE_FRAMES + CELL_FRAMES] = {0};

    for (unsigned i = 0; stream->fading && i < frames; i++) {
        fade[i] = (int16_t)(INT16_MAX * stream->fade);
        stream->fade *= FADE_FACTOR;
    }
    for (unsigned channel = 0; channel < stream->wave->channels; channel++)
        mix_channel(stream, channel, stream->fading ? fade : NULL, bus, part);
}

static void advance(struct stream *stream, uint64_t frames)
{
    uint32_t delay = (uint32_t)MIN(stream->delay, frames);

    stream->delay -= delay;
    frames -= delay;
    if (frames > frames_left(stream)) {
        stream->wave = NULL;
        return;
    }
    stream->position += frames * stream->step;
    if (stream->remaining != KEY_DOWN)
        stream->remaining -= (uint32_t)frames;
}

void streams_render(struct streams *streams, struct bus bus, const struct span *span)
{
    for (unsigned i = 0; i < streams->count; i++) {
        struct stream *stream = &streams->players[i];

        if (!stream->wave)
            continue;

        unsigned from = MIN(span->from + stream->delay, span->to);
        unsigned frames = (unsigned)MIN(span->to - from, frames_left(stream));
        struct span part = span_of(span->kernel, span->page + from, frames);

        if (frames)
            play(stream, bus, &part);
        advance(stream, span->to - span->from);
    }
}

void streams_skip(struct streams *streams, uint64_t frames)
{
    for (unsigned i = 0; i < streams->count; i++) {
        if (streams->players[i].wave)
            advance(&streams->players[i], frames);
    }
}

unsigned streams_active(const struct streams *streams)
{
    unsigned active = 0;

    for (unsigned i = 0; i < streams->count; i++)
        active += streams->players[i].wave != NULL;
    return active;
}
