#include "model/patch.h"

#include <stdio.h>

#define FM_HEAD_SIZE 3
#define FM_OPERATOR_SIZE 7
#define PCM_BODY_SIZE 16

struct address_words patch_address_words(struct patch_address address)
{
    struct address_words words;
    bool is_drum = address.bank_msb == BANK_DRUMS;
    char kit[sizeof(", kit 255")] = "", bank[sizeof(", bank 255")] = "";

    if (is_drum && address.program)
        snprintf(kit, sizeof(kit), ", kit %u", address.program);
    if (address.bank_lsb)
        snprintf(bank, sizeof(bank), ", bank %u", address.bank_lsb);
    snprintf(words.text, sizeof(words.text), "%s %u%s%s", is_drum ? "drum" : "program",
             is_drum ? address.note : address.program, kit, bank);
    return words;
}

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

/* Where the filter's settings are among its bytes. A word is two bytes of seven bits. */
enum filter_byte {
    BYTE_FLAGS = 0,
    BYTE_RESONANCE = 1,
    BYTE_CUTOFF_WORDS = 2,
    BYTE_RATES = 12,
    BYTE_LFO = 16, /* -:1 depth:3 random:1 speed:3 */
    BYTE_PITCH_WORDS = 17,
    BYTE_LFO_RESTART = 25,
    BYTE_KEY_FOLLOW = 26,
};

#define FLAG_ON 0x10
#define FLAG_PCM_SOURCE 0x08
#define FLAG_NOISE 0x02
#define FLAG_LFO_RANDOM 0x08
#define FLAG_LFO_RESTART 0x40
#define IDLE_PITCH 0x0ECA /* middle C, which real files give an operator that follows the key */

static uint16_t get_word(const uint8_t *words, size_t index)
{
    return (uint16_t)((words[2 * index] & 0x7F) << 7 | (words[2 * index + 1] & 0x7F));
}

static void put_word(uint8_t *words, size_t index, unsigned word)
{
    words[2 * index] = word >> 7 & 0x7F;
    words[2 * index + 1] = word & 0x7F;
}

void patch_filter_decode(struct patch_filter *filter, const uint8_t bytes[PATCH_FILTER_BYTES])
{
    *filter = (struct patch_filter){
        .on = bytes[BYTE_FLAGS] & FLAG_ON,
        .pcm_source = bytes[BYTE_FLAGS] & FLAG_PCM_SOURCE,
        .noise = bytes[BYTE_FLAGS] & FLAG_NOISE,
        .resonance = bytes[BYTE_RESONANCE] & FILTER_RESONANCE_MAX,
        .lfo_depth = bytes[BYTE_LFO] >> 4 & 7,
        .lfo_speed = bytes[BYTE_LFO] & 7,
        .lfo_random = bytes[BYTE_LFO] & FLAG_LFO_RANDOM,
        .lfo_restart = bytes[BYTE_LFO_RESTART] & FLAG_LFO_RESTART,
        .key_follow = bytes[BYTE_KEY_FOLLOW] & 1,
    };
    for (size_t i = 0; i <= FILTER_STAGES; i++)
        filter->cutoffs[i] = get_word(&bytes[BYTE_CUTOFF_WORDS], i) & 0x1FFF;
    for (size_t i = 0; i < FILTER_STAGES; i++)
        filter->rates[i] = bytes[BYTE_RATES + i] & 31;
    for (size_t i = 0; i < PATCH_OPERATORS; i++) {
        uint16_t word = get_word(&bytes[BYTE_PITCH_WORDS], i);

        filter->fixed_pitches[i] = word & FIXED_PITCH_ON ? word : 0;
    }
}

void patch_filter_encode(const struct patch_filter *filter, uint8_t bytes[PATCH_FILTER_BYTES])
{
    bytes[BYTE_FLAGS] = (uint8_t)(filter->on * FLAG_ON | filter->pcm_source * FLAG_PCM_SOURCE |
                                  filter->noise * FLAG_NOISE);
    bytes[BYTE_RESONANCE] = filter->resonance;
    bytes[BYTE_LFO] = (uint8_t)(filter->lfo_depth << 4 | filter->lfo_random * FLAG_LFO_RANDOM |
                                filter->lfo_speed);
    bytes[BYTE_LFO_RESTART] = filter->lfo_restart ? FLAG_LFO_RESTART : 0;
    bytes[BYTE_KEY_FOLLOW] = filter->key_follow;
    for (size_t i = 0; i <= FILTER_STAGES; i++)
        put_word(&bytes[BYTE_CUTOFF_WORDS], i, filter->cutoffs[i]);
    for (size_t i = 0; i < FILTER_STAGES; i++)
        bytes[BYTE_RATES + i] = filter->rates[i];
    for (size_t i = 0; i < PATCH_OPERATORS; i++)
        put_word(&bytes[BYTE_PITCH_WORDS], i,
                 filter->fixed_pitches[i] ? filter->fixed_pitches[i] : IDLE_PITCH);
}
