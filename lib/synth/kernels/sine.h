/*
 * Half a cycle of a sine, in 16-bit arithmetic. With u from -1 to 1 and z = -u * u, it is
 *
 *   1 + z + z * (SINE_1 + z * (SINE_2 + z * SINE_3))
 *
 * which is within one step of the chip's table. fit-sine.py beside this file gives the numbers.
 */
#pragma once

#define SINE_1 7655
#define SINE_2 8286
#define SINE_3 632

/* The clipped sine is sqrt(2) times as high before it is clipped. This is the part above 1. */
#define CLIPPED_EXCESS 13573
