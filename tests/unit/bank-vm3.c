#include <errno.h>
#include <string.h>

#include "base/buffer.h"
#include "base/limits.h"
#include "synth/builtin/builtin.h"
#include "tests/support/unit.h"

#define NAME "Sixteen letters."

static const struct patch_address user_program = {BANK_MELODIC, 3, 5, 0};
static const struct patch_address snare = {BANK_DRUMS, 0, 0, 38};

static void add_voice(struct buffer *file, struct patch_address address, unsigned type,
                      const uint8_t *body, unsigned size)
{
    buffer_u16(file, 0);
    buffer_u8(file, 21 + size);
    buffer_append(file, &address, sizeof(address));
    buffer_u8(file, type);
    buffer_append(file, NAME, strlen(NAME));
    buffer_append(file, body, size);
}

/* Two operators, the first at total level `tl`. */
static void add_fm_voice(struct buffer *file, struct patch_address address, uint8_t tl)
{
    const uint8_t body[31] = {[1] = 1, [6] = (uint8_t)(tl << 2)};

    add_voice(file, address, 0, body, sizeof(body));
}

static struct buffer fm_bank(struct patch_address address, uint8_t tl)
{
    struct buffer file = {0};
    size_t mark = buffer_begin_chunk(&file, "FMM3");

    add_fm_voice(&file, address, tl);
    buffer_end_chunk(&file, mark);
    return file;
}

/* An FM program, and a snare that plays wave 11. */
static struct buffer full_bank(unsigned stored_wave)
{
    const uint8_t pcm[16] = {0x1F, 0x40, [3] = WAVE_SIGNED_8, [14] = 2, [15] = 11};
    struct buffer file = {0};
    size_t mark = buffer_begin_chunk(&file, "FMM3");

    add_voice(&file, snare, 1, pcm, sizeof(pcm));
    add_fm_voice(&file, user_program, 9);
    buffer_end_chunk(&file, mark);
    mark = buffer_begin_chunk(&file, "WVM3");
    buffer_u8(&file, stored_wave);
    buffer_u16(&file, strlen(NAME) + 3);
    buffer_append(&file, NAME "\x01\xFF\x40", strlen(NAME) + 3);
    buffer_end_chunk(&file, mark);
    return file;
}

static void load(struct smaf_bank *bank, struct buffer file)
{
    assert_int_equal(smaf_bank_load(bank, file.data, file.size, NULL), 0);
    buffer_free(&file);
}

static struct smaf_bank *bank_of(struct buffer file)
{
    struct smaf_bank *bank;

    assert_int_equal(smaf_bank_new(&bank), 0);
    load(bank, file);
    return bank;
}

TEST(voices_and_waves_go_to_their_addresses_and_the_rest_stay)
{
    struct smaf_bank *bank = bank_of(full_bank(11));
    const struct patch *drum = bank_patch(bank, snare);
    const struct wave *wave = bank_wave(bank, &drum->pcm);

    assert_int_equal(bank_patch(bank, user_program)->operators[0].tl, 9);
    assert_int_equal(drum->pcm.rate_hz, 8000);
    assert_int_equal(wave->frames, 3);
    assert_memory_equal(wave->samples, ((int16_t[]){256, -256, 16384}), 6);
    assert_ptr_equal(bank_patch(bank, (struct patch_address){BANK_MELODIC, 0, 5, 0}),
                     &builtin_programs[5]);
    smaf_bank_free(bank);
}

TEST(the_first_bank_and_kit_stand_in_for_undefined_ones)
{
    struct smaf_bank *bank = bank_of(full_bank(11));

    load(bank, fm_bank((struct patch_address){BANK_MELODIC, 0, 7, 0}, 21));
    assert_int_equal(
        bank_patch(bank, (struct patch_address){BANK_MELODIC, 4, 7, 0})->operators[0].tl, 21);
    assert_ptr_equal(bank_patch(bank, (struct patch_address){BANK_DRUMS, 0, 2, 38}),
                     bank_loaded_patch(bank, snare));
    smaf_bank_free(bank);
}

TEST(a_later_file_lies_over_an_earlier_one)
{
    struct smaf_bank *bank = bank_of(full_bank(11));

    load(bank, fm_bank(user_program, 30));
    assert_int_equal(bank_patch(bank, user_program)->operators[0].tl, 30);
    assert_non_null(bank_loaded_patch(bank, snare));
    smaf_bank_free(bank);
}

TEST(a_voice_without_its_wave_leaves_the_built_in_one)
{
    struct smaf_bank *bank = bank_of(full_bank(12));

    assert_ptr_equal(bank_patch(bank, snare), bank_patch(NULL, snare));
    smaf_bank_free(bank);
}

TEST(a_file_cut_short_is_refused_and_changes_nothing)
{
    struct smaf_bank *bank = bank_of(fm_bank(user_program, 30));
    struct buffer file = full_bank(11);
    struct smaf_error error;

    assert_int_equal(smaf_bank_load(bank, file.data, file.size - 1, &error), -EBADMSG);
    assert_string_equal(error.message, "the WVM3 chunk at byte 103 is cut short");
    for (size_t size = 0; size < 103; size++)
        assert_int_equal(smaf_bank_load(bank, file.data, size, NULL), -EBADMSG);
    file.data[8 + 2]--;
    assert_int_equal(smaf_bank_load(bank, file.data, file.size, &error), -EBADMSG);
    assert_string_equal(error.message, "the voice at byte 8 is cut short");

    assert_int_equal(bank_patch(bank, user_program)->operators[0].tl, 30);
    assert_null(bank_loaded_patch(bank, snare));
    buffer_free(&file);
    smaf_bank_free(bank);
}

TEST(too_many_voices_are_refused)
{
    struct smaf_bank *bank = bank_of(full_bank(11));
    struct buffer file = {0};
    size_t mark = buffer_begin_chunk(&file, "FMM3");

    for (int i = 0; i <= LIMIT_BANK_VOICES; i++)
        add_fm_voice(&file, user_program, 0);
    buffer_end_chunk(&file, mark);
    assert_int_equal(smaf_bank_load(bank, file.data, file.size, NULL), -EFBIG);
    buffer_free(&file);
    smaf_bank_free(bank);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(voices_and_waves_go_to_their_addresses_and_the_rest_stay),
        cmocka_unit_test(the_first_bank_and_kit_stand_in_for_undefined_ones),
        cmocka_unit_test(a_later_file_lies_over_an_earlier_one),
        cmocka_unit_test(a_voice_without_its_wave_leaves_the_built_in_one),
        cmocka_unit_test(a_file_cut_short_is_refused_and_changes_nothing),
        cmocka_unit_test(too_many_voices_are_refused),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
