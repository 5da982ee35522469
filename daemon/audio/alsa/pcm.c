#include "daemon/audio/alsa/pcm.h"

#include <stdarg.h>

#include "base/error.h"
#include "daemon/base/log.h"

/* A server's buffer must hold two of PipeWire's longest quanta, of 171 ms each. */
#define CARD_BUFFER_US 200000u
#define SERVER_BUFFER_US 600000u

/* A card with few periods must make them longer than was asked, to have this much room. */
#define MIN_QUEUES_IN_BUFFER 4

/* Enough for a quantum of 2048 frames, with two of the eight pieces to spare. */
#define PIECES_IN_STEP 6
#define FIRST_PIECE_FRAMES 384u

/* The chip's own first, then the finest. */
static const snd_pcm_format_t formats[] = {
    SND_PCM_FORMAT_S16,     SND_PCM_FORMAT_FLOAT,   SND_PCM_FORMAT_S32_LE,  SND_PCM_FORMAT_S32_BE,
    SND_PCM_FORMAT_S24_LE,  SND_PCM_FORMAT_S24_BE,  SND_PCM_FORMAT_S24_3LE, SND_PCM_FORMAT_S24_3BE,
    SND_PCM_FORMAT_S20_3LE, SND_PCM_FORMAT_S18_3LE, SND_PCM_FORMAT_S16_LE,  SND_PCM_FORMAT_S16_BE,
    SND_PCM_FORMAT_U16_LE,  SND_PCM_FORMAT_U16_BE,  SND_PCM_FORMAT_S8,      SND_PCM_FORMAT_U8,
};

static const struct {
    snd_pcm_access_t access;
    bool interleaved, mapped;
} accesses[] = {
    {SND_PCM_ACCESS_RW_INTERLEAVED, true, false},
    {SND_PCM_ACCESS_MMAP_INTERLEAVED, true, true},
    {SND_PCM_ACCESS_RW_NONINTERLEAVED, false, false},
    {SND_PCM_ACCESS_MMAP_NONINTERLEAVED, false, true},
};

/* Only a thread that opens a device may log: ALSA also complains on the audio thread. */
static _Thread_local bool opening;
static _Thread_local int complaint;

/* ALSA's pulse plugin has no setting for a stream's properties, but libpulse reads this. */
static char pulse_properties[128] = "PULSE_PROP=";

PRINTF_LIKE(5, 6)
static void on_alsa_message(const char *file UNUSED, int line UNUSED, const char *function UNUSED,
                            int code, const char *format, ...)
{
    char message[256];
    va_list arguments;

    if (!opening) {
        complaint = code > 0 ? -code : complaint;
        return;
    }
    va_start(arguments, format);
    vsnprintf(message, sizeof(message), format, arguments);
    va_end(arguments);
    log_debug("ALSA: %s", message);
}

int pcm_take_complaint(void)
{
    int taken = complaint;

    complaint = 0;
    return taken;
}

void pcm_prepare_library(void)
{
    /* A PCM belongs to one thread at a time. */
    setenv("LIBASOUND_THREAD_SAFE", "0", 0);
    snd_lib_error_set_handler(on_alsa_message);
    if (!getenv("PULSE_PROP"))
        putenv(pulse_properties);
}

/* Only the value changes, in place, so other threads may read the environment meanwhile. */
static void name_pulse_stream(enum role role)
{
    /* PulseAudio has no word of its own for a ringtone or an alarm. */
    static const char *const names[ROLE_COUNT] = {
        [ROLE_NOTIFICATION] = "event", [ROLE_MEDIA] = "music", [ROLE_MIDI] = "production"};
    size_t start = strlen("PULSE_PROP=");

    snprintf(pulse_properties + start, sizeof(pulse_properties) - start,
             "media.role=%s application.icon_name=" DEVICE_ICON,
             names[role] ? names[role] : device_media_role(role));
}

static int choose_access(struct pcm *pcm, snd_pcm_hw_params_t *params)
{
    for (size_t i = 0; i < ARRAY_SIZE(accesses); i++) {
        if (snd_pcm_hw_params_set_access(pcm->handle, params, accesses[i].access) == 0) {
            pcm->layout.interleaved = accesses[i].interleaved;
            pcm->mapped = accesses[i].mapped;
            return 0;
        }
    }
    return -ENOTSUP;
}

static int choose_format(struct pcm *pcm, snd_pcm_hw_params_t *params)
{
    for (size_t i = 0; i < ARRAY_SIZE(formats); i++) {
        if (snd_pcm_hw_params_set_format(pcm->handle, params, formats[i]) == 0) {
            pcm->layout.format = formats[i];
            return 0;
        }
    }
    return -ENOTSUP;
}

static int choose_layout(struct pcm *pcm, snd_pcm_hw_params_t *params)
{
    struct pcm_layout *layout = &pcm->layout;

    layout->rate = SMAF_RATE;
    layout->channels = 2;
    int result = snd_pcm_hw_params_any(pcm->handle, params);
    /* ALSA's own resampler is linear unless a plugin is set up. */
    if (result >= 0)
        result = snd_pcm_hw_params_set_rate_resample(pcm->handle, params, 0);
    if (result >= 0)
        result = choose_access(pcm, params);
    if (result >= 0)
        result = snd_pcm_hw_params_set_channels_near(pcm->handle, params, &layout->channels);
    if (result >= 0)
        result = snd_pcm_hw_params_set_rate_near(pcm->handle, params, &layout->rate, NULL);
    return result < 0 ? result : choose_format(pcm, params);
}

static snd_pcm_uframes_t frames_in(const struct pcm *pcm, unsigned us)
{
    return (snd_pcm_uframes_t)((uint64_t)us * pcm->layout.rate / 1000000);
}

static int choose_sizes(struct pcm *pcm, snd_pcm_hw_params_t *params,
                        const struct device_request *request)
{
    unsigned room_us = pcm->is_card ? CARD_BUFFER_US : SERVER_BUFFER_US;
    snd_pcm_uframes_t buffer = frames_in(pcm, MAX(room_us, 2 * request->queue_us));
    snd_pcm_uframes_t least = MIN(buffer, frames_in(pcm, MIN_QUEUES_IN_BUFFER * request->queue_us));
    snd_pcm_uframes_t period = frames_in(pcm, request->period_us);
    snd_pcm_uframes_t most = 0;

    /* Half of the most, since a card need not offer the most with every period. */
    int result = snd_pcm_hw_params_get_buffer_size_max(params, &most);
    least = least <= most ? least : most / 2;
    if (result >= 0)
        result = snd_pcm_hw_params_set_buffer_size_min(pcm->handle, params, &least);
    if (result >= 0)
        result = snd_pcm_hw_params_set_period_size_near(pcm->handle, params, &period, NULL);
    return result < 0 ? result
                      : snd_pcm_hw_params_set_buffer_size_near(pcm->handle, params, &buffer);
}

static int set_hardware(struct pcm *pcm, const struct device_request *request)
{
    snd_pcm_hw_params_t *params;

    snd_pcm_hw_params_alloca(&params);
    int result = choose_layout(pcm, params);
    if (result >= 0)
        result = choose_sizes(pcm, params, request);
    if (result >= 0)
        result = snd_pcm_hw_params(pcm->handle, params);
    if (result >= 0)
        result = snd_pcm_get_params(pcm->handle, &pcm->buffer_frames, &pcm->period_frames);
    return result;
}

/*
 * A card is started by hand, once the first fill is in. PulseAudio waits for the threshold again
 * after each underrun, so there it must be less than any queue.
 */
static int set_software(struct pcm *pcm)
{
    snd_pcm_sw_params_t *params;

    snd_pcm_sw_params_alloca(&params);
    int result = snd_pcm_sw_params_current(pcm->handle, params);
    if (result >= 0)
        result = snd_pcm_sw_params_set_start_threshold(
            pcm->handle, params, pcm->is_card ? pcm->buffer_frames : pcm->period_frames);
    if (result >= 0)
        result = snd_pcm_sw_params_set_avail_min(pcm->handle, params, pcm->piece_frames);
    return result < 0 ? result : snd_pcm_sw_params(pcm->handle, params);
}

void pcm_allow_step(struct pcm *pcm, uint64_t step_ns)
{
    snd_pcm_uframes_t piece = frames_in(pcm, (unsigned)(step_ns / 1000)) / PIECES_IN_STEP;

    if (pcm->is_card || piece <= pcm->piece_frames)
        return;
    pcm->piece_frames = piece;
    set_software(pcm);
}

static bool is_card(snd_pcm_t *handle)
{
    snd_pcm_info_t *info;

    snd_pcm_info_alloca(&info);
    return snd_pcm_info(handle, info) == 0 && snd_pcm_info_get_card(info) >= 0;
}

/* ALSA would keep its configuration for good, and miss a new ~/.asoundrc or sound server. */
static int open_handle(snd_pcm_t **handle, const char *name)
{
    snd_config_t *config = NULL;
    snd_config_update_t *files = NULL;
    int result = snd_config_update_r(&config, &files, NULL);

    if (result >= 0)
        result =
            snd_pcm_open_lconf(handle, name, SND_PCM_STREAM_PLAYBACK, SND_PCM_NONBLOCK, config);
    if (config)
        snd_config_unref(config);
    if (files)
        snd_config_update_free(files);
    return result;
}

static int set_up(struct pcm *pcm, const char *name, const struct device_request *request,
                  struct smaf_error *error)
{
    int result = open_handle(&pcm->handle, name);
    if (result < 0) {
        pcm->handle = NULL;
        return error_set(error, result, "cannot open the sound device \"%s\": %s", name,
                         snd_strerror(result));
    }
    pcm->is_card = is_card(pcm->handle);
    result = set_hardware(pcm, request);
    pcm->piece_frames = MAX(pcm->period_frames, pcm->is_card ? 0 : FIRST_PIECE_FRAMES);
    if (result >= 0)
        result = set_software(pcm);
    if (result >= 0) {
        pcm->converter = converter_new(&pcm->layout);
        result = pcm->converter ? 0 : -ENOMEM;
    }
    if (result < 0)
        return error_set(error, result, "cannot set up the sound device \"%s\": %s", name,
                         snd_strerror(result));
    log_debug("ALSA: a period of %lu frames, in a buffer of %lu", pcm->period_frames,
              pcm->buffer_frames);
    return 0;
}

int pcm_open(struct pcm *pcm, const char *name, const struct device_request *request,
             struct smaf_error *error)
{
    name_pulse_stream(request->role);
    opening = true;
    int result = set_up(pcm, name, request, error);
    opening = false;
    return result;
}

void pcm_close(struct pcm *pcm)
{
    if (pcm->handle)
        snd_pcm_close(pcm->handle);
    converter_free(pcm->converter);
}
