#include "tools/voicefit/distance.h"

#include <stdlib.h>

#define RANGE_DB 50
#define LOWEST_FLOOR_DB (-90.0F)
#define FULL_SCALE 32768.0F

void window_fill(floats window[WINDOW], int lane, const int16_t *samples, int frames, int centre)
{
    for (int i = 0, at = centre - WINDOW / 2; i < WINDOW; i++, at++)
        window[i][lane] = at >= 0 && at < frames ? (float)samples[at * 2] / FULL_SCALE : 0;
}

static int sounding_frames(const int16_t *samples, int frames)
{
    while (frames > 0 && abs(samples[(frames - 1) * 2]) <= 1)
        frames--;
    return frames;
}

/* Row r of `hops` holds sample r of each hop, so a window of 16 hops is one load a sample. */
static void analyse(const int16_t *samples, int frames, struct levels *levels, int batch_count)
{
    enum {
        COLUMNS = MAX_TAKE_BATCHES * WIDTH + WINDOW / HOP_FRAMES + 1
    };
    static float hops[HOP_FRAMES][COLUMNS];
    static floats window[WINDOW];
    int end = sounding_frames(samples, frames);
    int batches = MIN(batch_count, (end + WINDOW / 2) / HOP_FRAMES / WIDTH + 1);

    for (int column = 0; column <= batches * WIDTH + WINDOW / HOP_FRAMES; column++)
        for (int row = 0, at = column * HOP_FRAMES - WINDOW / 2; row < HOP_FRAMES; row++, at++)
            hops[row][column] = at >= 0 && at < end ? (float)samples[at * 2] / FULL_SCALE : 0;
    for (int batch = 0; batch < batches; batch++) {
        for (int i = 0; i < WINDOW; i++)
            __builtin_memcpy(&window[i], &hops[i % HOP_FRAMES][batch * WIDTH + i / HOP_FRAMES],
                             sizeof(floats));
        spectrum_levels(window, &levels[batch]);
    }
    for (int batch = batches; batch < batch_count; batch++)
        for (int band = 0; band < BANDS; band++)
            levels[batch].db[band] = lanes_all(SILENCE_DB);
}

static int louder_channel(const struct take *take)
{
    long excess = 0;

    for (int i = 0; i < take->frames; i++)
        excess += abs(take->samples[i * 2 + 1]) - abs(take->samples[i * 2]);
    return excess > 0;
}

void reference_init(struct reference *reference, const struct take *take)
{
    reference->take = take;
    reference->channel = louder_channel(take);
    reference->batch_count = take->frames / HOP_FRAMES / WIDTH + 1;
    reference->floor_db = LOWEST_FLOOR_DB;
    reference->audible_frames = 0;
    analyse(take->samples + reference->channel, take->frames, reference->levels,
            reference->batch_count);

    for (int hop = 0; hop < reference->batch_count * WIDTH; hop++) {
        for (int band = 0; band < BANDS; band++) {
            float db = reference->levels[hop / WIDTH].db[band][hop % WIDTH];

            reference->floor_db = MAX(reference->floor_db, db - RANGE_DB);
            if (db > reference->floor_db)
                reference->audible_frames = hop * HOP_FRAMES;
        }
    }
}

floats levels_difference(const struct levels *theirs, const struct levels *ours, floats floor_db,
                         float gain_db)
{
    floats sum = {0};

    for (int band = 0; band < BANDS; band++)
        sum += lanes_abs(lanes_max(theirs->db[band], floor_db) -
                         lanes_max(ours->db[band] + gain_db, floor_db));
    return sum;
}

floats levels_audible_cells(const struct levels *levels, floats floor_db)
{
    ints count = {0};

    for (int band = 0; band < BANDS; band++)
        count -= levels->db[band] > floor_db;
    return TO_FLOATS(count);
}

float reference_distance(const struct reference *reference, const struct patch *patch,
                         const struct wave *rom_wave)
{
    static int16_t samples[MAX_TAKE_FRAMES * 2];
    struct levels ours[MAX_TAKE_BATCHES];
    floats floor_db = lanes_all(reference->floor_db);
    floats sum = {0};
    floats cells = {0};

    take_play(reference->take, patch, rom_wave, samples);
    analyse(samples + reference->channel, reference->take->frames, ours, reference->batch_count);
    for (int batch = 0; batch < reference->batch_count; batch++) {
        sum += levels_difference(&reference->levels[batch], &ours[batch], floor_db, 0);
        cells += levels_audible_cells(&reference->levels[batch], floor_db);
    }
    return lanes_sum(sum) / MAX(lanes_sum(cells), 1);
}
