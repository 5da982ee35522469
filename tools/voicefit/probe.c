#include "tools/voicefit/probe.h"

#include <errno.h>
#include <limits.h>
#include <sndfile.h>
#include <stdlib.h>
#include <string.h>

#include "common/cli.h"
#include "common/input.h"
#include "player/fader.h"

#define RUN_FRAMES 1024

static bool load_sound(struct probe *probe, const char *path, sf_count_t *frames)
{
    SF_INFO info = {0};
    SNDFILE *file = sf_open(path, SFM_READ, &info);

    if (file && info.channels == 2 && info.samplerate == SMAF_RATE)
        probe->samples = calloc((size_t)info.frames, 2 * sizeof(int16_t));
    if (probe->samples)
        *frames = sf_readf_short(file, probe->samples, info.frames);
    else
        cli_error("%s: cannot read it as 48 kHz stereo", path);
    sf_close(file);
    return probe->samples;
}

static bool find_note(struct take *take)
{
    take->cut_ms = take->end_ms;
    for (size_t i = 0; i < take->document->event_count; i++) {
        const struct event *event = &take->document->events[i];

        if (event->time_ms < take->start_ms || event->time_ms >= take->end_ms)
            continue;
        if (event->type == EVENT_PROGRAM)
            take->program = event->number;
        if (event->type == EVENT_NOTE_ON)
            take->note = event;
        if (event->type == EVENT_CONTROL && event->number == CONTROL_SOUND_OFF)
            take->cut_ms = event->time_ms;
    }
    return take->note;
}

static bool add_take(struct probe *probe, char *line, sf_count_t sound_frames)
{
    unsigned long start_ms = strtoul(line, &line, 10);
    unsigned long end_ms = strtoul(line, &line, 10);

    if (probe->take_count == MAX_TAKES || end_ms <= start_ms ||
        end_ms - start_ms > MAX_TAKE_FRAMES / FRAMES_PER_MS ||
        end_ms > (unsigned long)sound_frames / FRAMES_PER_MS)
        return false;
    probe->takes[probe->take_count] = (struct take){
        .document = probe->document,
        .start_ms = (uint32_t)start_ms,
        .end_ms = (uint32_t)end_ms,
        .samples = probe->samples + start_ms * FRAMES_PER_MS * 2,
        .frames = (int)(end_ms - start_ms) * FRAMES_PER_MS,
    };
    return find_note(&probe->takes[probe->take_count++]);
}

static bool load_takes(struct probe *probe, const char *path, sf_count_t sound_frames)
{
    FILE *file = fopen(path, "re");
    char line[256];
    bool valid = true;

    if (!file) {
        cli_error("%s: %s", path, strerror(errno));
        return false;
    }
    while (valid && fgets(line, sizeof(line), file))
        valid = add_take(probe, line, sound_frames);
    fclose(file);
    if (!valid)
        cli_error("%s: a line is not one note of at most a second", path);
    return valid;
}

bool probe_load(struct probe *probe, const char *directory, const char *name)
{
    char path[PATH_MAX];
    sf_count_t frames = 0;

    *probe = (struct probe){0};
    snprintf(path, sizeof(path), "%s/%s.mmf", directory, name);
    probe->document = input_load_and_report(path);
    snprintf(path, sizeof(path), "%s/%s.flac", directory, name);
    if (!probe->document || !load_sound(probe, path, &frames))
        return false;
    snprintf(path, sizeof(path), "%s/%s.txt", directory, name);
    return load_takes(probe, path, frames);
}

void probe_free(struct probe *probe)
{
    smaf_document_free(probe->document);
    free(probe->samples);
}

static void send(struct synth *synth, struct event event, const struct wave *rom_wave)
{
    struct patch patch;

    if (event.type == EVENT_PATCH && event.patch->pcm.rom && rom_wave) {
        patch = *event.patch;
        patch.pcm.rom = false;
        event.patch = &patch;
        synth_send(synth,
                   &(struct event){.type = EVENT_WAVE, .number = patch.pcm.wave, .wave = rom_wave});
    }
    synth_send(synth, &event);
}

static void run(struct synth *synth, uint32_t duration_ms, int16_t *out)
{
    int32_t sum[RUN_FRAMES * 2];
    struct fader fader;

    fader_init(&fader);
    for (size_t done = 0; done < duration_ms * FRAMES_PER_MS; done += RUN_FRAMES) {
        size_t frames = MIN(duration_ms * FRAMES_PER_MS - done, RUN_FRAMES);

        synth_render(synth, sum, frames);
        fader_to_int16(&fader, sum, out + done * 2, frames);
    }
}

void take_play(const struct take *take, const struct patch *patch, const struct wave *rom_wave,
               int16_t samples[MAX_TAKE_FRAMES * 2])
{
    static struct synth *synth; /* it takes longer to make than a take does to play */
    const struct smaf_document *document = take->document;
    const struct event *event = document->events;
    const struct event *end = event + document->event_count;
    uint32_t now_ms = take->start_ms;

    if (!synth)
        synth = synth_new(&(struct synth_config){CHIP_MA3, 16, NULL});
    if (!synth)
        exit(cli_error("%s", strerror(ENOMEM)));
    synth_reset(synth);
    for (; event->time_ms < take->start_ms; event++)
        if (event->type != EVENT_NOTE_ON)
            send(synth, *event, rom_wave);
    if (patch)
        send(synth, (struct event){.type = EVENT_PATCH, .patch = patch}, rom_wave);
    for (; now_ms < take->end_ms; event++) {
        uint32_t until_ms = event < end ? MIN(event->time_ms, take->end_ms) : take->end_ms;

        run(synth, until_ms - now_ms, samples + (now_ms - take->start_ms) * FRAMES_PER_MS * 2);
        now_ms = until_ms;
        if (event < end)
            send(synth, *event, rom_wave);
    }
}
