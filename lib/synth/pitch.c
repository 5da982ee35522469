#include "synth/pitch.h"

#include <math.h>

#include <smaf/base.h>

#include "base/macros.h"
#include "model/event.h"
#include "synth/kernels/kernel.h"

#define CYCLE 0x1p20
#define FNUM_LIMIT 1024
#define BLOCK_MAX 7
#define DETUNE_STEP_HZ 0.0457
#define PCM_STEP_MIN 2050 /* 1.5 kHz */

static struct pitch pitch_of(unsigned long step, uint8_t block)
{
    for (; step >= FNUM_LIMIT && block < BLOCK_MAX; step >>= 1)
        block++;
    return (struct pitch){(uint16_t)(step < FNUM_LIMIT ? step : FNUM_LIMIT - 1), block};
}

static struct pitch pitch_of_key(double key)
{
    return pitch_of((unsigned long)lround(440 * exp2((key - 69) / 12.0) * CYCLE / SMAF_RATE), 0);
}

struct pitch pitch_of_patch(const struct patch *patch, int key)
{
    if (!patch->cents_per_key)
        return pitch_of_key(key > HIGHEST_KEY ? HIGHEST_KEY - 11 + (key - HIGHEST_KEY - 1) % 12
                                              : key);
    return pitch_of_key((patch->key_0_cents + key * patch->cents_per_key) / 100.0);
}

struct pitch pitch_of_registers(unsigned fnum, unsigned octave)
{
    return pitch_of(fnum * REGISTER_RATE_HZ / SMAF_RATE, (uint8_t)octave);
}

struct pitch pitch_of_word(unsigned word)
{
    return (struct pitch){word % FNUM_LIMIT, word / FNUM_LIMIT % (BLOCK_MAX + 1)};
}

struct pitch pitch_shift(struct pitch pitch, unsigned bo)
{
    return (struct pitch){pitch.fnum, (uint8_t)CLAMP(pitch.block + 1 - (int)bo, 0, BLOCK_MAX)};
}

unsigned pitch_bend_ratio(unsigned bend, unsigned range_semitones)
{
    /* Only the top seven bits count, and their highest value reaches the whole range. */
    unsigned coarse = bend >> 7;
    double octaves = (coarse == 127 ? 1 : coarse / 64.0 - 1) * range_semitones / 12;
    unsigned ratio = (unsigned)lround(2 * BEND_UNITY * exp2(octaves)) / 2;

    return ratio < 4 * BEND_UNITY ? ratio : 4 * BEND_UNITY - 1;
}

/* Detune goes by quarters of an octave, and is a whole number of hundredths of a hertz. */
static double detune_hz(struct pitch pitch, unsigned dt)
{
    static const uint8_t steps[4][32] = {
        {0},
        {0, 0, 0, 0, 1, 1, 1, 1, 1, 1, 1, 1, 2, 2, 2, 2,
         2, 3, 3, 3, 4, 4, 4, 5, 5, 6, 6, 7, 8, 8, 8, 8},
        {1, 1, 1, 1, 2, 2, 2, 2,  2,  3,  3,  3,  4,  4,  4,  5,
         5, 6, 6, 7, 8, 8, 9, 10, 11, 12, 13, 14, 16, 16, 16, 16},
        {2, 2, 2, 2,  2,  3,  3,  3,  4,  4,  4,  5,  5,  6,  6,  7,
         8, 8, 9, 10, 11, 12, 13, 14, 16, 17, 19, 20, 22, 22, 22, 22},
    };
    unsigned quarter = (unsigned)((pitch.fnum >= 448) + (pitch.fnum >= 512) + (pitch.fnum >= 576));
    double hz = round(steps[dt & 3][4u * pitch.block + quarter] * DETUNE_STEP_HZ * 100) / 100;

    return dt & 4 ? -hz : hz;
}

uint32_t pitch_fm_step(struct pitch pitch, unsigned bo, const struct patch_operator *op,
                       unsigned bend_ratio)
{
    static const uint8_t halves[16] = {1, 2, 4, 6, 8, 10, 12, 14, 16, 18, 20, 20, 24, 24, 30, 30};
    int64_t step = ((int64_t)pitch.fnum << (pitch.block + 13) >> bo) * bend_ratio / BEND_UNITY;

    if (op->dt & 3)
        step += (int64_t)(detune_hz(pitch, op->dt) * 0x1p32 / SMAF_RATE);
    return (uint32_t)(step * halves[op->multi & 15] / 2);
}

uint32_t pitch_round_pcm_step(uint32_t step)
{
    unsigned dropped = 0;

    while (step >> dropped >= 2048)
        dropped++;
    return step >> dropped << dropped;
}

/*
 * The MA-3 keeps a key's ratio in 256ths. The MA-5 keeps it whole, and is 0.3 cents sharp before
 * the step is rounded down; the beats in real files' chords show which way each step goes.
 */
#define MA5_PCM_SHARPNESS 1.00017

uint32_t pitch_pcm_step(enum chip chip, unsigned rate_hz, int key)
{
    double exact = exp2((key - 60) / 12.0);
    double ratio =
        chip_is_ma5_or_later(chip) ? exact * MA5_PCM_SHARPNESS : floor(256 * exact) / 256;
    double step = ratio * rate_hz * 65536 / SMAF_RATE;

    return pitch_round_pcm_step((uint32_t)fmax(fmin(step, PCM_STEP_MAX), PCM_STEP_MIN));
}

struct pitch pitch_of_pcm_step(uint32_t step)
{
    uint8_t block = 0;

    for (step /= 2; step >= 2 * FNUM_LIMIT; step >>= 1)
        block++;
    return (struct pitch){(uint16_t)(step % FNUM_LIMIT), block};
}

unsigned pitch_rate_offset(struct pitch pitch, bool ksr)
{
    unsigned half_octaves = 2u * pitch.block + (pitch.fnum >> 9);

    return ksr ? half_octaves : half_octaves / 4;
}

double pitch_attenuation_db(struct pitch pitch, unsigned ksl)
{
    static const double db_per_octave[4] = {0, 3, 1.5, 6};
    unsigned sixteenths = pitch.fnum >> 6;

    if (!ksl || !sixteenths)
        return 0;
    /* Octaves above the middle of block 1, rounded up to an eighth. */
    return db_per_octave[ksl & 3] * fmax(ceil(8 * log2(sixteenths)) / 8 + pitch.block - 4, 0);
}
