/* The built-in voices and drum waves. All of it is constant data. */
#pragma once

#include "synth/bank.h"

#define BUILTIN_PROGRAMS 128
#define BUILTIN_FIRST_DRUM 24
#define BUILTIN_LAST_DRUM 84

extern const struct patch builtin_programs[BUILTIN_PROGRAMS];
extern const struct patch builtin_drums[BUILTIN_LAST_DRUM - BUILTIN_FIRST_DRUM + 1];

extern const char *const builtin_program_names[BUILTIN_PROGRAMS];
extern const char *const builtin_drum_names[BUILTIN_LAST_DRUM - BUILTIN_FIRST_DRUM + 1];

/* BANK_ROM_WAVES of them, written at build time by rom/generate.c. */
extern const struct wave builtin_waves[];
