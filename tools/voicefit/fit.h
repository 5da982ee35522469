/* The three searches. Each improves what it is given, and returns its distance in dB. */
#pragma once

#include "synth/builtin/rom/recipe.h"
#include "tools/voicefit/take.h"

/* `others` are more patches to start from. A trial is one candidate. */
float fit_fm(struct patch *patch, struct takes *takes, const struct patch *others, int other_count,
             long trials);

float fit_pcm(struct patch *patch, const struct takes *takes, long trials);

float fit_wave(struct recipe *recipe, const struct takes *takes, long trials);

/* Gives a drum the PANPOT that balances its channels as the take does. */
void fit_pan(struct patch *patch, const struct take *take);
