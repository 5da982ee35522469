#include "synth/level.h"

#include <math.h>

#define STEPS 32
#define PCM_BOOST_HALF_DB 24
#define PCM_BOOST 4
#define MUTE_HALF_DB 192

float level_of_db(double db)
{
    return (float)pow(10, db / 20);
}

/* Attenuations are added as whole half-decibels. `law` is 20 or 40. */
static int half_db(unsigned value, double law)
{
    return value ? (int)lround(-2 * law * log10(value / 127.0)) : MUTE_HALF_DB;
}

/* The registers have five bits: the top ones of the value that gives this attenuation. */
static unsigned step_of(int attenuation_half_db)
{
    if (attenuation_half_db <= 0)
        return STEPS - 1;
    return (unsigned)lround(127 * pow(10, attenuation_half_db / -80.0)) / 4;
}

static double step_db(unsigned step)
{
    return 40 * log10((4 * step + 3) / 127.0);
}

/* A voice's own level register is coarser than a channel's. */
static float voice_gain(unsigned step)
{
    return level_of_db(round(2 * step_db(step)) / 2);
}

float level_of_channel(unsigned volume, unsigned expression, unsigned master)
{
    unsigned step = step_of(half_db(volume, 40) + half_db(expression, 40) + half_db(master, 40));

    /* The lowest steps leave the curve: silence, and -48 dB. */
    if (step < 2)
        return (float)step / 256;
    return level_of_db(step_db(step));
}

float level_of_wave_volume(unsigned value)
{
    return voice_gain(step_of(half_db(value, 40)));
}

/* Steps 15 and 16 are both the centre. */
static double pan_gain(unsigned step)
{
    return sin(M_PI_2 * (step < STEPS / 2 ? step : step - 1) / (STEPS - 2));
}

struct stereo level_of_pan(unsigned value)
{
    unsigned step = value / 4;

    return (struct stereo){(float)pan_gain(STEPS - 1 - step), (float)pan_gain(step)};
}

static float panpot_gain(unsigned step)
{
    if (step == STEPS / 2 - 1 || step == STEPS / 2)
        return level_of_db(-3);
    return step ? level_of_db(round(40 * log10(sin(M_PI_2 * step / (STEPS - 1)))) / 2) : 0;
}

struct stereo level_of_panpot(unsigned panpot)
{
    return (struct stereo){panpot_gain(STEPS - 1 - panpot), panpot_gain(panpot)};
}

uint8_t level_first_master_volume(enum chip chip)
{
    if (chip == CHIP_MA1)
        return 76;
    return chip_is_handy_phone(chip) ? 127 : 45;
}

/* MA-7 files play PCM and streams at full velocity and volume, so a boost would clip them. */
static float later_note(enum chip chip, enum sound_kind kind, unsigned velocity, unsigned master)
{
    float boost = chip == CHIP_MA5 && kind != SOUND_FM ? PCM_BOOST : 1;
    int master_half_db = kind == SOUND_STREAM ? half_db(master, 40) : 0;

    return boost * voice_gain(step_of(half_db(velocity, 40) + master_half_db));
}

float level_of_note(enum chip chip, enum sound_kind kind, unsigned velocity, unsigned master)
{
    if (chip_is_ma5_or_later(chip))
        return later_note(chip, kind, velocity, master);
    return voice_gain(step_of(half_db(velocity, 20) + half_db(master, 40) -
                              (kind == SOUND_FM ? 0 : PCM_BOOST_HALF_DB)));
}
