/*
 * The banks of Yamaha's authoring tools. A .vm3 or .vm5 file is a chunk of patches and then a chunk
 * of their waves. A .vma file, for the MA-2, is all the names and then all the patches.
 */
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "base/limits.h"
#include "read/banks/formats.h"
#include "read/decoder.h"
#include "read/patch.h"

#define CHUNK_NAME_BYTES 4
#define VMA_RECORD_BYTES 26
#define VMA_FIRST_DRUM 13 /* a drum bank has a patch for each key from this one to 91 */
#define VMA_DRUMS 79

struct bank_file {
    struct smaf_bank *bank;
    struct smaf_error *error;
    bool is_vm5;
};

static int cut_short(struct smaf_error *error, const char *what, size_t offset)
{
    return error_set(error, -EBADMSG, "the %s at byte %zu is cut short", what, offset);
}

static int add_named(struct smaf_bank *bank, const struct patch *patch, struct reader name,
                     struct smaf_error *error)
{
    name = reader_take(&name, strnlen((const char *)name.at, reader_left(&name)));
    struct text_decoder decoder = text_decoder_of(NULL, CODE_SHIFT_JIS, reader_of(NULL, 0));
    char *utf8 = text_decode(&decoder, name, NULL);
    int result = utf8 ? bank_add(bank, patch, utf8, error) : error_out_of_memory(error);

    free(utf8);
    return result;
}

static struct patch_address read_address(struct reader *record)
{
    uint8_t msb = reader_u8(record), lsb = reader_u8(record);
    uint8_t program = reader_u8(record), note = reader_u8(record);

    if (msb == BANK_DRUMS || msb == BANK_DRUMS_ALIAS)
        return (struct patch_address){BANK_DRUMS, lsb, program, note};
    return (struct patch_address){BANK_MELODIC, lsb, program, 0};
}

/* The MA-5's record has its name before its size, and the MA-3's has it after the type. */
static int read_patch(const struct bank_file *file, struct reader *records)
{
    size_t offset = reader_offset(records);

    reader_u16(records); /* its row in Yamaha's editor */
    struct reader name = reader_take(records, file->is_vm5 ? BANK_FILE_NAME_BYTES : 0);
    struct reader record = reader_take(records, reader_u8(records));
    struct patch patch = {.address = read_address(&record)};
    uint8_t type = reader_u8(&record);
    if (!file->is_vm5)
        name = reader_take(&record, BANK_FILE_NAME_BYTES);

    if (type > (file->is_vm5 ? VOICE_IS_PCM | VOICE_HAS_FILTER : VOICE_IS_PCM))
        return error_set(file->error, -EBADMSG, "the voice at byte %zu has the unknown type %u",
                         offset, type);
    if (!voice_read_typed(&record, type, &patch))
        return cut_short(file->error, "voice", offset);
    if ((patch.address.bank_lsb | patch.address.program | patch.address.note) >= MIDI_KEYS) {
        bank_warn(file->bank, "the voice at byte %zu is left out: MIDI cannot select it", offset);
        return 0;
    }
    return add_named(file->bank, &patch, name, file->error);
}

static int read_patches(const struct bank_file *file, struct reader records)
{
    int result = 0;

    for (unsigned count = 0; result == 0 && reader_left(&records) > 0; count++)
        result =
            count < LIMIT_BANK_VOICES ? read_patch(file, &records) : bank_too_large(file->error);
    return result;
}

/* In a .vm3 file only the patches say what form a wave is in. -1 if none plays it. */
static int format_of_wave(const struct smaf_bank *bank, unsigned number)
{
    for (const struct patch *patch = bank->patches;
         patch && patch < bank->patches + bank->patch_count; patch++)
        if (patch->is_pcm && !patch->pcm.rom && patch->pcm.wave == number)
            return patch->pcm.format;
    return -1;
}

static int read_waves(const struct bank_file *file, struct reader records)
{
    struct reader found[WAVE_NUMBERS] = {0};
    int result = 0;

    while (reader_left(&records) > 0) {
        size_t offset = reader_offset(&records);
        struct reader *wave = &found[reader_u8(&records) % WAVE_NUMBERS];
        reader_bytes(&records, file->is_vm5 ? BANK_FILE_NAME_BYTES : 0);
        *wave = reader_take(&records, reader_u16(&records));
        if (reader_left(wave) < (file->is_vm5 ? 1 : BANK_FILE_NAME_BYTES))
            return cut_short(file->error, "wave", offset);
        reader_bytes(wave, file->is_vm5 ? 0 : BANK_FILE_NAME_BYTES);
    }
    for (unsigned number = 0; result == 0 && number < WAVE_NUMBERS; number++) {
        struct reader *wave = &found[number];
        if (!wave->at)
            continue;
        int format = file->is_vm5 ? reader_u8(wave) : format_of_wave(file->bank, number);
        if (format >= 0)
            result = bank_add_wave(file->bank, number, (unsigned)format, wave->at,
                                   reader_left(wave), file->error);
    }
    return result;
}

static int read_chunks(const struct bank_file *file, struct reader bytes)
{
    reader_bytes(&bytes, CHUNK_NAME_BYTES);
    struct reader patches = reader_take(&bytes, reader_u32(&bytes));
    if (bytes.failed)
        return cut_short(file->error, file->is_vm5 ? "VOM5 chunk" : "FMM3 chunk", 0);
    int result = read_patches(file, patches);

    size_t offset = reader_offset(&bytes);
    if (result < 0 || !reader_match(&bytes, file->is_vm5 ? "WVM5" : "WVM3", CHUNK_NAME_BYTES))
        return result;
    struct reader waves = reader_take(&bytes, reader_u32(&bytes));
    if (bytes.failed)
        return cut_short(file->error, file->is_vm5 ? "WVM5 chunk" : "WVM3 chunk", offset);
    return read_waves(file, waves);
}

int vm3_read(struct smaf_bank *bank, struct reader file, struct smaf_error *error)
{
    return read_chunks(&(struct bank_file){bank, error, .is_vm5 = false}, file);
}

int vm5_read(struct smaf_bank *bank, struct reader file, struct smaf_error *error)
{
    return read_chunks(&(struct bank_file){bank, error, .is_vm5 = true}, file);
}

/*
 * A .vma file is a whole set of programs or drums, and the bank number in it is only where the
 * editor last had it. So it takes the place of the built-in set.
 */
int vma_read(struct smaf_bank *bank, struct reader file, struct smaf_error *error)
{
    reader_bytes(&file, CHUNK_NAME_BYTES);
    struct reader records = reader_take(&file, reader_u32(&file));
    size_t count = reader_left(&records) / (BANK_FILE_NAME_BYTES + VMA_RECORD_BYTES);
    if (file.failed || count * (BANK_FILE_NAME_BYTES + VMA_RECORD_BYTES) != reader_left(&records))
        return cut_short(error, "FM chunk", 0);
    if (count > LIMIT_BANK_VOICES)
        return bank_too_large(error);
    struct reader names = reader_take(&records, count * BANK_FILE_NAME_BYTES);

    int result = 0;
    for (size_t i = 0; result == 0 && i < count; i++) {
        struct reader record = reader_take(&records, VMA_RECORD_BYTES);
        uint8_t key = record.end[-1] & 0x7F;
        struct patch patch;
        reader_u8(&record); /* its place in the chip */
        voice_read_ma2(&record, &patch);
        patch.address = (struct patch_address){BANK_MELODIC, 0, patch.address.program, 0};
        if (count == VMA_DRUMS) {
            patch.address = (struct patch_address){BANK_DRUMS, 0, 0, (uint8_t)(VMA_FIRST_DRUM + i)};
            patch.key = key;
        }
        result = add_named(bank, &patch, reader_take(&names, BANK_FILE_NAME_BYTES), error);
    }
    return result;
}
