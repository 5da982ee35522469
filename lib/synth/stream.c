#include "synth/stream.h"

#include <smaf/base.h>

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
        .step = pitch_round_pcm_step((uint32_t)(((uint64_t)wave->rate_hz << 16) / SMAF_RATE)),
        .delay = elapsed_ms ? 0 : LATENCY_FRAMES,
        .remaining = KEY_DOWN,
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

static float interpolate(const int16_t *from, const int16_t *to, uint64_t position)
{
    return (float)(*from + ((*to - *from) * (int32_t)(position >> 1 & 0x7FFF) >> 15));
}

static void render(struct stream *stream, int32_t *mix, size_t frames)
{
    const struct wave *wave = stream->wave;
    size_t right = wave->channels - 1u;
    size_t frame = stream->delay < frames ? stream->delay : frames;

    stream->delay -= (uint32_t)frame;
    for (; frame < frames; frame++) {
        size_t index = (size_t)(stream->position >> 16);

        if (index >= wave->frames || !stream->remaining) {
            stream->wave = NULL;
            return;
        }

        const int16_t *from = &wave->samples[index * wave->channels];
        const int16_t *to = index + 1 < wave->frames ? from + wave->channels : from;

        mix[2 * frame] += (int32_t)(stream->gain.left * interpolate(from, to, stream->position));
        mix[2 * frame + 1] +=
            (int32_t)(stream->gain.right * interpolate(from + right, to + right, stream->position));
        stream->position += stream->step;
        stream->remaining -= stream->remaining != KEY_DOWN;
        if (stream->fading) {
            stream->gain.left *= FADE_FACTOR;
            stream->gain.right *= FADE_FACTOR;
        }
    }
}

void streams_render(struct streams *streams, int32_t *mix, size_t frames)
{
    for (unsigned i = 0; i < streams->count; i++) {
        if (streams->players[i].wave)
            render(&streams->players[i], mix, frames);
    }
}

void streams_skip(struct streams *streams, uint64_t frames)
{
    for (unsigned i = 0; i < streams->count; i++) {
        struct stream *stream = &streams->players[i];
        uint32_t waited = stream->delay < frames ? stream->delay : (uint32_t)frames;
        uint64_t played = frames - waited;
        bool stops = stream->remaining != KEY_DOWN;

        if (!stream->wave)
            continue;
        stream->delay -= waited;
        stream->position += played * stream->step;
        if (stream->position >> 16 >= stream->wave->frames ||
            (stops && played >= stream->remaining))
            stream->wave = NULL;
        else if (stops)
            stream->remaining -= (uint32_t)played;
    }
}

unsigned streams_active(const struct streams *streams)
{
    unsigned active = 0;

    for (unsigned i = 0; i < streams->count; i++)
        active += streams->players[i].wave != NULL;
    return active;
}
