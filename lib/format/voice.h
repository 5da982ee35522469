/* The voices of the MA-3 and later chips, as exclusives and .vm3 banks hold them once unpacked. */
#pragma once

#include "base/reader.h"
#include "synth/patch.h"

/* Each sets all of the patch but its address, and returns false if the body is too short. */
bool voice_read_fm(struct reader *body, struct patch *patch);
bool voice_read_pcm(struct reader *body, struct patch *patch);
