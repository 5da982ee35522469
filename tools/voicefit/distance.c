#include "tools/voicefit/distance.h"

#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/macros.h"
#include "common/cli.h"

#define RANGE_DB 50
#define LOWEST_FLOOR_DB (-90.0F)
#define FULL_SCALE 32768.0F

/* Windows that wait to be transformed together. */
struct window_queue {
    floats samples[WINDOW];
    float *rows[WIDTH];
    int count;
};

void *allocate(size_t count, size_t size)
{
    void *memory = calloc(MAX(count, 1), size);

    if (!memory)
        exit(cli_error("%s", strerror(ENOMEM)));
    return memory;
}

void spectrogram_init(struct spectrogram *spectrogram, int hop_frames, int count)
{
    *spectrogram = (struct spectrogram){hop_frames, count, NULL};
    spectrogram->db = allocate((size_t)count, sizeof(*spectrogram->db));
}

void spectrogram_free(struct spectrogram *spectrogram)
{
    free(spectrogram->db);
    spectrogram->db = NULL;
}

static bool is_silent(const int16_t *samples, size_t count)
{
    return !count || (!samples[0] && memcmp(samples, samples + 1, (count - 1) * 2) == 0);
}

static void flush(struct window_queue *queue)
{
    struct levels levels;

    spectrum_levels(queue->samples, NULL, &levels);
    for (int lane = 0; lane < queue->count; lane++)
        for (int band = 0; band < BANDS; band++)
            queue->rows[lane][band] = levels.db[band][lane];
    queue->count = 0;
}

void spectrogram_analyse(struct spectrogram *spectrogram, const int16_t *samples, int stride,
                         int frames)
{
    static struct window_queue queue;

    for (int window = 0; window < spectrogram->count; window++) {
        int start = window * spectrogram->hop_frames - WINDOW / 2;
        int from = CLAMP(start, 0, frames), to = CLAMP(start + WINDOW, 0, frames);

        if (from == to ||
            is_silent(&samples[from * stride], (size_t)(to - from - 1) * (size_t)stride + 1)) {
            for (int band = 0; band < BANDS; band++)
                spectrogram->db[window][band] = SILENCE_DB;
            continue;
        }
        if (queue.count == 0)
            memset(queue.samples, 0, sizeof(queue.samples));
        for (int at = from, lane = queue.count; at < to; at++)
            queue.samples[at - start][lane] = (float)samples[at * stride] / FULL_SCALE;
        queue.rows[queue.count++] = spectrogram->db[window];
        if (queue.count == WIDTH)
            flush(&queue);
    }
    if (queue.count)
        flush(&queue);
}

float spectrogram_floor_db(const struct spectrogram *channels, int count)
{
    float floor_db = LOWEST_FLOOR_DB;

    for (const struct spectrogram *channel = channels; channel < channels + count; channel++)
        for (int window = 0; window < channel->count; window++)
            for (int band = 0; band < BANDS; band++)
                floor_db = MAX(floor_db, channel->db[window][band] - RANGE_DB);
    return floor_db;
}

int spectrogram_audible_cells(const struct spectrogram *spectrogram, int window, float floor_db)
{
    int cells = 0;

    for (int band = 0; band < BANDS; band++)
        cells += spectrogram->db[window][band] > floor_db;
    return cells;
}

void difference_add(struct difference *difference, const struct spectrogram *reference,
                    const struct spectrogram *ours, float floor_db)
{
    for (int window = 0; window < reference->count; window++) {
        float sum_db = 0;
        int cells = 0;

        for (int band = 0; band < BANDS; band++) {
            float their_db = MAX(reference->db[window][band], floor_db);
            float our_db = MAX(ours->db[window][band], floor_db);

            sum_db += fabsf(their_db - our_db);
            cells += MAX(their_db, our_db) > floor_db;
        }
        difference->sum_db += sum_db;
        difference->cells += cells;
        difference->reference_cells += spectrogram_audible_cells(reference, window, floor_db);
    }
}

float distance_db(const struct spectrogram reference[2], const struct spectrogram ours[2])
{
    struct difference difference = {0};
    float floor_db = spectrogram_floor_db(reference, 2);

    for (int channel = 0; channel < 2; channel++)
        difference_add(&difference, &reference[channel], &ours[channel], floor_db);
    return (float)(difference.sum_db / (double)MAX(difference.cells, 1));
}
