#include "tools/voicefit/measure.h"

#include <errno.h>
#include <fnmatch.h>
#include <glob.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>

#include <smaf/player.h>

#include "common/cli.h"
#include "common/input.h"
#include "tools/voicefit/reference.h"

#define NAME_COLUMNS 28

struct tally {
    const struct measurement *measurement;
    size_t measured, failed;
};

static bool is_chosen(const struct measurement *measurement, const char *name)
{
    for (int i = 0; i < measurement->pattern_count; i++)
        if (fnmatch(measurement->patterns[i], name, 0) == 0)
            return true;
    return measurement->pattern_count == 0;
}

/* Sorted. The directory's own name is no pattern. */
static glob_t list(const char *directory, const char *pattern)
{
    char *escaped = allocate(2 * strlen(directory) + strlen(pattern) + 2, 1), *end = escaped;
    glob_t found = {0};

    for (; *directory; *end++ = *directory++)
        if (strchr("*?[\\", *directory))
            *end++ = '\\';
    stpcpy(stpcpy(end, "/"), pattern);
    glob(escaped, 0, NULL, &found);
    free(escaped);
    return found;
}

/* The file's name without its folder or extension. */
static void name_of(const char *path, char name[NAME_MAX + 1])
{
    const char *start = strrchr(path, '/') + 1;

    snprintf(name, NAME_MAX + 1, "%.*s", (int)(cli_extension_of(start) - start), start);
}

/* In stereo, with silence after the song's end. */
static int16_t *render(const struct smaf_document *document, int frames)
{
    int16_t *samples = allocate((size_t)frames, 2 * sizeof(*samples));
    struct smaf_player *player;

    if (smaf_player_new(&player, document, NULL) < 0)
        exit(cli_error("%s", strerror(ENOMEM)));
    smaf_player_render(player, samples, (size_t)frames);
    smaf_player_free(player);
    return samples;
}

static float compare_and_free(struct spectrogram reference[2], struct spectrogram ours[2])
{
    float distance = distance_db(reference, ours);

    for (int channel = 0; channel < 2; channel++) {
        spectrogram_free(&reference[channel]);
        spectrogram_free(&ours[channel]);
    }
    return distance;
}

/* The mean of its segments. */
static float probe_distance(const struct probe *probe, bool is_verbose)
{
    int16_t *samples = render(probe->document, probe->frames);
    float sum = 0;

    for (int i = 0; i < probe->segment_count; i++) {
        struct spectrogram reference[2], ours[2];

        segment_analyse(probe->segments[i], probe->samples, reference);
        segment_analyse(probe->segments[i], samples, ours);
        float distance = compare_and_free(reference, ours);

        if (is_verbose)
            printf("  from %6u ms %*.2f dB\n", probe->segments[i].start_ms, NAME_COLUMNS - 10,
                   distance);
        sum += distance;
    }
    free(samples);
    return sum / (float)probe->segment_count;
}

static void measure_probes(struct tally *tally, const char *directory)
{
    glob_t files = list(directory, "*.mmf");

    for (size_t i = 0; i < files.gl_pathc; i++) {
        char name[NAME_MAX + 1];
        struct probe probe;

        name_of(files.gl_pathv[i], name);
        if (!is_chosen(tally->measurement, name) && !is_chosen(tally->measurement, "probes"))
            continue;
        if (probe_load(&probe, directory, name)) {
            printf("%-*s %6.2f dB\n", NAME_COLUMNS, name,
                   probe_distance(&probe, tally->measurement->is_verbose));
            tally->measured++;
        } else {
            tally->failed++;
        }
        probe_free(&probe);
    }
    globfree(&files);
}

static bool song_distance(struct song_levels *songs, const char *path, const char *name,
                          float *distance)
{
    struct spectrogram reference[2], ours[2];
    struct smaf_document *document;
    struct smaf_error error;

    if (input_load(path, &document, &error) < 0) {
        cli_error("%s: %s", path, error.message);
        return false;
    }
    bool is_read = song_levels_read(songs, name, reference);

    if (is_read) {
        int frames = (reference->count - 1) * SONG_HOP_FRAMES;
        int16_t *samples = render(document, frames);

        for (int channel = 0; channel < 2; channel++) {
            spectrogram_init(&ours[channel], SONG_HOP_FRAMES, reference->count);
            spectrogram_analyse(&ours[channel], samples + channel, 2, frames);
        }
        *distance = compare_and_free(reference, ours);
        free(samples);
    }
    smaf_document_free(document);
    return is_read;
}

static int by_value(const void *first, const void *second)
{
    const float *a = first;
    const float *b = second;

    return (*a > *b) - (*a < *b);
}

/* It interpolates between the two nearest values. */
static float percentile(const float *sorted, size_t count, float percent)
{
    float place = (float)(count - 1) * percent / 100;
    size_t below = (size_t)place;

    return sorted[below] +
           (sorted[MIN(below + 1, count - 1)] - sorted[below]) * (place - (float)below);
}

static void measure_group(struct tally *tally, struct song_levels *songs, const char *directory)
{
    const struct measurement *measurement = tally->measurement;
    const char *group = strrchr(directory, '/') + 1;
    glob_t files = list(directory, "*.mmf");
    float *distances = allocate(files.gl_pathc, sizeof(*distances));
    size_t count = 0;

    for (size_t i = 0; i < files.gl_pathc; i++) {
        char name[NAME_MAX + 1];

        name_of(files.gl_pathv[i], name);
        if (!song_levels_has(songs, name) ||
            !(is_chosen(measurement, group) || is_chosen(measurement, name)))
            continue;
        if (!song_distance(songs, files.gl_pathv[i], name, &distances[count])) {
            tally->failed++;
            continue;
        }
        if (measurement->is_verbose)
            printf("  %-*s %6.2f dB\n", NAME_COLUMNS - 2, name, distances[count]);
        count++;
    }
    qsort(distances, count, sizeof(*distances), by_value);
    if (count)
        printf("%-*s %6.2f dB median, %.2f dB 90th percentile, of %zu\n", NAME_COLUMNS, group,
               percentile(distances, count, 50), percentile(distances, count, 90), count);
    tally->measured += count;
    free(distances);
    globfree(&files);
}

static void measure_songs(struct tally *tally, const char *directory)
{
    glob_t groups = list(directory, "*");
    struct song_levels *songs = groups.gl_pathc ? song_levels_open(directory) : NULL;

    if (groups.gl_pathc && !songs)
        tally->failed++;
    for (size_t i = 0; songs && i < groups.gl_pathc; i++)
        measure_group(tally, songs, groups.gl_pathv[i]);
    song_levels_close(songs);
    globfree(&groups);
}

int measure(const struct measurement *measurement)
{
    static const struct {
        const char *name;
        void (*measure)(struct tally *tally, const char *directory);
    } parts[] = {{"probes", measure_probes}, {"etudes", measure_songs}, {"corpus", measure_songs}};
    struct tally tally = {.measurement = measurement};

    for (size_t i = 0; i < ARRAY_SIZE(parts); i++) {
        char directory[PATH_MAX];

        snprintf(directory, sizeof(directory), "%s/%s", measurement->directory, parts[i].name);
        parts[i].measure(&tally, directory);
    }
    if (tally.failed)
        return cli_error("%zu could not be measured, and the figures leave them out", tally.failed);
    if (!tally.measured)
        return cli_error("%s: its probes/, etudes/ and corpus/ have nothing%s to measure",
                         measurement->directory, measurement->pattern_count ? " of that name" : "");
    return EXIT_SUCCESS;
}
