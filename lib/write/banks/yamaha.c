/* A bank as a .vm3 file, or as the exclusives that send it to an MA-3. */
#include <errno.h>
#include <string.h>

#include "base/error.h"
#include "base/text.h"
#include "read/banks/formats.h"
#include "write/banks/banks.h"
#include "write/bytes.h"
#include "write/message.h"

#define ADDRESS_AND_TYPE_BYTES 5
#define LONGEST_WAVE_BYTES (UINT16_MAX - BANK_FILE_NAME_BYTES)

static void remark_on_losses(const struct smaf_bank *bank, size_t name_bytes,
                             struct remarks *remarks)
{
    size_t filters = 0, scales = 0, long_names = 0;
    const struct patch *patch;
    const char *name;

    for (size_t i = 0; (patch = bank_list(bank, i, &name)); i++) {
        filters += patch->has_filter;
        scales += patch->cents_per_key != 0;
        long_names += strlen(name) > name_bytes;
    }
    remarks_dropped(remarks, filters, "filter", "the MA-3 has no filter, noise or fixed pitch");
    remarks_dropped(remarks, scales, "key step", "these sound effects follow the keyboard in full");
    if (name_bytes == 0)
        remarks_dropped(remarks, long_names, "name", "exclusives have no room for one");
    else if (long_names > 0)
        remarks_add(remarks, "names cut to %zu bytes: %zu", name_bytes, long_names);
}

static struct patch without_filter(const struct patch *patch)
{
    struct patch plain = *patch;
    plain.has_filter = false;
    plain.filter = (struct patch_filter){0};
    return plain;
}

void bank_write_exclusives(struct buffer *out, const struct smaf_bank *bank,
                           struct remarks *remarks)
{
    const struct patch *patch;
    const char *name;

    for (uint8_t number = 0; bank && number < WAVE_NUMBERS; number++)
        if (bank->waves[number] && bank->waves[number]->frames > 0)
            message_write(
                out,
                &(struct event){.type = EVENT_WAVE, .number = number, .wave = bank->waves[number]});
    for (size_t i = 0; (patch = bank_list(bank, i, &name)); i++) {
        struct patch plain = without_filter(patch);
        message_write(out, &(struct event){.type = EVENT_PATCH, .patch = &plain});
    }
    remark_on_losses(bank, 0, remarks);
}

static void write_name(struct buffer *out, const char *name)
{
    char field[BANK_FILE_NAME_BYTES + 1] = "";

    text_copy_safe(field, sizeof(field), name);
    buffer_append(out, field, BANK_FILE_NAME_BYTES);
}

static void write_record(struct buffer *out, size_t row, const struct patch *patch,
                         const char *name)
{
    struct patch plain = without_filter(patch);
    const struct patch_address *at = &patch->address;

    buffer_u16(out, (unsigned)row);
    buffer_u8(out,
              (unsigned)(ADDRESS_AND_TYPE_BYTES + BANK_FILE_NAME_BYTES + patch_chip_size(&plain)));
    BUFFER_BYTES(out, at->bank_msb, at->bank_lsb, at->program, at->note, patch->is_pcm);
    write_name(out, name);
    patch_write_body(out, &plain);
}

static int write_waves(struct buffer *out, const struct smaf_bank *bank, struct smaf_error *error)
{
    size_t mark = buffer_begin_chunk(out, "WVM3");

    for (unsigned number = 0; bank && number < WAVE_NUMBERS; number++) {
        const struct wave *wave = bank->waves[number];
        if (!wave)
            continue;
        if (wave->stored_size > LONGEST_WAVE_BYTES)
            return error_set(error, -EFBIG, "wave %u has %u bytes, and a .vm3 file takes %d",
                             number, wave->stored_size, LONGEST_WAVE_BYTES);
        buffer_u8(out, number);
        buffer_u16(out, BANK_FILE_NAME_BYTES + wave->stored_size);
        write_name(out, "");
        buffer_append(out, wave->stored, wave->stored_size);
    }
    buffer_end_chunk(out, mark);
    return 0;
}

int bank_write_vm3(struct buffer *out, const struct smaf_bank *bank, struct remarks *remarks,
                   struct smaf_error *error)
{
    size_t mark = buffer_begin_chunk(out, "FMM3");
    const struct patch *patch;
    const char *name;

    for (size_t i = 0; (patch = bank_list(bank, i, &name)); i++)
        write_record(out, i, patch, name);
    buffer_end_chunk(out, mark);
    remark_on_losses(bank, BANK_FILE_NAME_BYTES, remarks);
    return write_waves(out, bank, error);
}
