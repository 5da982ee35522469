/*
 * An ALSA plugin that acts as a sound card: it takes one rate, format and channel count, plays by
 * the clock a period at a time, and runs dry if it is not fed. sound_card.py sets it up.
 *
 * In its folder it appends what it is given to `sound`, and a struct log_record for each write to
 * `writes`. A file there named `busy`, `unplugged`, `suspended` or `stuck` makes it so.
 */
#include <fcntl.h>
#include <stdbool.h>
#include <sys/eventfd.h>

#include <alsa/asoundlib.h>
#include <alsa/pcm_external.h>

#include "base/macros.h"
#include "daemon/base/clock.h"

#define MAX_FRAME_BYTES 64
#define CHUNK_FRAMES 256

struct log_record {
    uint64_t written_ns;
    uint64_t heard_ns; /* of its first frame; 0 before the card has started */
    uint64_t frames;
};

struct card {
    snd_pcm_ioplug_t io;
    int folder, sound, writes;
    uint64_t started_ns, written_frames, played_frames;
};

static bool has_fault(int folder, const char *name)
{
    return faccessat(folder, name, F_OK, 0) == 0;
}

static int card_prepare(snd_pcm_ioplug_t *io)
{
    struct card *card = io->private_data;

    card->started_ns = card->written_frames = card->played_frames = 0;
    return has_fault(card->folder, "unplugged") ? -ENODEV : 0;
}

static int card_start(snd_pcm_ioplug_t *io)
{
    ((struct card *)io->private_data)->started_ns = clock_now_ns();
    return 0;
}

static int card_stop(snd_pcm_ioplug_t *io)
{
    ((struct card *)io->private_data)->started_ns = 0;
    return 0;
}

static snd_pcm_sframes_t card_pointer(snd_pcm_ioplug_t *io)
{
    struct card *card = io->private_data;

    if (has_fault(card->folder, "unplugged")) {
        snd_pcm_ioplug_set_state(io, SND_PCM_STATE_DISCONNECTED);
    } else if (unlinkat(card->folder, "suspended", 0) == 0) {
        snd_pcm_ioplug_set_state(io, SND_PCM_STATE_SUSPENDED);
    } else if (card->started_ns && !has_fault(card->folder, "stuck")) {
        uint64_t frames = (clock_now_ns() - card->started_ns) * io->rate / NS_PER_SECOND;
        if (frames > card->written_frames)
            return -EPIPE;
        card->played_frames = frames - frames % io->period_size;
    }
    return (snd_pcm_sframes_t)(card->played_frames % io->buffer_size);
}

static snd_pcm_sframes_t card_transfer(snd_pcm_ioplug_t *io, const snd_pcm_channel_area_t *areas,
                                       snd_pcm_uframes_t offset, snd_pcm_uframes_t frames)
{
    struct card *card = io->private_data;
    unsigned width = (unsigned)snd_pcm_format_physical_width(io->format);
    char bytes[CHUNK_FRAMES * MAX_FRAME_BYTES];

    frames = MIN(frames, CHUNK_FRAMES);
    for (unsigned channel = 0; channel < io->channels; channel++) {
        snd_pcm_channel_area_t to = {bytes, channel * width, io->channels * width};
        snd_pcm_area_copy(&to, 0, &areas[channel], offset, (unsigned)frames, io->format);
    }
    struct log_record record = {clock_now_ns(), 0, frames};
    if (card->started_ns)
        record.heard_ns = card->started_ns + card->written_frames * NS_PER_SECOND / io->rate;
    if (write(card->sound, bytes, frames * io->channels * width / 8) < 0 ||
        write(card->writes, &record, sizeof(record)) < 0)
        return -errno;
    card->written_frames += frames;
    return (snd_pcm_sframes_t)frames;
}

static int card_close(snd_pcm_ioplug_t *io)
{
    struct card *card = io->private_data;

    close(card->folder);
    close(card->sound);
    close(card->writes);
    close(io->poll_fd);
    free(card);
    return 0;
}

static const snd_pcm_ioplug_callback_t callbacks = {
    .prepare = card_prepare,
    .start = card_start,
    .stop = card_stop,
    .pointer = card_pointer,
    .transfer = card_transfer,
    .close = card_close,
};

static const char *setting(snd_config_t *config, const char *name)
{
    const char *text = "";

    if (snd_config_search(config, name, &config) == 0)
        snd_config_get_string(config, &text);
    return text;
}

static void constrain(snd_pcm_ioplug_t *io, snd_config_t *config)
{
    snd_pcm_format_t format = snd_pcm_format_value(setting(config, "format"));
    unsigned channels = (unsigned)strtoul(setting(config, "channels"), NULL, 10);
    unsigned frame_bytes = channels * (unsigned)snd_pcm_format_physical_width(format) / 8;
    unsigned period = (unsigned)strtoul(setting(config, "period"), NULL, 10);
    unsigned periods = (unsigned)strtoul(setting(config, "periods"), NULL, 10);
    const unsigned only[][2] = {
        {SND_PCM_IOPLUG_HW_ACCESS, (unsigned)strtoul(setting(config, "access"), NULL, 10)},
        {SND_PCM_IOPLUG_HW_RATE, (unsigned)strtoul(setting(config, "rate"), NULL, 10)},
        {SND_PCM_IOPLUG_HW_FORMAT, (unsigned)format},
        {SND_PCM_IOPLUG_HW_CHANNELS, channels},
    };

    for (size_t i = 0; i < ARRAY_SIZE(only); i++)
        snd_pcm_ioplug_set_param_list(io, (int)only[i][0], 1, &only[i][1]);
    snd_pcm_ioplug_set_param_minmax(io, SND_PCM_IOPLUG_HW_PERIOD_BYTES, period * frame_bytes,
                                    1 << 20);
    snd_pcm_ioplug_set_param_minmax(io, SND_PCM_IOPLUG_HW_PERIODS, 2, periods);
}

#pragma GCC visibility push(default)
SND_PCM_PLUGIN_DEFINE_FUNC(testcard);
SND_PCM_PLUGIN_SYMBOL(testcard)
#pragma GCC visibility pop

SND_PCM_PLUGIN_DEFINE_FUNC(testcard)
{
    const int append = O_WRONLY | O_CREAT | O_APPEND | O_CLOEXEC;
    int folder = open(setting(conf, "folder"), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    int result = has_fault(folder, "busy") ? -EBUSY : has_fault(folder, "unplugged") ? -ENODEV : 0;
    struct card *card = result == 0 ? calloc(1, sizeof(*card)) : NULL;

    (void)root;
    if (!card) {
        close(folder);
        return result ? result : -ENOMEM;
    }
    card->folder = folder;
    card->sound = openat(folder, "sound", append, 0600);
    card->writes = openat(folder, "writes", append, 0600);
    card->io = (snd_pcm_ioplug_t){
        .version = SND_PCM_IOPLUG_VERSION,
        .name = "test card",
        .poll_fd = eventfd(0, EFD_CLOEXEC),
        .poll_events = POLLOUT,
        .callback = &callbacks,
        .private_data = card,
    };
    result = snd_pcm_ioplug_create(&card->io, name, stream, mode);
    if (result < 0) {
        card_close(&card->io);
        return result;
    }
    constrain(&card->io, conf);
    *pcmp = card->io.pcm;
    return 0;
}
