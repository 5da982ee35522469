#include "player/loudness.h"

#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include <smaf/player.h>

#include "base/macros.h"
#include "player/programs.h"
#include "synth/voice.h"

/* 1 dB is kept in hand, since a handset's built-in voices are not quite ours. */
#define PEAK_WANTED 0.89
#define BLOCK_FRAMES 1024
#define VOLUME_RESOLUTION 2 /* the chip's own steps are coarser than this */

/* The peak of many voices, over the root of their summed squares. */
#define CREST_FACTOR 3.5
#define PCM_GAIN 4

void loudness_set(struct smaf_document *document, unsigned volume)
{
    struct event *end = document->events + document->event_count;
    unsigned highest = 0;

    for (const struct event *event = document->events; event < end; event++)
        if (event->type == EVENT_MASTER_VOLUME)
            highest = MAX(highest, event->value);
    for (struct event *event = document->events; event < end; event++)
        if (event->type == EVENT_MASTER_VOLUME)
            event->value =
                (uint8_t)(highest ? (event->value * volume + highest / 2) / highest : volume);
}

/* The volume that brings down to PEAK_WANTED what peaked at `volume`, by the law of 40 log. */
static unsigned volume_for(unsigned volume, double peak)
{
    return peak > 0 ? (unsigned)CLAMP(volume * sqrt(PEAK_WANTED / peak), 1, 127) : 127;
}

struct chord {
    double notes[MIDI_KEYS];  /* the amplitude of each key that sounds */
    bool released[MIDI_KEYS]; /* and is held by the damper alone */
    double squares;
};

static void set_key(struct chord *chord, unsigned key, double amplitude)
{
    chord->squares += amplitude * amplitude - chord->notes[key] * chord->notes[key];
    chord->notes[key] = amplitude;
    chord->released[key] = false;
}

/* With every carrier at its peak. */
static double patch_amplitude(const struct patch *patch)
{
    double sum = 0;

    if (patch->is_pcm)
        return PCM_GAIN * level_of_db(-TOTAL_LEVEL_STEP_DB * patch->operators[0].tl);
    for (unsigned i = 0; i < PATCH_OPERATORS; i++)
        if (algorithms[patch->alg].carriers >> i & 1)
            sum += level_of_db(-TOTAL_LEVEL_STEP_DB * patch->operators[i].tl);
    return sum;
}

static void follow(struct chord *chord, const struct programs *programs, const struct event *event)
{
    bool damper = programs->channels[event->channel].damper;

    if (event->type == EVENT_NOTE_ON) {
        const struct patch *patch = programs_patch(programs, event);
        set_key(chord, event->number, patch ? patch_amplitude(patch) * event->value / 127 : 0);
    } else if (event->type == EVENT_NOTE_OFF && damper) {
        chord->released[event->number] = true;
    } else if (event->type == EVENT_NOTE_OFF) {
        set_key(chord, event->number, 0);
    } else if (event->type == EVENT_CONTROL && !damper) {
        for (unsigned key = 0; key < MIDI_KEYS; key++)
            if (chord->released[key])
                set_key(chord, key, 0);
    }
}

/* Of the louder side. */
static double power(const struct chord *chords, const struct programs *programs)
{
    double left = 0, right = 0;

    for (unsigned i = 0; i < MIDI_CHANNELS; i++) {
        const struct channel *channel = &programs->channels[i];
        double squares =
            chords[i].squares * channel->targets[GAIN_VOLUME] * channel->targets[GAIN_VOLUME];
        left += squares * channel->targets[GAIN_LEFT] * channel->targets[GAIN_LEFT];
        right += squares * channel->targets[GAIN_RIGHT] * channel->targets[GAIN_RIGHT];
    }
    return fmax(left, right);
}

int loudness_estimate(struct smaf_document *document)
{
    struct chord *chords = calloc(MIDI_CHANNELS, sizeof(*chords));
    struct programs programs;
    double highest = 0;

    if (!chords || programs_init(&programs, document) < 0) {
        free(chords);
        return -ENOMEM;
    }
    for (size_t i = 0; i < document->event_count; i++) {
        const struct event *event = &document->events[i];
        programs_follow(&programs, event);
        follow(&chords[event->channel], &programs, event);
        highest = fmax(highest, power(chords, &programs));
    }
    programs_free(&programs);
    free(chords);
    loudness_set(document, volume_for(127, CREST_FACTOR * sqrt(highest)));
    return 0;
}

/* Plays a copy of the document's events at a volume. Returns the peak, or -1 out of memory. */
static double measure_peak(const struct smaf_document *document, unsigned volume)
{
    struct smaf_document trial = *document;
    struct smaf_player *player = NULL;
    size_t size = document->event_count * sizeof(*trial.events), frames;
    float samples[2 * BLOCK_FRAMES], peak = -1;

    trial.events = malloc(size);
    if (!trial.events)
        return peak;
    memcpy(trial.events, document->events, size);
    loudness_set(&trial, volume);
    if (smaf_player_new(&player, &trial, NULL) == 0) {
        peak = 0;
        while ((frames = smaf_player_render_float(player, samples, BLOCK_FRAMES)) > 0)
            for (size_t i = 0; i < 2 * frames; i++)
                peak = MAX(peak, fabsf(samples[i]));
    }
    smaf_player_free(player);
    free(trial.events);
    return peak;
}

int loudness_fit(struct smaf_document *document)
{
    unsigned safe = 1, clipping = 128, volume = 127;

    while (clipping - safe > VOLUME_RESOLUTION) {
        double peak = measure_peak(document, volume);
        if (peak < 0)
            return -ENOMEM;
        *(peak <= PEAK_WANTED ? &safe : &clipping) = volume;
        volume = volume_for(volume, peak);
        if (volume < safe + VOLUME_RESOLUTION)
            volume = safe + VOLUME_RESOLUTION;
        if (volume + VOLUME_RESOLUTION > clipping)
            volume = clipping - VOLUME_RESOLUTION;
    }
    loudness_set(document, safe);
    return 0;
}
