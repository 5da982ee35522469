/* The moves of the search among FM patches, and what it prefers when two sound alike. */
#pragma once

#include "model/patch.h"

/* Changes that are too large for annealing to make step by step. */
enum leap {
    LEAP_TIMBRE,    /* a new algorithm and new timbre, under the envelopes that it has */
    LEAP_PAIR,      /* new timbre for two of the operators */
    LEAP_MODULATOR, /* or for the modulators alone */
    LEAP_ALGORITHM, /* the same operators, connected otherwise */
    LEAP_BORROW,    /* another patch, or half of it */
    LEAPS
};

/* Makes one or a few changes. It may borrow operators from `donor`. */
void patch_mutate(struct patch *patch, const struct patch *donor);

void patch_leap(struct patch *patch, enum leap kind, const struct patch *donor);

/* Clears the settings that have no effect. The two functions above end with this. */
void patch_tidy(struct patch *patch);

/* For tidy patches. */
bool patch_sounds_same(const struct patch *a, const struct patch *b);

/* Turns all carriers down by `steps` of TL, or as near as they go. Returns the steps taken. */
int patch_attenuate(struct patch *patch, int steps);

/* In dB: small for each unusual setting, and huge for a patch that would never end. */
float patch_penalty(const struct patch *patch);
