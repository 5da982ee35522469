/*
 * A voice bank in any form, a note on each of its first voices, and the bank in every form that we
 * write. Also a synthesiser's saved state, which holds voices too.
 */
#include <stdlib.h>
#include <string.h>

#include <smaf/synth.h>
#include <smaf/writer.h>

#include "base/macros.h"
#include "base/reader.h"
#include "model/parameters.h"
#include "synth/bank.h"
#include "synth/synth.h"
#include "tests/fuzz/fuzz.h"

#define PLAYED_VOICES 8
#define NOTE_FRAMES 128

static void play_voice(struct synth *synth, struct patch_address address)
{
    const struct event events[] = {
        {.type = EVENT_CONTROL, .number = CONTROL_BANK_MSB, .value = address.bank_msb},
        {.type = EVENT_CONTROL, .number = CONTROL_BANK_LSB, .value = address.bank_lsb & 0x7F},
        {.type = EVENT_PROGRAM, .number = address.program & 0x7F},
        {.type = EVENT_NOTE_ON, .number = address.note ? address.note & 0x7F : 96, .value = 100},
    };
    int32_t samples[NOTE_FRAMES * 2];
    for (size_t i = 0; i < ARRAY_SIZE(events); i++)
        synth_send(synth, &events[i]);
    synth_render(synth, samples, NOTE_FRAMES);
}

static void play_voices(const struct smaf_bank *bank)
{
    struct synth *synth =
        synth_new(&(struct synth_config){.chip = CHIP_MA3, .fm_voices = 16, .bank = bank});
    for (size_t i = 0; synth && i < MIN(bank->patch_count, PLAYED_VOICES); i++)
        play_voice(synth, bank->patches[i].address);
    synth_free(synth);
}

static struct smaf_bank *load(const void *data, size_t size)
{
    struct smaf_bank *bank;
    struct smaf_error error;
    if (smaf_bank_new(&bank) < 0)
        return NULL;
    if (smaf_bank_load(bank, data, size, &error) < 0) {
        fuzz_check_line(error.message);
        smaf_bank_free(bank);
        return NULL;
    }
    for (size_t i = 0; smaf_bank_warning(bank, i); i++)
        fuzz_check_line(smaf_bank_warning(bank, i));
    return bank;
}

static bool patch_is_same(const struct patch *a, const struct patch *b)
{
    const struct smaf_parameter *parameter;
    bool is_same = memcmp(&a->address, &b->address, sizeof(a->address)) == 0 &&
                   a->is_pcm == b->is_pcm && a->has_filter == b->has_filter;

    for (size_t i = 0; (parameter = smaf_parameter_at(i)); i++)
        for (unsigned op = 0; op < parameter_count(parameter, a); op++)
            is_same &= parameter_get(parameter, a, op) == parameter_get(parameter, b, op);
    return is_same;
}

static bool has_same_patches(const struct smaf_bank *first, const struct smaf_bank *second)
{
    bool is_same = first->patch_count == second->patch_count;
    for (size_t i = 0; is_same && i < first->patch_count; i++)
        is_same = patch_is_same(&first->patches[i], &second->patches[i]);
    return is_same;
}

/* What is written must read again, and from text to the very same patches. */
static void write_again(const struct smaf_bank *bank, enum smaf_bank_format format)
{
    struct smaf_writer *writer;
    if (smaf_writer_new(&writer) == 0 && smaf_writer_export_bank(writer, bank, format, NULL) == 0 &&
        format != SMAF_BANK_FORMAT_MIDNAM) {
        size_t size;
        const void *data = smaf_writer_data(writer, &size);
        struct smaf_bank *again = load(data, size);
        if (!again || (format == SMAF_BANK_FORMAT_TEXT && !has_same_patches(bank, again)))
            abort();
        smaf_bank_free(again);
    }
    smaf_writer_free(writer);
}

static void restore_state(const uint8_t *data, size_t size)
{
    struct smaf_synth *synth;
    struct smaf_error error;
    float samples[NOTE_FRAMES * 2];

    if (smaf_synth_new(&synth, 48000) < 0)
        return;
    if (smaf_synth_restore(synth, data, size, &error) < 0)
        fuzz_check_line(error.message);
    smaf_synth_send(synth, 0, (const uint8_t[]){0x90, 60, 100}, 3, NULL);
    smaf_synth_render(synth, samples, NOTE_FRAMES);

    size_t saved_size = smaf_synth_save(synth, NULL, 0);
    void *saved = malloc(saved_size);
    assert(saved);
    smaf_synth_save(synth, saved, saved_size);
    if (smaf_synth_restore(synth, saved, saved_size, NULL) < 0)
        abort();
    free(saved);
    smaf_synth_free(synth);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct reader head = reader_of(data, size);
    if (reader_match(&head, "SMAFSYNT", 8)) {
        restore_state(data, size);
        return 0;
    }
    struct smaf_bank *bank = load(data, size);
    if (!bank)
        return 0;
    play_voices(bank);
    write_again(bank, SMAF_BANK_FORMAT_TEXT);
    write_again(bank, (enum smaf_bank_format)(SMAF_BANK_FORMAT_VM3 + size % 3));
    smaf_bank_free(bank);
    return 0;
}
