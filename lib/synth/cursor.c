#include "synth/cursor.h"

#include <string.h>

#include "base/macros.h"

#define FRACTION_MASK ((1u << POSITION_BITS) - 1)
#define WINDOW_SAMPLES (PAGE_FRAMES + 1 + RESAMPLE_OVERREAD)

void cursor_advance(struct wave_cursor *cursor, uint64_t distance)
{
    uint64_t end = (uint64_t)cursor->length << POSITION_BITS;
    uint64_t loop = (uint64_t)cursor->loop_length << POSITION_BITS;

    cursor->position += distance;
    if (loop && cursor->position >= end)
        cursor->position = end - loop + (cursor->position - end) % loop;
}

/* Lays the next `count` samples out in a row, as they will be heard: looped, or held. */
static void unroll(const struct wave_cursor *cursor, int16_t *window, size_t count)
{
    size_t index = (size_t)MIN(cursor->position >> POSITION_BITS, cursor->length - 1);
    size_t stride = cursor->stride;
    size_t done = 0;

    do {
        size_t run = MIN(cursor->length - index, count - done);

        if (stride == 1)
            memcpy(&window[done], &cursor->samples[index], run * sizeof(*window));
        for (size_t i = 0; stride > 1 && i < run; i++)
            window[done + i] = cursor->samples[(index + i) * stride];
        done += run;
        index = cursor->length - cursor->loop_length;
    } while (done < count && cursor->loop_length);
    for (int16_t last = cursor->samples[(cursor->length - 1) * stride]; done < count; done++)
        window[done] = last;
}

/* At most one sample a frame. */
static void read_slowly(const struct wave_cursor *cursor, const struct kernel *kernel, int16_t *out,
                        const int16_t *amplitudes, uint32_t step, unsigned frames)
{
    uint64_t index = cursor->position >> POSITION_BITS;
    uint32_t fraction = (uint32_t)(cursor->position & FRACTION_MASK);
    size_t count = ((fraction + step * frames) >> POSITION_BITS) + 1 + RESAMPLE_OVERREAD;
    int16_t window[WINDOW_SAMPLES];
    const int16_t *samples = window;

    if (cursor->stride == 1 && index + count <= cursor->length)
        samples = &cursor->samples[index];
    else
        unroll(cursor, window, count);
    kernel->resample(out, samples, fraction, step, amplitudes, cells_for(frames));
}

void cursor_read(struct wave_cursor *cursor, const struct kernel *kernel, int16_t *out,
                 const int16_t *amplitudes, uint32_t step, unsigned frames)
{
    /* Only a stream above 48 kHz skips samples. It is rare enough to go frame by frame. */
    unsigned run = step <= PCM_STEP_MAX ? frames : 1;

    for (unsigned done = 0; done < frames; done += run) {
        read_slowly(cursor, kernel, &out[done], amplitudes ? &amplitudes[done] : NULL,
                    run > 1 ? step : 0, run);
        cursor_advance(cursor, (uint64_t)step * run);
    }
}
