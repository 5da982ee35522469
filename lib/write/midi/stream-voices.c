#include "write/midi/stream-voices.h"

#include "write/message.h"

#define DRUM_SET 9
#define KEY_BEFORE_FIRST 12 /* lower keys would play streams */
#define FASTEST 15

struct patch_address stream_voice_address(unsigned number)
{
    return (struct patch_address){BANK_DRUMS, 0, DRUM_SET, (uint8_t)(KEY_BEFORE_FIRST + number)};
}

static bool fits_a_voice(const struct wave *wave)
{
    return wave->channels == 1 && wave->frames >= 2 && wave->frames <= UINT16_MAX &&
           wave->rate_hz <= SMAF_RATE;
}

void stream_voices_init(struct stream_voices *voices, const struct smaf_document *document)
{
    const struct event *end = document->events + document->event_count;
    bool taken[WAVE_NUMBERS] = {0};
    int vacant = WAVE_NUMBERS - 1;

    *voices = (struct stream_voices){0};
    for (const struct event *event = document->events; event < end; event++)
        if (event->type == EVENT_WAVE)
            taken[event->number] = true;
    for (const struct event *event = document->events; event < end; event++) {
        if (event->type != EVENT_STREAM_WAVE || !fits_a_voice(event->wave))
            continue;
        while (vacant >= 0 && taken[vacant])
            vacant--;
        if (vacant >= 0)
            voices->streams[event->number] = (struct stream_voice){
                .wave = event->wave, .wave_number = (uint8_t)vacant--, .pan = STREAM_PAN_CHANNEL};
    }
}

void stream_voices_follow(struct stream_voices *voices, const struct event *event)
{
    if (event->type == EVENT_STREAM_PAN && event->number < STREAM_NUMBERS)
        voices->streams[event->number].pan = event->value;
    for (unsigned i = 0; event->type == EVENT_RESET && i < STREAM_NUMBERS; i++)
        voices->streams[i].sent = false;
}

static struct patch make_patch(const struct stream_voice *stream, unsigned number)
{
    const struct wave *wave = stream->wave;
    uint16_t last = (uint16_t)(wave->frames - 1);

    return (struct patch){
        .address = stream_voice_address(number),
        .is_pcm = true,
        .operators = {{.ar = FASTEST, .rr = FASTEST}},
        .pcm = {.rate_hz = (uint16_t)wave->rate_hz,
                .loop = last,
                .end = last,
                .wave = stream->wave_number,
                .format = wave_exclusive_format(wave)},
    };
}

size_t stream_voices_start(struct stream_voices *voices, unsigned number, uint8_t channel_pan,
                           struct event events[STREAM_VOICE_EVENTS])
{
    struct stream_voice *stream = &voices->streams[number];
    uint8_t pan = stream->pan == STREAM_PAN_CHANNEL ? channel_pan
                  : stream->pan == STREAM_PAN_NONE  ? 64
                                                    : stream->pan;
    size_t count = 0;

    if (!stream->wave)
        return 0;
    if (!stream->sent) {
        voices->patch = make_patch(stream, number);
        events[count++] =
            (struct event){.type = EVENT_WAVE, .number = stream->wave_number, .wave = stream->wave};
        events[count++] = (struct event){.type = EVENT_PATCH, .patch = &voices->patch};
        events[count++] =
            (struct event){.type = EVENT_CONTROL, .number = CONTROL_VOLUME, .value = 127};
        stream->sent = true;
    }
    events[count++] = (struct event){.type = EVENT_CONTROL, .number = CONTROL_PAN, .value = pan};
    return count;
}
