/*
 * Times the library from inside, for speed.py and worst.py. It prints microseconds.
 *
 *   blocks load FILE...       the time to load each file and make its player, a line each
 *   blocks play FILE          the median, 99.9th-percentile and worst time for a 64-frame block
 *   blocks strain FILE        the same in processor time, looped at the highest speed for a while
 *   blocks render N FILE...   no time: it only renders up to N frames of each, for another tool
 */
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include <smaf/smaf.h>

#include "base/limits.h"
#include "base/macros.h"

#define HIGHEST_SPEED_PERCENT 400 /* this is also built with 0.1, which has no name for it */
#define BLOCK_FRAMES 64
#define LARGE_BLOCK_FRAMES 32768 /* as smaf render asks for */
#define MOST_BLOCKS (120 * SMAF_RATE / BLOCK_FRAMES)
#define STRAIN_BLOCKS (SMAF_RATE / 4 / BLOCK_FRAMES)

struct loaded {
    struct smaf_document *document;
    struct smaf_player *player;
    double microseconds;
};

static double now_us(clockid_t clock)
{
    struct timespec time;

    clock_gettime(clock, &time);
    return (double)time.tv_sec * 1e6 + (double)time.tv_nsec / 1e3;
}

static struct loaded load(const char *path)
{
    static unsigned char bytes[LIMIT_FILE_BYTES];
    struct loaded loaded = {0};
    double start = now_us(CLOCK_MONOTONIC);
    FILE *file = fopen(path, "rb");

    if (!file)
        return loaded;

    size_t size = fread(bytes, 1, sizeof(bytes), file);

    fclose(file);
    if (smaf_document_load(&loaded.document, bytes, size, NULL) == 0)
        smaf_player_new(&loaded.player, loaded.document, NULL);
    loaded.microseconds = now_us(CLOCK_MONOTONIC) - start;
    return loaded;
}

static int compare(const void *a, const void *b)
{
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

static void play(struct smaf_player *player, size_t most_blocks, clockid_t clock)
{
    static double times[MOST_BLOCKS];
    int16_t samples[2 * BLOCK_FRAMES];
    size_t count = 0;

    for (size_t frames = BLOCK_FRAMES; frames == BLOCK_FRAMES && count < most_blocks; count++) {
        double start = now_us(clock);

        frames = smaf_player_render(player, samples, BLOCK_FRAMES);
        times[count] = now_us(clock) - start;
    }
    qsort(times, count, sizeof(times[0]), compare);
    printf("%.2f %.2f %.2f\n", times[count / 2], times[count * 999 / 1000], times[count - 1]);
}

static void strain(struct smaf_player *player)
{
    smaf_player_set_loops(player, SMAF_LOOP_FOREVER, 0);
    smaf_player_set_speed(player, HIGHEST_SPEED_PERCENT);
    play(player, STRAIN_BLOCKS, CLOCK_THREAD_CPUTIME_ID);
}

static void render(struct smaf_player *player, size_t wanted)
{
    static int16_t samples[2 * LARGE_BLOCK_FRAMES];
    size_t done = 0;

    for (size_t frames = 1; frames && done < wanted; done += frames)
        frames = smaf_player_render(player, samples, LARGE_BLOCK_FRAMES);
    printf("frames %zu\n", done);
}

int main(int argc, char **argv)
{
    bool renders = argc > 3 && strcmp(argv[1], "render") == 0;

    for (int i = 2 + renders; i < argc; i++) {
        struct loaded loaded = load(argv[i]);

        if (!loaded.player) {
            fprintf(stderr, "%s cannot be played\n", argv[i]);
            return EXIT_FAILURE;
        }
        if (renders)
            render(loaded.player, strtoul(argv[2], NULL, 10));
        else if (strcmp(argv[1], "play") == 0)
            play(loaded.player, MOST_BLOCKS, CLOCK_MONOTONIC);
        else if (strcmp(argv[1], "strain") == 0)
            strain(loaded.player);
        else
            printf("%.1f\n", loaded.microseconds);
        smaf_player_free(loaded.player);
        smaf_document_free(loaded.document);
    }
    return argc > 2 ? EXIT_SUCCESS : 2;
}
