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

/* Copies samples from `index` up to the end of the wave, and at most `count`. Returns how many. */
static size_t copy_run(const struct wave_cursor *cursor, size_t index, int16_t *to, size_t count)
{
    count = MIN(cursor->length - index, count);
    if (cursor->stride == 1)
        memcpy(to, &cursor->samples[index], count * sizeof(*to));
    for (size_t i = 0; cursor->stride > 1 && i < count; i++)
        to[i] = cursor->samples[(index + i) * cursor->stride];
    return count;
}

/* Lays the next `count` samples out in a row, as they will be heard: looped, or held. */
static void unroll(const struct wave_cursor *cursor, int16_t *window, size_t count)
{
    size_t index = (size_t)MIN(cursor->position >> POSITION_BITS, cursor->length - 1);
    size_t first = copy_run(cursor, index, window, count);
    int16_t *loops = &window[first];

    count -= first;
    /* Each copy doubles the loops that are laid out, since a loop may be only a few samples. */
    for (size_t done = copy_run(cursor, cursor->length - MAX(cursor->loop_length, 1), loops, count);
         done < count; done *= 2)
        memcpy(&loops[done], loops, MIN(done, count - done) * sizeof(*loops));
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
