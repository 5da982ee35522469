#include "model/event.h"

#include <string.h>

unsigned stream_number_of_key(unsigned key)
{
    if (key <= 12)
        return key + 1;
    return key >= 92 && key <= 110 ? key - 92 + 14 : 0;
}

bool controller_is_known(unsigned number)
{
    static const uint8_t known[] = {
        CONTROL_BANK_MSB, CONTROL_MODULATION, CONTROL_DATA_MSB, CONTROL_VOLUME,
        CONTROL_PAN,      CONTROL_EXPRESSION, CONTROL_BANK_LSB, CONTROL_DATA_LSB,
        CONTROL_DAMPER,   CONTROL_NRPN_LSB,   CONTROL_NRPN_MSB, CONTROL_RPN_LSB,
        CONTROL_RPN_MSB,  CONTROL_SOUND_OFF,  CONTROL_RESET,    CONTROL_NOTES_OFF,
        CONTROL_MONO,     CONTROL_POLY,
    };

    return memchr(known, (int)number, sizeof(known)) != NULL;
}
