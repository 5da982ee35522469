#include "write/recordings/recording.h"

#include <errno.h>
#include <math.h>
#include <stdlib.h>

#include <speex/speex_resampler.h>

#include "base/limits.h"
#include "check/handset.h"
#include "model/wave.h"
#include "write/message.h"
#include "write/recordings/adpcm.h"

#define TELEPHONE_RATE_HZ                                                                          \
    8000 /* the MA-2's best, and the least that is chosen to make a file fit */
#define HIGHEST_SOURCE_RATE_HZ 768000
#define RATE_STEP_HZ 500
#define CONTAINER_BYTES 512 /* more than all that goes round a wave, tags apart */
#define REMARKED_CLIPPING_DB 1.0
#define REMARKED_FILTERING_DB 6.0
#define SILENT_PEAK 0.001F /* -60 dB */
#define STREAM 1
#define STREAM_KEY 0

static unsigned choose_rate(const struct recording *recording,
                            const struct recording_options *options, struct remarks *remarks)
{
    if (options->rate_hz)
        return options->rate_hz;
    if (options->chip == CHIP_MA2)
        return TELEPHONE_RATE_HZ;
    unsigned best = CLAMP(recording->rate_hz, RECORDING_LOWEST_RATE_HZ, RECORDING_HIGHEST_RATE_HZ);
    double room = HANDSET_FILE_BYTES - CONTAINER_BYTES - (double)options->tag_bytes;
    double fitting = 2 * room * recording->rate_hz / (double)recording->count;
    if (fitting >= best || best <= TELEPHONE_RATE_HZ)
        return best;
    unsigned rate_hz = (unsigned)fmax(fitting, TELEPHONE_RATE_HZ) / RATE_STEP_HZ * RATE_STEP_HZ;
    remarks_add(remarks, "lowered the rate from %u to %u Hz for the sake of size", best, rate_hz);
    return rate_hz;
}

/* Fills `out`, whose first sample is at the time of the recording's first. */
static bool resample(const struct recording *recording, unsigned rate_hz, float *out, size_t count)
{
    if (rate_hz == recording->rate_hz) {
        for (size_t i = 0; i < count; i++)
            out[i] = recording->samples[i];
        return true;
    }
    SpeexResamplerState *resampler =
        speex_resampler_init(1, recording->rate_hz, rate_hz, SPEEX_RESAMPLER_QUALITY_MAX, NULL);
    if (!resampler)
        return false;
    speex_resampler_skip_zeros(resampler);
    spx_uint32_t taken = (spx_uint32_t)recording->count, made = (spx_uint32_t)count;
    speex_resampler_process_float(resampler, 0, recording->samples, &taken, out, &made);
    /* Silence pushes out what is still in the filter. */
    spx_uint32_t silence = recording->rate_hz, rest = (spx_uint32_t)count - made;
    speex_resampler_process_float(resampler, 0, NULL, &silence, out + made, &rest);
    speex_resampler_destroy(resampler);
    return true;
}

static double mean_square(const float *samples, size_t count)
{
    double sum = 0;

    for (size_t i = 0; i < count; i++)
        sum += isfinite(samples[i]) ? (double)samples[i] * samples[i] : 0;
    return sum / (double)count;
}

static void remark_on_filtering(struct remarks *remarks, const struct recording *recording,
                                const float *samples, size_t count, unsigned rate_hz)
{
    double before = mean_square(recording->samples, recording->count);
    double after = mean_square(samples, count);

    if (after * pow(10, REMARKED_FILTERING_DB / 10) < before)
        remarks_add(remarks, "dropped most of the sound: a rate of %u Hz holds nothing above %u Hz",
                    rate_hz, rate_hz / 2);
}

/* To 16 bits. Mixing and filtering make a loud recording overshoot. It is not clipped. */
static void scale(float *samples, size_t count, struct remarks *remarks)
{
    float peak = 0;

    for (size_t i = 0; i < count; i++) {
        if (!isfinite(samples[i]))
            samples[i] = 0;
        peak = fmaxf(peak, fabsf(samples[i]));
    }
    if (peak < SILENT_PEAK)
        remarks_add(remarks, "the ringtone is silent: the recording stays below -60 dB");
    peak = fmaxf(peak, 1);
    if (20 * log10f(peak) >= REMARKED_CLIPPING_DB)
        remarks_add(remarks, "turned the sound down by %.1f dB, so that it does not clip",
                    20 * log10f(peak));
    for (size_t i = 0; i < count; i++)
        samples[i] = samples[i] / peak * INT16_MAX;
}

static struct wave *encode(struct smaf_document *document, const struct recording *recording,
                           unsigned rate_hz, struct remarks *remarks)
{
    size_t count = (size_t)(((uint64_t)recording->count * rate_hz - 1) / recording->rate_hz + 1);
    float *samples = calloc(count, sizeof(*samples));
    struct buffer stored = {.failed = !samples || !resample(recording, rate_hz, samples, count)};
    struct wave *wave = NULL;

    if (!stored.failed) {
        remark_on_filtering(remarks, recording, samples, count, rate_hz);
        scale(samples, count, remarks);
        adpcm_encode(&stored, samples, count);
    }
    if (stored.failed)
        document_out_of_memory(document);
    void *memory = document_allocate(document, wave_memory_size(WAVE_ADPCM, stored.size));
    if (memory) {
        wave = wave_decode(memory, WAVE_ADPCM, 1, stored.data, stored.size);
        wave->rate_hz = rate_hz;
    }
    buffer_free(&stored);
    free(samples);
    return wave;
}

static void add_stream_events(struct smaf_document *document, uint8_t volume)
{
    const struct event events[] = {
        {.type = EVENT_MASTER_VOLUME, .number = MASTER_VOLUME_CHIP, .value = volume},
        {.type = EVENT_CONTROL, .number = CONTROL_BANK_MSB, .value = BANK_DRUMS},
        {.type = EVENT_CONTROL, .number = CONTROL_BANK_LSB},
        {.type = EVENT_PROGRAM},
        {.type = EVENT_NOTE_ON, .number = STREAM_KEY, .value = 127, .gate_ms = document->stop_ms},
    };

    document_add_setup(document, &(struct event){.type = EVENT_RESET, .number = RESET_CHIP});
    document_add_setup(document, &(struct event){.type = EVENT_STREAM_RESERVE, .value = 1});
    for (size_t i = 0; i < ARRAY_SIZE(events); i++)
        document_add_event(document, &events[i]);
    for (unsigned i = 0; i < MIDI_CHANNELS; i++)
        document->channels[i].key_control = KEY_CONTROL_OFF;
}

static void add_audio_track_events(struct smaf_document *document, uint8_t volume)
{
    document_add_event(document, &(struct event){.type = EVENT_CONTROL,
                                                 .channel = SCORE_CHANNELS,
                                                 .number = CONTROL_VOLUME,
                                                 .value = volume});
    document_add_event(document, &(struct event){.type = EVENT_STREAM_ON,
                                                 .channel = SCORE_CHANNELS,
                                                 .number = STREAM,
                                                 .gate_ms = document->stop_ms});
}

/* An audio track's gate counts only so far, so a long recording needs a long tick. */
static uint32_t choose_tick_ms(enum chip chip, uint32_t length_ms)
{
    static const uint8_t ticks_ms[] = {4, 5, 10, 20};

    for (size_t i = 0; i < ARRAY_SIZE(ticks_ms); i++)
        if (chip != CHIP_MA2 || length_ms <= ticks_ms[i] * DURATION_MAX)
            return ticks_ms[i];
    return 40;
}

int recording_import(struct smaf_document *document, const struct recording *recording,
                     const struct recording_options *options, struct remarks *remarks)
{
    if (recording->count == 0)
        return document_fail(document, -EBADMSG, "the recording is empty");
    if (recording->rate_hz == 0 || recording->rate_hz > HIGHEST_SOURCE_RATE_HZ)
        return document_fail(document, -EBADMSG, "the recording's rate of %u Hz is out of range",
                             recording->rate_hz);
    if (recording->count > (uint64_t)LIMIT_RECORDING_SECONDS * recording->rate_hz)
        return document_fail(document, -EFBIG, "the recording is past the limit of %d seconds",
                             LIMIT_RECORDING_SECONDS);
    unsigned rate_hz = choose_rate(recording, options, remarks);
    if (options->chip == CHIP_MA2 && rate_hz != TELEPHONE_RATE_HZ &&
        rate_hz != RECORDING_LOWEST_RATE_HZ)
        return document_fail(document, -EINVAL, "the MA-2 plays only 4000 and 8000 Hz");
    const struct wave *wave = encode(document, recording, rate_hz, remarks);
    if (!wave)
        return document_error(document, NULL);

    uint32_t length_ms = (uint32_t)(((uint64_t)wave->frames * 1000 + rate_hz - 1) / rate_hz);
    uint32_t tick_ms = choose_tick_ms(options->chip, length_ms);
    document->chip = options->chip;
    document->duration_tick_ms = document->gate_tick_ms = tick_ms;
    document->stop_ms = (MAX(length_ms, HANDSET_SHORTEST_MS + 1) + tick_ms - 1) / tick_ms * tick_ms;
    document_add_setup(document,
                       &(struct event){.type = EVENT_STREAM_WAVE, .number = STREAM, .wave = wave});
    if (options->chip == CHIP_MA2)
        add_audio_track_events(document, options->volume);
    else
        add_stream_events(document, options->volume);
    return document_finish(document);
}
