/* The MA-2's audio track, for one ADPCM wave that plays from the head to the stop point. */
#include "read/smaf/track.h"
#include "write/smaf/container.h"

#define MONO_ADPCM_4_KHZ 0x10
#define MONO_ADPCM_8_KHZ 0x11
#define FOUR_BITS 0x00
#define CONTROL_PREFIX 0x00
#define VOLUME_OF_CHANNEL_0 0x37
#define WAVE_NUMBER 1

void audio_track_write(struct buffer *out, const struct smaf_document *document)
{
    const struct wave *wave = document->events[0].wave;
    uint32_t ticks = document->stop_ms / document->duration_tick_ms;
    uint8_t time_base = time_base_code(document->duration_tick_ms);
    struct buffer sequence = {0};

    for (size_t i = 0; i < document->event_count; i++)
        if (document->events[i].type == EVENT_CONTROL)
            BUFFER_BYTES(&sequence, 0, CONTROL_PREFIX, VOLUME_OF_CHANNEL_0,
                         document->events[i].value);
    BUFFER_BYTES(&sequence, 0, WAVE_NUMBER);
    buffer_duration(&sequence, ticks); /* its gate */
    buffer_duration(&sequence, ticks);
    BUFFER_BYTES(&sequence, 0xFF, 0x00); /* NOP */
    uint32_t start = 0, stop = (uint32_t)sequence.size;
    buffer_u32(&sequence, 0);

    size_t track = buffer_begin_chunk(out, "ATR\0");
    BUFFER_BYTES(out, FORMAT_HANDY_PHONE, STREAM_SEQUENCE,
                 wave->rate_hz == 4000 ? MONO_ADPCM_4_KHZ : MONO_ADPCM_8_KHZ, FOUR_BITS, time_base,
                 time_base);
    size_t chunk = buffer_begin_chunk(out, "AspI");
    seek_entry_write(out, "st", &start, 1);
    seek_entry_write(out, "sp", &stop, 1);
    buffer_end_chunk(out, chunk);
    chunk = buffer_begin_chunk(out, "Atsq");
    buffer_take(out, &sequence);
    buffer_end_chunk(out, chunk);
    chunk = buffer_begin_chunk(out, (const char[]){'A', 'w', 'a', WAVE_NUMBER});
    buffer_append(out, wave->stored, wave->stored_size);
    buffer_end_chunk(out, chunk);
    buffer_end_chunk(out, track);
}
