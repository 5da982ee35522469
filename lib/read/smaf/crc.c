#include "read/smaf/crc.h"

uint16_t crc_of(const uint8_t *bytes, size_t size)
{
    uint16_t crc = 0xFFFF;
    for (size_t i = 0; i < size; i++) {
        /* A byte at a time: the shifts are the terms of x^16 + x^12 + x^5 + 1. */
        unsigned top = (unsigned)(crc >> 8) ^ bytes[i];
        top ^= top >> 4;
        crc = (uint16_t)((unsigned)crc << 8 ^ top << 12 ^ top << 5 ^ top);
    }
    return (uint16_t)~crc;
}
