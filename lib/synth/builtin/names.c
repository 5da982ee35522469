/* The names in the rows of programs.def and drums.def. */
#include "synth/builtin/builtin.h"

#define PROGRAM(NUMBER, NAME, ...) [NUMBER] = NAME,
#define EFFECT PROGRAM
#define FM_DRUM(NOTE, NAME, ...) [-BUILTIN_FIRST_DRUM + (NOTE)] = NAME,
#define PCM_DRUM FM_DRUM

const char *const builtin_program_names[] = {
#include "synth/builtin/programs.def"
};

const char *const builtin_drum_names[] = {
#include "synth/builtin/drums.def"
};
