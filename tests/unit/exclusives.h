/* Exclusives for the tests of live MIDI, as string literals. */
#pragma once

/* An MA-3 patch whose second operator alone sounds: a sine that starts and stops at once. */
#define SINE_AS_PROGRAM_0                                                                          \
    "\xF0\x43\x79\x06\x7F\x01\x7C\x00\x00\x00\x00"                                                 \
    "\x05\x00\x79\x00\x00\x70\x00\x7C\x06\x00\x10\x00\x00\x70\x70\x00\x00\x00\x10\x00\xF7"

#define GM_ON "\xF0\x7E\x7F\x09\x01\xF7"
