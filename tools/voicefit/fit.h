/* The three searches. Each improves what it is given, and returns its distance in dB. */
#pragma once

#include "synth/builtin/rom/recipe.h"
#include "tools/voicefit/distance.h"

/* `others` are more voices to start from. A trial is one candidate. */
float fit_fm(struct patch *patch, const struct reference *references, int reference_count,
             const struct patch *others, int other_count, long trials);

float fit_pcm(struct patch *patch, const struct reference *reference, long trials);

float fit_wave(struct recipe *recipe, const struct reference *reference, long trials);

/* Gives a drum the PANPOT that balances its channels as the take does. */
void fit_pan(struct patch *patch, const struct take *take);
