/* Voices, as exclusives and .vm3 banks hold them once unpacked. */
#pragma once

#include "base/reader.h"
#include "model/patch.h"

/* Each sets all of the patch but its address, and returns false if the body is too short. */
bool voice_read_fm(struct reader *body, struct patch *patch);
bool voice_read_pcm(struct reader *body, struct patch *patch);
bool voice_read_phrase_fm(struct reader *body, struct patch *patch);

/* The bits of a voice's type. */
#define VOICE_IS_PCM 1
#define VOICE_HAS_FILTER 2

/* The same for an FM or a PCM body by its type, with the filter's bytes before it if it has any. */
bool voice_read_typed(struct reader *body, unsigned type, struct patch *patch);

/* The same in the MA-7's layout, which has the filter after the body. */
bool voice_read_ma7(struct reader *body, unsigned type, struct patch *patch);

/* The same for a body that starts with its bank and program, from which the address is set. */
bool voice_read_ma1(struct reader *body, struct patch *patch);
bool voice_read_ma2(struct reader *body, struct patch *patch);

/* RR:4 DR:4, AR:4 SL:4 and TL:6 KSL:2, which every chip from the MA-2 on stores alike. */
void voice_read_rates_and_level(struct reader *body, struct patch_operator *op);
