/* Gives the rows of programs.def and drums.def their meaning. */
#include "synth/builtin/builtin.h"

/* A depth of -1 turns tremolo or vibrato off. */
#define OP(AR, DR, SR, RR, SL, TL, KSL, KSR, MULTI, DT, WS, FB, AM, VIB, XOF, SUS)                 \
    {                                                                                              \
        .ar = (AR), .dr = (DR), .sr = (SR), .rr = (RR), .sl = (SL), .tl = (TL), .ksl = (KSL),      \
        .ksr = (KSR), .multi = (MULTI), .dt = (DT), .ws = (WS), .fb = (FB), .eam = (AM) >= 0,      \
        .dam = (AM) * ((AM) >= 0), .evb = (VIB) >= 0, .dvb = (VIB) * ((VIB) >= 0), .xof = (XOF),   \
        .sus = (SUS),                                                                              \
    }

#define EFFECT(NUMBER, NAME, ALG, BO, LFO, KEY_0_CENTS, CENTS_PER_KEY, ...)                        \
    [NUMBER] = {.address = {.bank_msb = BANK_MELODIC, .program = (NUMBER)},                        \
                .alg = (ALG),                                                                      \
                .bo = (BO),                                                                        \
                .lfo = (LFO),                                                                      \
                .panpot = 15,                                                                      \
                .key_0_cents = (KEY_0_CENTS),                                                      \
                .cents_per_key = (CENTS_PER_KEY),                                                  \
                .operators = {__VA_ARGS__}},

#define PROGRAM(NUMBER, NAME, ALG, BO, LFO, ...)                                                   \
    EFFECT(NUMBER, NAME, ALG, BO, LFO, 0, 0, __VA_ARGS__)

#define DRUM(NOTE, PANPOT, LFO, ...)                                                               \
    [-BUILTIN_FIRST_DRUM + (NOTE)] = {.address = {.bank_msb = BANK_DRUMS, .note = (NOTE)},         \
                                      .pe = true,                                                  \
                                      .panpot = (PANPOT),                                          \
                                      .bo = 1,                                                     \
                                      .lfo = (LFO),                                                \
                                      __VA_ARGS__},

#define FM_DRUM(NOTE, NAME, PANPOT, LFO, ALG, KEY, ...)                                            \
    DRUM(NOTE, PANPOT, LFO, .alg = (ALG), .key = (KEY), .operators = {__VA_ARGS__})

#define PCM_DRUM(NOTE, NAME, PANPOT, LFO, WAVE, RATE_HZ, START, LOOP, END, ...)                    \
    DRUM(NOTE, PANPOT, LFO, .is_pcm = true, .operators = {__VA_ARGS__},                            \
         .pcm = {.rom = true,                                                                      \
                 .wave = (WAVE),                                                                   \
                 .rate_hz = (RATE_HZ),                                                             \
                 .start = (START),                                                                 \
                 .loop = (LOOP),                                                                   \
                 .end = (END)})

const struct patch builtin_programs[] = {
#include "synth/builtin/programs.def"
};

const struct patch builtin_drums[] = {
#include "synth/builtin/drums.def"
};
