#include "tools/voicefit/take.h"

#include <errno.h>
#include <limits.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "common/cli.h"
#include "common/input.h"
#include "model/document.h"
#include "synth/channel.h"
#include "synth/shape.h"
#include "synth/synth.h"

#define PROGRAMS_PER_PROBE 16
#define MAX_TAKE_MS 12000
#define RUN_FRAMES 1024
#define NEVER (INT_MAX / 2)
#define PROGRAM_ETUDE_SHARE 0.72F
#define DRUM_ETUDE_SHARE 0.6F

static int frame_in(const struct take *take, uint32_t time_ms)
{
    return (int)(time_ms - take->segment.start_ms) * FRAMES_PER_MS;
}

static void follow_control(struct take *take, struct channel *channel, const struct event *event)
{
    unsigned effects = channel_control(channel, CHIP_MA3, event->number, event->value);
    int now = frame_in(take, event->time_ms);

    for (struct take_note *note = take->notes; note < take->notes + take->note_count; note++) {
        if (effects & CHANNEL_SOUND_OFF)
            note->cut = MIN(note->cut, now);
        if (effects & CHANNEL_DAMPER_UP && note->damper_off == NEVER)
            note->damper_off = MAX(note->off, now);
    }
}

/* Returns the program that plays the notes. A take uses one channel. */
static int find_notes(struct take *take)
{
    const struct smaf_document *document = take->document;
    struct channel channel = {0};

    channel_reset(&channel, CHIP_MA3, 0);
    for (size_t i = 0; i < document->event_count; i++) {
        const struct event *event = &document->events[i];

        if (event->time_ms < take->segment.start_ms || event->time_ms >= take->segment.end_ms)
            continue;
        if (event->type == EVENT_PROGRAM)
            channel_program(&channel, event->number);
        if (event->type == EVENT_CONTROL)
            follow_control(take, &channel, event);
        if (event->type != EVENT_NOTE_ON || take->note_count == MAX_TAKE_NOTES)
            continue;
        int off = frame_in(take, event->time_ms + event->gate_ms);

        take->notes[take->note_count++] = (struct take_note){
            .on = frame_in(take, event->time_ms),
            .off = off,
            .damper_off = channel.damper ? NEVER : off,
            .cut = NEVER,
            .key = event->number,
            .modulation = channel.modulation,
        };
    }
    return channel.selected.program;
}

static double energy(const struct spectrogram *levels)
{
    double sum = 0;

    for (int i = 0; i < levels->count * BANDS; i++)
        sum += pow(10, levels->db[i / BANDS][i % BANDS] / 10);
    return sum;
}

/* Keeps the take, and the louder of `levels`. */
static void add(struct takes *takes, struct take take, struct spectrogram levels[2])
{
    take.balance_db = (float)(10 * log10(energy(&levels[0]) / energy(&levels[1])));
    take.channel = take.balance_db < 0;
    take.floor_db = spectrogram_floor_db(levels, 2);
    take.levels = levels[take.channel];
    spectrogram_free(&levels[!take.channel]);
    takes->takes[takes->count++] = take;
}

/* Of a probe's segments, those with this program and key. A negative one stands for any. */
static bool load_probe(struct takes *takes, const char *directory, const char *name, int program,
                       int key, float share)
{
    char path[PATH_MAX];
    struct probe probe;
    int first = takes->count;

    snprintf(path, sizeof(path), "%s/probes", directory);
    bool is_loaded = probe_load(&probe, path, name);

    for (int i = 0; is_loaded && i < probe.segment_count && takes->count < MAX_TAKES; i++) {
        struct take take = {.document = probe.document, .segment = probe.segments[i]};
        struct spectrogram levels[2];
        int played = find_notes(&take);

        if (!take.note_count || take.segment.end_ms - take.segment.start_ms > MAX_TAKE_MS ||
            (program >= 0 && played != program) || (key >= 0 && take.notes[0].key != key))
            continue;
        segment_analyse(take.segment, probe.samples, levels);
        smaf_document_ref(probe.document);
        add(takes, take, levels);
    }
    for (int i = first; i < takes->count; i++)
        takes->takes[i].share = share / (float)(takes->count - first);
    probe_free(&probe);
    if (is_loaded && takes->count == first)
        cli_error("%s/%s.txt: no segment plays that sound", path, name);
    return takes->count > first;
}

static bool load_etude(struct takes *takes, const char *directory, const char *kind, int number,
                       float share)
{
    char path[PATH_MAX], name[32];
    struct spectrogram levels[2];
    struct take take = {.is_etude = true, .share = share};

    snprintf(name, sizeof(name), "%s-%03d", kind, number);
    snprintf(path, sizeof(path), "%s/etudes/%ss/%s.mmf", directory, kind, name);
    take.document = input_load_and_report(path);
    snprintf(path, sizeof(path), "%s/etudes", directory);

    struct song_levels *songs = take.document ? song_levels_open(path) : NULL;
    bool is_read = songs && song_levels_read(songs, name, levels);

    song_levels_close(songs);
    if (!is_read) {
        smaf_document_free(take.document);
        return false;
    }
    levels[0].count = levels[1].count =
        MIN(levels[0].count, MAX_TAKE_MS * FRAMES_PER_MS / SONG_HOP_FRAMES + 1);
    take.segment.end_ms = (uint32_t)((levels[0].count - 1) * SONG_HOP_FRAMES / FRAMES_PER_MS);
    find_notes(&take);
    add(takes, take, levels);
    return true;
}

bool takes_load_program(struct takes *takes, const char *directory, int program)
{
    char name[32];

    snprintf(name, sizeof(name), "bank-programs-%03d", program - program % PROGRAMS_PER_PROBE);
    return load_etude(takes, directory, "program", program, PROGRAM_ETUDE_SHARE) &&
           load_probe(takes, directory, name, program, -1, 1 - PROGRAM_ETUDE_SHARE);
}

bool takes_load_drum(struct takes *takes, const char *directory, int key)
{
    return load_etude(takes, directory, "drum", key, DRUM_ETUDE_SHARE) &&
           load_probe(takes, directory, "bank-drums", -1, key, 1 - DRUM_ETUDE_SHARE);
}

/*
 * The probe plays each wave through a patch whose program is the wave's number. The drums play it
 * at other rates, so their windows cut it in other places.
 */
bool takes_load_wave(struct takes *takes, const char *directory, int number,
                     const struct patch *drums, int drum_count)
{
    if (!load_probe(takes, directory, "bank-rom-waves", number, -1, 1))
        return false;
    for (const struct patch *drum = drums; drum < drums + drum_count; drum++) {
        if (!drum->is_pcm || drum->pcm.wave != number || takes->count == MAX_TAKES)
            continue;
        if (!load_etude(takes, directory, "drum", drum->address.note, 1))
            return false;
        takes->takes[takes->count - 1].drum = drum;
    }
    for (int i = 0; i < takes->count; i++)
        takes->takes[i].share = 1 / (float)takes->count;
    return true;
}

void takes_free(struct takes *takes)
{
    for (struct take *take = takes->takes; take < takes->takes + takes->count; take++) {
        smaf_document_free(take->document);
        spectrogram_free(&take->levels);
    }
    takes->count = 0;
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

static void run(struct synth *synth, int channel, int16_t *out, size_t frames)
{
    int32_t sum[RUN_FRAMES * 2];

    for (size_t done = 0; done < frames; done += RUN_FRAMES) {
        size_t count = MIN(frames - done, RUN_FRAMES);
        bool sounds = synth_active_voices(synth);

        synth_render(synth, sum, count);
        if (!sounds)
            memset(&out[done], 0, count * sizeof(*out));
        for (size_t i = 0; sounds && i < count; i++)
            out[done + i] = (int16_t)CLAMP(sum[2 * i + (size_t)channel], INT16_MIN, INT16_MAX);
    }
}

/* Returns the take's louder channel, which is valid until the next call. */
static const int16_t *play(const struct take *take, const struct patch *patch,
                           const struct wave *rom_wave)
{
    static int16_t samples[MAX_TAKE_MS * FRAMES_PER_MS];
    static struct synth *synth; /* it takes longer to make than a take does to play */
    const struct event *event = take->document->events;
    const struct event *setup_end = event + take->document->setup_count;
    const struct event *end = event + take->document->event_count;

    if (!synth)
        synth = synth_new(&(struct synth_config){.chip = CHIP_MA3, .fm_voices = 16});
    if (!synth)
        exit(cli_error("%s", strerror(ENOMEM)));
    synth_reset(synth);
    for (; event < setup_end || (event < end && event->time_ms < take->segment.start_ms); event++)
        if (!event_starts_note(event) && !event_ends_note(event))
            send(synth, *event, rom_wave);
    if (patch)
        send(synth, (struct event){.type = EVENT_PATCH, .patch = patch}, rom_wave);
    for (int now = 0, length = frame_in(take, take->segment.end_ms); now < length; event++) {
        int until = event < end ? MIN(frame_in(take, event->time_ms), length) : length;

        run(synth, take->channel, &samples[now], (size_t)(until - now));
        now = until;
        if (event < end)
            send(synth, *event, rom_wave);
    }
    return samples;
}

void takes_find_gains(struct takes *takes, const struct patch *patch)
{
    /* A square wave is at its peak at once, and this one is gone before the next note. */
    struct patch square = {.address = patch->address,
                           .pe = patch->pe,
                           .panpot = patch->panpot,
                           .key = 60,
                           .bo = 1,
                           .alg = 1,
                           .operators = {{.ar = 15, .rr = 15, .multi = 1, .ws = VARIANT_SQUARE}}};

    for (struct take *take = takes->takes; take < takes->takes + takes->count; take++) {
        const int16_t *samples = play(take, &square, NULL);
        int last = frame_in(take, take->segment.end_ms) - 1;

        for (struct take_note *note = take->notes; note < take->notes + take->note_count; note++)
            note->gain = (float)abs(samples[MIN(note->off - 1, last)]) / INT16_MAX;
    }
}

float takes_distance(const struct takes *takes, const struct patch *patch,
                     const struct wave *rom_wave)
{
    double distance = 0;

    for (const struct take *take = takes->takes; take < takes->takes + takes->count; take++) {
        struct difference difference = {0};
        struct spectrogram ours;

        spectrogram_init(&ours, take->levels.hop_frames, take->levels.count);
        spectrogram_analyse(&ours, play(take, patch ? patch : take->drum, rom_wave), 1,
                            frame_in(take, take->segment.end_ms));
        difference_add(&difference, &take->levels, &ours, take->floor_db);
        distance += take->share * difference.sum_db / (double)MAX(difference.reference_cells, 1);
        spectrogram_free(&ours);
    }
    return (float)distance;
}
