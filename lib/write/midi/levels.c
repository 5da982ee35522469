#include "write/midi/levels.h"

#include <math.h>

#include "base/macros.h"

uint8_t ma3_velocity(enum chip chip, uint8_t velocity)
{
    /* Later chips take velocity as 40 log, the MA-3 as 20 log. */
    if (chip_is_ma5_or_later(chip))
        return (uint8_t)MAX((velocity * velocity + 63) / 127, 1);
    return velocity;
}

uint8_t ma3_velocity_of_audio_track(const struct channel *channel)
{
    /* A PCM voice has 12 dB more gain, but loses the 3 dB that an unpanned track keeps. */
    float gain =
        level_of_wave_volume(channel->volume) * (channel->pans_streams ? 1 : (float)M_SQRT2);

    return (uint8_t)CLAMP(lroundf(gain * 127 / 4), 1, 127);
}

uint8_t ma3_modulation(enum chip chip, uint8_t wheel)
{
    /* The depth steps up at 0x11, 0x31 and 0x51 on the MA-2, at 0x20, 0x40 and 0x60 here. */
    return chip_is_handy_phone(chip) && wheel > 0 ? (uint8_t)MIN(wheel + 0x0F, 127) : wheel;
}
