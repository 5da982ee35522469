#include "read/smaf/stream.h"

#include "model/wave.h"

static struct wave *decode_plain(struct smaf_document *document, const struct stream_type *type,
                                 struct reader data)
{
    static const uint8_t formats[][4] = {
        [CODING_SIGNED] = {WAVE_SIGNED_4, WAVE_SIGNED_8, WAVE_SIGNED_12, WAVE_SIGNED_16},
        [CODING_OFFSET] = {WAVE_OFFSET_4, WAVE_OFFSET_8, WAVE_OFFSET_12, WAVE_OFFSET_16},
        [CODING_ADPCM] = {WAVE_ADPCM, WAVE_ADPCM, WAVE_ADPCM, WAVE_ADPCM},
    };
    if (type->base_bit >= ARRAY_SIZE(formats[0]) || type->rate_hz == 0) {
        document_warn(document, "the wave at byte %zu has an unknown rate or sample size",
                      reader_offset(&data));
        return NULL;
    }
    unsigned format = formats[type->coding][type->base_bit];
    void *memory = document_allocate(document, wave_memory_size(format, reader_left(&data)));
    if (!memory)
        return NULL;
    struct wave *wave = wave_decode(memory, format, type->channels, data.at, reader_left(&data));
    wave->rate_hz = type->rate_hz;
    return wave;
}

static struct wave *decode(struct smaf_document *document, const struct stream_type *type,
                           struct reader data)
{
    switch (type->coding) {
    case CODING_MP3:
#if HAVE_MP3
        return mp3_decode(document, data);
#else
        document_add_unplayed(document, "MP3 waves, which this build leaves out");
        return NULL;
#endif
    case CODING_TWINVQ:
        document_add_unplayed(document, "TwinVQ waves");
        return NULL;
    case CODING_UNKNOWN:
        document_add_unplayed(document, "waves in an unknown coding");
        return NULL;
    default:
        return decode_plain(document, type, data);
    }
}

const struct wave *stream_add(struct smaf_document *document, unsigned number,
                              const struct stream_type *type, struct reader data)
{
    const struct wave *wave = decode(document, type, data);
    if (!wave || wave->frames == 0)
        return NULL;
    struct event event = {.type = EVENT_STREAM_WAVE, .number = (uint8_t)number, .wave = wave};
    document_add_setup(document, &event);
    return wave;
}
