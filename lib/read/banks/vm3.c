/* Yamaha's .vm3 voice banks: an FMM3 chunk of voices, then a WVM3 chunk of their waves. */
#include <errno.h>
#include <stdlib.h>

#include "base/error.h"
#include "base/limits.h"
#include "model/bank.h"
#include "model/wave.h"
#include "read/patch.h"

#define NAME_BYTES 16
#define CHUNK_NAME_BYTES 4

enum voice_type {
    VOICE_FM,
    VOICE_PCM,
};

static bool has_wave(const struct smaf_bank *bank, const struct patch_pcm *pcm)
{
    return pcm->rom ? pcm->wave < BANK_ROM_WAVES : bank->waves[pcm->wave] != NULL;
}

static int cut_short(struct smaf_error *error, const char *what, size_t offset)
{
    return error_set(error, -EBADMSG, "the %s at byte %zu is cut short", what, offset);
}

static struct patch_address read_address(struct reader *record)
{
    uint8_t msb = reader_u8(record);
    uint8_t lsb = reader_u8(record);
    uint8_t program = reader_u8(record);
    uint8_t note = reader_u8(record);

    if (msb == BANK_DRUMS || msb == BANK_DRUMS_ALIAS)
        return (struct patch_address){BANK_DRUMS, lsb, program, note};
    return (struct patch_address){BANK_MELODIC, lsb, program, 0};
}

static int read_voice(struct reader *voices, struct patch *patch, struct smaf_error *error)
{
    size_t offset = reader_offset(voices);

    reader_u16(voices); /* its row in Yamaha's editor */
    struct reader record = reader_take(voices, reader_u8(voices));
    struct patch_address address = read_address(&record);
    uint8_t type = reader_u8(&record);

    reader_bytes(&record, NAME_BYTES);
    if (type != VOICE_FM && type != VOICE_PCM)
        return error_set(error, -EBADMSG, "the voice at byte %zu has the unknown type %u", offset,
                         type);
    if (!(type == VOICE_FM ? voice_read_fm : voice_read_pcm)(&record, patch))
        return cut_short(error, "voice", offset);
    patch->address = address;
    return 0;
}

static int read_voices(struct reader voices, struct smaf_bank *bank, struct smaf_error *error)
{
    for (unsigned count = 0; reader_left(&voices) > 0; count++) {
        struct patch patch = {0};

        if (count == LIMIT_BANK_VOICES)
            return error_set(error, -EFBIG, "the bank has more than %d voices", LIMIT_BANK_VOICES);
        int result = read_voice(&voices, &patch, error);
        if (result < 0)
            return result;
        if (bank_reserve(bank, 1) < 0)
            return error_out_of_memory(error);
        bank_put(bank, &patch);
    }
    return 0;
}

/* Finds the data of each wave. Only the voices say what form it is in. */
static int find_waves(struct reader waves, struct reader found[WAVE_NUMBERS],
                      struct smaf_error *error)
{
    while (reader_left(&waves) > 0) {
        size_t offset = reader_offset(&waves);
        unsigned number = reader_u8(&waves) % WAVE_NUMBERS;

        found[number] = reader_take(&waves, reader_u16(&waves));
        if (!reader_bytes(&found[number], NAME_BYTES))
            return cut_short(error, "wave", offset);
    }
    return 0;
}

static int decode_waves(struct smaf_bank *bank, const struct reader found[WAVE_NUMBERS],
                        struct smaf_error *error)
{
    for (size_t i = 0; i < bank->patch_count; i++) {
        const struct patch_pcm *pcm = &bank->patches[i].pcm;
        const struct reader *data = &found[pcm->wave];

        if (!bank->patches[i].is_pcm || pcm->rom || !data->at || bank->waves[pcm->wave])
            continue;
        unsigned format =
            pcm->format == WAVE_OFFSET_8 || pcm->format == WAVE_SIGNED_8 ? pcm->format : WAVE_ADPCM;
        void *memory = calloc(1, wave_memory_size(format, reader_left(data)));
        if (!memory)
            return error_out_of_memory(error);
        bank->waves[pcm->wave] = wave_decode(memory, format, 1, data->at, reader_left(data));
    }
    return 0;
}

static int read_file(struct reader file, struct smaf_bank *bank, struct smaf_error *error)
{
    struct reader found[WAVE_NUMBERS] = {0};

    if (!reader_match(&file, "FMM3", CHUNK_NAME_BYTES))
        return error_set(error, -EBADMSG, "not a .vm3 voice bank: it does not start with FMM3");
    struct reader voices = reader_take(&file, reader_u32(&file));
    if (file.failed)
        return cut_short(error, "FMM3 chunk", 0);
    int result = read_voices(voices, bank, error);

    size_t offset = reader_offset(&file);
    if (result < 0 || !reader_match(&file, "WVM3", CHUNK_NAME_BYTES))
        return result;
    struct reader waves = reader_take(&file, reader_u32(&file));
    if (file.failed)
        return cut_short(error, "WVM3 chunk", offset);
    result = find_waves(waves, found, error);
    return result < 0 ? result : decode_waves(bank, found, error);
}

/* Moves the contents of `from` into `bank`, or changes nothing. */
static int lay_over(struct smaf_bank *bank, struct smaf_bank *from, struct smaf_error *error)
{
    if (from->patch_count > 0 && bank_reserve(bank, from->patch_count) < 0)
        return error_out_of_memory(error);
    for (unsigned i = 0; i < WAVE_NUMBERS; i++) {
        if (from->waves[i]) {
            free(bank->waves[i]);
            bank->waves[i] = from->waves[i];
            from->waves[i] = NULL;
        }
    }
    for (size_t i = 0; i < from->patch_count; i++) {
        const struct patch *patch = &from->patches[i];

        /* Without its wave a voice would be silent, so the one beneath it stays. */
        if (!patch->is_pcm || has_wave(bank, &patch->pcm))
            bank_put(bank, patch);
    }
    return 0;
}

int smaf_bank_load(struct smaf_bank *bank, const void *data, size_t size, struct smaf_error *error)
{
    struct smaf_bank *loaded;

    if (smaf_bank_new(&loaded) < 0)
        return error_out_of_memory(error);
    int result = read_file(reader_of(data, size), loaded, error);
    if (result == 0)
        result = lay_over(bank, loaded, error);
    smaf_bank_free(loaded);
    return result;
}
