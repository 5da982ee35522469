#include "synth/level.h"

#include <math.h>

#define STEPS 32
#define PCM_BOOST_HALF_DB 24
#define PCM_BOOST 4
#define MUTE_HALF_DB 192
#define FULL_VALUE 127
/* What each chip plays at until a file says otherwise, as measured. */
#define MA1_MASTER_VOLUME 76
#define MA3_MASTER_VOLUME 45
#define MA7_HEADROOM_HALF_DB 18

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

/* The power follows the value. Measured at 40 and 127. */
float level_of_send(unsigned value)
{
    return sqrtf((float)value / FULL_VALUE);
}

uint8_t level_first_master_volume(enum chip chip)
{
    if (chip == CHIP_MA1)
        return MA1_MASTER_VOLUME;
    return chip == CHIP_MA3 || chip == CHIP_MA5 ? MA3_MASTER_VOLUME : FULL_VALUE;
}

uint8_t level_first_headroom(enum chip chip)
{
    return chip == CHIP_MA7 ? MA7_HEADROOM_HALF_DB : 0;
}

uint8_t level_with_headroom(unsigned master, unsigned headroom_half_db)
{
    return (uint8_t)lround(master * pow(10, headroom_half_db / -80.0));
}

static float later_note(enum chip chip, enum sound_kind kind, unsigned velocity, unsigned master)
{
    float boost = kind != SOUND_FM ? PCM_BOOST : 1;
    unsigned step =
        step_of(half_db(velocity, 40) + (kind == SOUND_STREAM ? half_db(master, 40) : 0));

    /* The MA-7's register for a note is as fine as a channel's. */
    return boost * (chip == CHIP_MA7 ? level_of_db(step_db(step)) : voice_gain(step));
}

float level_of_note(enum chip chip, enum sound_kind kind, unsigned velocity, unsigned master)
{
    if (chip_is_ma5_or_later(chip))
        return later_note(chip, kind, velocity, master);
    return voice_gain(step_of(half_db(velocity, 20) + half_db(master, 40) -
                              (kind == SOUND_FM ? 0 : PCM_BOOST_HALF_DB)));
}
