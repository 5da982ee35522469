/* Exclusives for the tests of live MIDI, as string literals. */
#pragma once

/* An MA-3 patch whose second operator alone sounds: a sine that starts and stops at once. */
#define SINE_AS_PROGRAM_0                                                                          \
    "\xF0\x43\x79\x06\x7F\x01\x7C\x00\x00\x00\x00"                                                 \
    "\x05\x00\x79\x00\x00\x70\x00\x7C\x06\x00\x10\x00\x00\x70\x70\x00\x00\x00\x10\x00\xF7"

/* One cycle in eight samples, and a PCM patch that loops over it. */
#define SAW_WAVE_0 "\xF0\x43\x79\x06\x7F\x03\x00\x03\x07\x00\x1E\x3C\x5A\x20\x3E\x5C\x40\x7A\xF7"
#define WAVE_0_AS_PROGRAM_1                                                                        \
    "\xF0\x43\x79\x06\x7F\x01\x7C\x00\x01\x00\x01"                                                 \
    "\x03\x1F\x40\x78\x03\x00\x70\x70\x00\x00\x00\x00\x00\x00\x00\x00\x00\x08\x00\xF7"

#define GM_ON "\xF0\x7E\x7F\x09\x01\xF7"
