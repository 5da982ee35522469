/* Tells a bank's format, reads it, and lays it over what was loaded before. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include <smaf/document.h>

#include "base/error.h"
#include "base/limits.h"
#include "read/banks/formats.h"

static int read_any(struct smaf_bank *bank, struct reader file, struct smaf_error *error)
{
    static const struct {
        const char *magic;
        bank_reader *read;
    } formats[] = {
        {"FMM3", vm3_read},
        {"VOM5", vm5_read},
        {"FM  ", vma_read},
        {"\xF0", exclusives_read_bank},
    };
    const char *name;

    if (reader_left(&file) == 0)
        return error_set(error, -EBADMSG, "the file is empty");
    if (reader_left(&file) > LIMIT_FILE_BYTES)
        return error_too_large(error, LIMIT_FILE_BYTES);
    for (size_t i = 0; i < ARRAY_SIZE(formats); i++) {
        struct reader head = file;
        if (reader_match(&head, formats[i].magic, strlen(formats[i].magic)))
            return formats[i].read(bank, file, error);
    }
    switch (smaf_probe(file.at, reader_left(&file), &name)) {
    case SMAF_FORMAT_SMAF:
    case SMAF_FORMAT_MIDI:
        return document_read_bank(bank, file, error);
    case SMAF_FORMAT_UNKNOWN:
        return text_read_bank(bank, file, error);
    default:
        return error_set(error, -EBADMSG, "not a voice bank: it is %s", name);
    }
}

/* Without its wave a patch would be silent, so the one beneath it stays. */
static void lay_patch(struct smaf_bank *bank, struct patch patch, const char *name)
{
    struct patch_pcm *pcm = &patch.pcm;
    bool has_wave = pcm->rom ? pcm->wave < BANK_ROM_WAVES : bank->waves[pcm->wave] != NULL;

    if (patch.is_pcm && !has_wave && !patch_is_noise(&patch)) {
        bank_warn(bank, "[%s] is left out: there is no %swave %u",
                  patch_address_words(patch.address).text, pcm->rom ? "built-in " : "", pcm->wave);
        return;
    }
    /* The text form leaves out these two, which follow from the rest. */
    if (patch.is_pcm)
        pcm->format = has_wave && !pcm->rom ? bank->waves[pcm->wave]->format : WAVE_ADPCM;
    patch.filter.on &= patch.filter.pcm_source == patch.is_pcm;
    patch.filter.pcm_source = patch.has_filter && patch.is_pcm;
    bank_add(bank, &patch, name, NULL);
}

/* Moves the contents of `from` into `bank`, or changes nothing. */
static int lay_over(struct smaf_bank *bank, struct smaf_bank *from, struct smaf_error *error)
{
    if (bank_reserve(bank, from->patch_count + 1) < 0)
        return error_out_of_memory(error);
    remarks_free(&bank->warnings);
    bank->warnings = from->warnings;
    from->warnings = (struct remarks){0};
    for (unsigned i = 0; i < WAVE_NUMBERS; i++) {
        if (from->waves[i]) {
            free(bank->waves[i]);
            bank->waves[i] = from->waves[i];
            from->waves[i] = NULL;
        }
    }
    for (size_t i = 0; i < from->patch_count; i++)
        lay_patch(bank, from->patches[i], from->names[i].text);
    return 0;
}

int smaf_bank_load(struct smaf_bank *bank, const void *data, size_t size, struct smaf_error *error)
{
    struct smaf_bank *loaded;

    if (smaf_bank_new(&loaded) < 0)
        return error_out_of_memory(error);
    int result = read_any(loaded, reader_of(data, size), error);
    if (result == 0 && loaded->patch_count > LIMIT_BANK_VOICES)
        result = bank_too_large(error);
    if (result == 0)
        result = lay_over(bank, loaded, error);
    smaf_bank_free(loaded);
    return result;
}
