/* A whole MIDI message on its way to the live synthesiser. */
#pragma once

#include <stdint.h>

#define MIDI_KEYS 128

struct live_message {
    uint8_t *exclusive; /* from F0 to F7, in memory from malloc; or NULL, and `bytes` has it */
    uint32_t size;
    uint8_t bytes[3];
};

static inline struct live_message live_message_of(unsigned command, unsigned channel,
                                                  unsigned first, unsigned second)
{
    return (struct live_message){
        .size = 3, .bytes = {(uint8_t)(command | channel), (uint8_t)first, (uint8_t)second}};
}
