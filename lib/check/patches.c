/* The rules for the patches that a file defines. */
#include <stdlib.h>

#include "check/check.h"

#define USER_BANKS 10      /* melodic banks, and drum kits */
#define AUDIBLE_LEVEL 1000 /* of a held sample, in 16 bits */

/* A patch whose loop is empty holds its last sample until its envelope has fallen. */
static bool holds_a_level(const struct patch *patch, const struct wave *wave)
{
    const struct patch_operator *op = &patch->operators[0];
    bool never_falls = op->xof ? op->sr <= 1 || (op->dr == 0 && op->sl != 0) : op->rr <= 1;
    uint32_t last = wave->frames - 1, end = patch->pcm.end;
    uint32_t neighbour = wave->format == WAVE_ADPCM ? MAX(end, 1) - 1 : end + 1;
    int level = (wave->samples[MIN(end, last)] + wave->samples[MIN(neighbour, last)]) / 2;

    return patch->pcm.loop == end && never_falls && abs(level) >= AUDIBLE_LEVEL;
}

static void check_pcm(struct smaf_check *check, const struct patch *patch, const struct wave *wave)
{
    const struct patch_pcm *pcm = &patch->pcm;
    struct address_words name = patch_address_words(patch->address);

    if (pcm->loop > pcm->end)
        remarks_add(
            &check->faults,
            "PCM voice: %s has its loop point, %u, after its end point, %u" BY_GUIDELINE("5.7"),
            name.text, pcm->loop, pcm->end);
    if (!wave || wave->frames == 0)
        return;
    if (pcm->end == 0 && wave->format == WAVE_ADPCM)
        remarks_add(
            &check->faults,
            "PCM voice: %s has its end point at 0, which ADPCM does not allow" BY_GUIDELINE("5.7"),
            name.text);
    if (pcm->end > wave->frames)
        remarks_add(
            &check->faults,
            "PCM voice: %s has its end point at %u, and its wave has %u samples" BY_GUIDELINE(
                "5.7"),
            name.text, pcm->end, wave->frames);
    else if (holds_a_level(patch, wave))
        remarks_add(
            &check->faults,
            "PCM voice: %s ends on a loud sample, which its envelope then holds" BY_GUIDELINE(
                "5.7"),
            name.text);
}

static bool can_be_selected(struct patch_address address)
{
    if (address.bank_msb == BANK_DRUMS)
        return address.bank_lsb == 0 && address.program < USER_BANKS;
    return address.bank_msb == BANK_MELODIC && address.bank_lsb < USER_BANKS;
}

void check_patches(struct smaf_check *check, const struct smaf_document *document)
{
    const struct wave *waves[WAVE_NUMBERS] = {0};
    const struct patch *misplaced = NULL;

    for (size_t i = 0; i < document->setup_count; i++)
        if (document->events[i].type == EVENT_WAVE)
            waves[document->events[i].number] = document->events[i].wave;
    for (size_t i = 0; i < document->setup_count; i++) {
        if (document->events[i].type != EVENT_PATCH)
            continue;
        const struct patch *patch = document->events[i].patch;
        if (document->chip == CHIP_MA3 && patch->is_pcm)
            check_pcm(check, patch, patch->pcm.rom ? NULL : waves[patch->pcm.wave]);
        if (document->chip == CHIP_MA3 && !can_be_selected(patch->address))
            misplaced = patch;
    }
    if (misplaced)
        remarks_add(&check->advice, "%s is outside banks and kits 0 to 9" BY_GUIDELINE("3.4.1"),
                    patch_address_words(misplaced->address).text);
}
