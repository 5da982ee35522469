#include "daemon/audio/device.h"

#include <stdarg.h>

#include "base/error.h"
#include "daemon/base/log.h"

#define MIN_BUFFER_US 200000u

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

PRINTF_LIKE(5, 6)
static void on_alsa_message(const char *file UNUSED, int line UNUSED, const char *function UNUSED,
                            int code UNUSED, const char *format, ...)
{
    char message[256];
    va_list arguments;

    if (!opening)
        return;
    va_start(arguments, format);
    vsnprintf(message, sizeof(message), format, arguments);
    va_end(arguments);
    log_debug("ALSA: %s", message);
}

void device_prepare_library(void)
{
    /* A PCM belongs to one thread at a time. */
    setenv("LIBASOUND_THREAD_SAFE", "0", 0);
    snd_lib_error_set_handler(on_alsa_message);
}

static int choose_access(struct device *device, snd_pcm_hw_params_t *params)
{
    for (size_t i = 0; i < ARRAY_SIZE(accesses); i++) {
        if (snd_pcm_hw_params_set_access(device->pcm, params, accesses[i].access) == 0) {
            device->layout.interleaved = accesses[i].interleaved;
            device->mapped = accesses[i].mapped;
            return 0;
        }
    }
    return -ENOTSUP;
}

static int choose_format(struct device *device, snd_pcm_hw_params_t *params)
{
    for (size_t i = 0; i < ARRAY_SIZE(formats); i++) {
        if (snd_pcm_hw_params_set_format(device->pcm, params, formats[i]) == 0) {
            device->layout.format = formats[i];
            return 0;
        }
    }
    return -ENOTSUP;
}

static int choose_layout(struct device *device, snd_pcm_hw_params_t *params)
{
    struct pcm_layout *layout = &device->layout;

    layout->rate = SMAF_RATE;
    layout->channels = 2;
    int result = snd_pcm_hw_params_any(device->pcm, params);
    /* ALSA's own resampler is linear unless a plugin is set up. */
    if (result >= 0)
        result = snd_pcm_hw_params_set_rate_resample(device->pcm, params, 0);
    if (result >= 0)
        result = choose_access(device, params);
    if (result >= 0)
        result = snd_pcm_hw_params_set_channels_near(device->pcm, params, &layout->channels);
    if (result >= 0)
        result = snd_pcm_hw_params_set_rate_near(device->pcm, params, &layout->rate, NULL);
    return result < 0 ? result : choose_format(device, params);
}

static snd_pcm_uframes_t frames_in(const struct device *device, unsigned us)
{
    return (snd_pcm_uframes_t)((uint64_t)us * device->layout.rate / 1000000);
}

static int set_hardware(struct device *device, unsigned period_us, unsigned queue_us)
{
    snd_pcm_hw_params_t *params;

    snd_pcm_hw_params_alloca(&params);
    int result = choose_layout(device, params);
    if (result < 0)
        return result;

    snd_pcm_uframes_t period = frames_in(device, period_us);
    snd_pcm_uframes_t buffer = frames_in(device, MAX(MIN_BUFFER_US, 2 * queue_us));
    result = snd_pcm_hw_params_set_period_size_near(device->pcm, params, &period, NULL);
    if (result >= 0)
        result = snd_pcm_hw_params_set_buffer_size_near(device->pcm, params, &buffer);
    if (result >= 0)
        result = snd_pcm_hw_params(device->pcm, params);
    if (result >= 0)
        result = snd_pcm_get_params(device->pcm, &device->buffer_frames, &device->period_frames);
    return result;
}

/* Start once the first fill is in, and not with its first block. */
static int set_software(struct device *device, unsigned queue_us)
{
    snd_pcm_sw_params_t *params;

    snd_pcm_sw_params_alloca(&params);
    int result = snd_pcm_sw_params_current(device->pcm, params);
    if (result >= 0)
        result = snd_pcm_sw_params_set_start_threshold(
            device->pcm, params, MIN(frames_in(device, queue_us), device->buffer_frames));
    return result < 0 ? result : snd_pcm_sw_params(device->pcm, params);
}

/* ALSA would keep its configuration for good, and miss a new ~/.asoundrc or sound server. */
static int open_pcm(snd_pcm_t **pcm, const char *name)
{
    snd_config_t *config = NULL;
    snd_config_update_t *files = NULL;
    int result = snd_config_update_r(&config, &files, NULL);

    if (result >= 0)
        result = snd_pcm_open_lconf(pcm, name, SND_PCM_STREAM_PLAYBACK, SND_PCM_NONBLOCK, config);
    if (config)
        snd_config_unref(config);
    if (files)
        snd_config_update_free(files);
    return result;
}

static int set_up(struct device *device, const char *name, unsigned period_us, unsigned queue_us,
                  struct smaf_error *error)
{
    int result = open_pcm(&device->pcm, name);
    if (result < 0) {
        device->pcm = NULL;
        return error_set(error, result, "cannot open the sound device \"%s\": %s", name,
                         snd_strerror(result));
    }
    result = set_hardware(device, period_us, queue_us);
    if (result >= 0)
        result = set_software(device, queue_us);
    if (result >= 0) {
        device->converter = converter_new(&device->layout);
        result = device->converter ? 0 : -ENOMEM;
    }
    if (result < 0)
        return error_set(error, result, "cannot set up the sound device \"%s\": %s", name,
                         snd_strerror(result));
    return 0;
}

int device_open(struct device **device, const char *name, unsigned period_us, unsigned queue_us,
                struct smaf_error *error)
{
    *device = calloc(1, sizeof(**device));
    if (!*device)
        return error_set(error, -ENOMEM, "cannot open the sound device: out of memory");

    opening = true;
    int result = set_up(*device, name, period_us, queue_us, error);
    opening = false;
    if (result < 0) {
        device_close(*device);
        *device = NULL;
    }
    return result;
}

void device_close(struct device *device)
{
    if (!device)
        return;
    if (device->pcm)
        snd_pcm_close(device->pcm);
    converter_free(device->converter);
    free(device);
}
