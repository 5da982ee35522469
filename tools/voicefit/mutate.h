/* The moves of the search among FM voices, and what it prefers when two sound alike. */
#pragma once

#include "model/patch.h"

/* Makes one or a few changes. It may borrow operators from `donor`. */
void patch_mutate(struct patch *patch, const struct patch *donor);

/* Gives the voice a new algorithm and new timbre, under the envelopes that it has. */
void patch_scramble(struct patch *patch);

/* Turns all carriers down by `steps` of TL, or as near as they go. Returns the steps taken. */
int patch_attenuate(struct patch *patch, int steps);

/* In dB: small for each unusual setting, and huge for a voice that would never end. */
float patch_penalty(const struct patch *patch);
