#include "model/patch.h"

#define FM_HEAD_SIZE 3
#define FM_OPERATOR_SIZE 7
#define PCM_BODY_SIZE 16

size_t patch_chip_size(const struct patch *patch)
{
    return patch->is_pcm ? PCM_BODY_SIZE
                         : FM_HEAD_SIZE + FM_OPERATOR_SIZE * patch_operator_count(patch);
}

bool wave_is_sent_as_stored(const struct wave *wave)
{
    return wave->stored && wave->format <= WAVE_SIGNED_8;
}

uint8_t wave_exclusive_format(const struct wave *wave)
{
    return wave_is_sent_as_stored(wave) ? wave->format : WAVE_SIGNED_8;
}

size_t wave_chip_size(const struct wave *wave)
{
    return wave_is_sent_as_stored(wave) ? wave->stored_size : wave->frames;
}
