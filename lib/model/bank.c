#include "model/bank.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "base/limits.h"
#include "base/text.h"
#include "model/wave.h"

int smaf_bank_new(struct smaf_bank **bank)
{
    *bank = calloc(1, sizeof(**bank));
    return *bank ? 0 : -ENOMEM;
}

void smaf_bank_free(struct smaf_bank *bank)
{
    if (!bank)
        return;
    for (unsigned i = 0; i < WAVE_NUMBERS; i++)
        free(bank->waves[i]);
    free(bank->patches);
    free(bank->names);
    remarks_free(&bank->warnings);
    free(bank);
}

static int compare(const struct patch *patch, struct patch_address address)
{
    return memcmp(&patch->address, &address, sizeof(address));
}

/* Where the address is, or else where it would go. */
static size_t place_of(const struct smaf_bank *bank, struct patch_address address)
{
    size_t low = 0;
    size_t high = bank->patch_count;

    while (low < high) {
        size_t middle = (low + high) / 2;

        if (compare(&bank->patches[middle], address) < 0)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

const struct patch *bank_loaded_patch(const struct smaf_bank *bank, struct patch_address address)
{
    if (!bank)
        return NULL;
    size_t place = place_of(bank, address);
    if (place == bank->patch_count || compare(&bank->patches[place], address) != 0)
        return NULL;
    return &bank->patches[place];
}

int bank_reserve(struct smaf_bank *bank, size_t count)
{
    struct patch *patches = array_reserve(bank->patches, &bank->patch_capacity,
                                          bank->patch_count + count, sizeof(*patches));

    if (!patches)
        return -ENOMEM;
    bank->patches = patches;
    struct patch_name *names =
        array_reserve(bank->names, &bank->name_capacity, bank->patch_count + count, sizeof(*names));
    if (!names)
        return -ENOMEM;
    bank->names = names;
    return 0;
}

/* As one safe line, with no spaces around it. */
static void set_name(struct patch_name *name, const char *text)
{
    text_copy_safe(name->text, sizeof(name->text), text + strspn(text, " \t\r\n"));
    for (size_t length = strlen(name->text); length > 0 && name->text[length - 1] == ' ';)
        name->text[--length] = '\0';
}

int bank_add(struct smaf_bank *bank, const struct patch *patch, const char *name,
             struct smaf_error *error)
{
    size_t place = place_of(bank, patch->address), later = bank->patch_count - place;

    if (!bank_loaded_patch(bank, patch->address)) {
        if (bank_reserve(bank, 1) < 0)
            return error_out_of_memory(error);
        memmove(&bank->patches[place + 1], &bank->patches[place], later * sizeof(*bank->patches));
        memmove(&bank->names[place + 1], &bank->names[place], later * sizeof(*bank->names));
        bank->patch_count++;
    }
    bank->patches[place] = *patch;
    set_name(&bank->names[place], name);
    return 0;
}

int bank_add_wave(struct smaf_bank *bank, unsigned number, unsigned format, const uint8_t *stored,
                  size_t size, struct smaf_error *error)
{
    if (format != WAVE_OFFSET_8 && format != WAVE_SIGNED_8)
        format = WAVE_ADPCM;
    void *memory = calloc(1, wave_memory_size(format, size));
    if (!memory)
        return error_out_of_memory(error);
    free(bank->waves[number]);
    bank->waves[number] = wave_decode(memory, format, 1, size ? stored : (const uint8_t *)"", size);
    return 0;
}

void bank_warn(struct smaf_bank *bank, const char *format, ...)
{
    struct smaf_error warning;
    va_list arguments;

    if (smaf_bank_warning(bank, LIMIT_WARNINGS - 1))
        return;
    va_start(arguments, format);
    error_set_list(&warning, 0, format, arguments);
    va_end(arguments);
    remarks_add(&bank->warnings, "%s", warning.message);
}

const char *smaf_bank_warning(const struct smaf_bank *bank, size_t index)
{
    return bank ? remarks_get(&bank->warnings, index) : NULL;
}

int bank_too_large(struct smaf_error *error)
{
    return error_set(error, -EFBIG, "the bank has more than %d voices", LIMIT_BANK_VOICES);
}
