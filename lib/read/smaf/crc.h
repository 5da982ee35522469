#pragma once

#include <stddef.h>
#include <stdint.h>

#define CRC_BYTES 2

/* The checksum that ends a SMAF file, taken over all that comes before it. */
uint16_t crc_of(const uint8_t *bytes, size_t size);
