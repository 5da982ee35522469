/* Audio tracks: a Handy Phone sequence whose notes are waves. */
#include "read/smaf/handy.h"
#include "read/smaf/stream.h"

static struct stream_type read_wave_type(struct reader bytes)
{
    static const enum stream_coding codings[] = {CODING_SIGNED, CODING_ADPCM, CODING_TWINVQ,
                                                 CODING_MP3};
    static const uint32_t rates_hz[] = {4000, 8000, 11025, 22050, 44100};
    uint8_t byte = reader_u8(&bytes);
    unsigned coding = byte >> 4 & 7, rate = byte & 15;
    return (struct stream_type){
        .coding = coding < ARRAY_SIZE(codings) ? codings[coding] : CODING_UNKNOWN,
        .base_bit = reader_u8(&bytes) >> 4,
        .channels = byte & 0x80 ? 2 : 1,
        .rate_hz = rate < ARRAY_SIZE(rates_hz) ? rates_hz[rate] : 0,
    };
}

static struct event wave_note(unsigned channel, unsigned number)
{
    return (struct event){
        .type = EVENT_STREAM_ON,
        .channel = (uint8_t)(SCORE_CHANNELS + channel),
        .number = (uint8_t)number,
        .value = FULL_VELOCITY,
    };
}

static void add_wave_note(struct sequence_reader *sequence, const struct handy *handy,
                          unsigned channel, unsigned number, uint32_t gate_ticks)
{
    (void)handy;
    if (number != 0)
        sequence_add_note(sequence, wave_note(channel, number), gate_ticks);
}

static void play_whole(struct smaf_document *document, const struct wave *wave)
{
    struct event note = wave_note(0, 1);
    note.gate_ms =
        (uint32_t)MIN((wave->frames * 1000ull + wave->rate_hz - 1) / wave->rate_hz, UINT32_MAX);
    document_add_event(document, &note);
    document->stop_ms = MAX(document->stop_ms, note.gate_ms);
}

void audio_read_track(struct smaf_document *document, const struct track_parts *track,
                      bool is_from_ffmpeg)
{
    struct stream_type type = read_wave_type(track->details);
    const struct wave *waves[STREAM_NUMBERS] = {0};
    for (unsigned number = 1; number < STREAM_NUMBERS; number++)
        if (reader_left(&track->waves[number]))
            waves[number] = stream_add(document, number, &type, track->waves[number]);

    /*
     * FFmpeg means its one wave to play once, but its gate time is double for stereo, wraps after
     * 66 seconds, and is missing when it wrote to a pipe.
     */
    if (is_from_ffmpeg && waves[1]) {
        play_whole(document, waves[1]);
        return;
    }
    struct handy handy = {.first_channel = SCORE_CHANNELS, .note = add_wave_note};
    sequence_read(document, track, handy_read_step, &handy);
}
