/* Voices as text: the sections and keys that docs/banks.md describes. */
#include <ctype.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "base/limits.h"
#include "base/text.h"
#include "model/parameters.h"
#include "read/banks/formats.h"
#include "read/banks/ini-file.h"

#define SEPARATORS " \t,"
#define SECTION_FORMS "[program N], [program N, bank N], [drum N], [drum N, kit N] or [wave N]"

const char *const wave_format_words[WAVE_SIGNED_8 + 1] = {
    [WAVE_ADPCM] = "adpcm",
    [WAVE_OFFSET_8] = "unsigned8",
    [WAVE_SIGNED_8] = "signed8",
};

struct given_parameter {
    unsigned line; /* 0 if it was not given */
    unsigned count, values[PATCH_OPERATORS];
};

/* Keys come in any order, so a section is judged when it ends. */
struct bank_section {
    unsigned line; /* 0 before the first */
    bool is_wave;

    struct patch patch;
    char name[2 * PATCH_NAME_BYTES];
    unsigned name_line, type_line;
    struct given_parameter given[PARAMETERS_MAX];

    unsigned wave, format, format_line;
    struct buffer data;
};

struct bank_text {
    struct ini_file file; /* first, for the callbacks */
    struct smaf_bank *bank;
    struct bank_section section;
    unsigned wave_needed_at[WAVE_NUMBERS]; /* a line, or 0 */
};

#define FAIL(text, ...) ini_file_fail(&(text)->file, (text)->file.line, __VA_ARGS__)

/* Reads the next word as a number, and moves past it and the separators that follow. */
static int read_number(struct bank_text *text, const char **at, const char *what, unsigned most,
                       unsigned *value)
{
    int length = (int)strcspn(*at, SEPARATORS "#");
    char *end;
    long number = strtol(*at, &end, 10);

    if (length == 0)
        return FAIL(text, "%s needs a number from 0 to %u", what, most);
    if (end != *at + length || number < 0 || number > (long)most)
        return FAIL(text, "%s must be a whole number from 0 to %u, not %.*s", what, most, length,
                    *at);
    *value = (unsigned)number;
    *at = end + strspn(end, SEPARATORS);
    return 0;
}

static int note_line(struct bank_text *text, unsigned *line, const char *key)
{
    if (*line)
        return FAIL(text, "%s is already set in line %u", key, *line);
    *line = text->file.line;
    return 0;
}

static int read_parameter(struct bank_text *text, const struct smaf_parameter *parameter,
                          const char *value)
{
    struct given_parameter *given = &text->section.given[parameter_index(parameter)];
    bool is_per_operator = parameter->flags & SMAF_PARAMETER_OPERATOR;
    int result = note_line(text, &given->line, parameter->name);

    while (result == 0 && (given->count == 0 || !strchr("#", *value))) {
        if (given->count == (is_per_operator ? PATCH_OPERATORS : 1))
            return FAIL(text, "%s takes one number from 0 to %u%s", parameter->name,
                        parameter->most,
                        is_per_operator ? " for each operator, and there are at most four" : "");
        result = read_number(text, &value, parameter->name, parameter->most,
                             &given->values[given->count++]);
    }
    return result;
}

/* Quotes around the name are dropped, and a backslash makes a ; # " or \ after it plain. */
static void read_name(char *name, size_t size, const char *value)
{
    size_t length = strlen(value), used = 0;
    bool is_quoted = length >= 2 && value[0] == '"' && value[length - 1] == '"';

    for (size_t i = is_quoted; i < length - is_quoted && used + 1 < size; i++) {
        i += value[i] == '\\' && value[i + 1] && strchr(";#\"\\", value[i + 1]);
        name[used++] = value[i];
    }
    name[used] = '\0';
}

/* Whether a value is this word, and then at most a comment. */
static bool is_word(const char *value, const char *word)
{
    char first[16] = "";
    size_t length = strcspn(value, " \t#");

    memcpy(first, value, MIN(length, sizeof(first) - 1));
    return ascii_is_same(first, word) && strchr("#", value[length + strspn(value + length, " \t")]);
}

static int read_patch_key(struct bank_text *text, const char *key, const char *value)
{
    struct bank_section *section = &text->section;
    const struct smaf_parameter *parameter = parameter_find(key);

    if (parameter)
        return read_parameter(text, parameter, value);
    if (ascii_is_same(key, "name")) {
        read_name(section->name, sizeof(section->name), value);
        if (strlen(section->name) >= PATCH_NAME_BYTES)
            bank_warn(text->bank, "line %u: the name is cut to %d bytes", text->file.line,
                      PATCH_NAME_BYTES - 1);
        return note_line(text, &section->name_line, "name");
    }
    if (!ascii_is_same(key, "type"))
        return FAIL(text, "a voice has no parameter %s", key);
    section->patch.is_pcm = is_word(value, "PCM");
    if (!section->patch.is_pcm && !is_word(value, "FM"))
        return FAIL(text, "type must be FM or PCM, not %s", value);
    return note_line(text, &section->type_line, "type");
}

static int read_data(struct bank_text *text, const char *value)
{
    for (; !strchr("#", *(value += strspn(value, " \t"))); value += 2) {
        if (!isxdigit((unsigned char)value[0]) || !isxdigit((unsigned char)value[1]))
            return FAIL(text, "data must be pairs of hexadecimal digits, from 00 to ff");
        char pair[] = {value[0], value[1], '\0'};
        buffer_u8(&text->section.data, (unsigned)strtoul(pair, NULL, 16));
    }
    return text->section.data.failed ? error_out_of_memory(text->file.error) : 0;
}

static int read_wave_key(struct bank_text *text, const char *key, const char *value)
{
    if (ascii_is_same(key, "data"))
        return read_data(text, value);
    if (!ascii_is_same(key, "format"))
        return FAIL(text, "a wave has only format and data, not %s", key);
    for (unsigned format = 0; format < ARRAY_SIZE(wave_format_words); format++) {
        if (wave_format_words[format] && is_word(value, wave_format_words[format])) {
            text->section.format = format;
            return note_line(text, &text->section.format_line, "format");
        }
    }
    return FAIL(text, "format must be adpcm, signed8 or unsigned8, not %s", value);
}

static int on_key(struct ini_file *file, const char *key, const char *value)
{
    struct bank_text *text = (struct bank_text *)file;

    if (!text->section.line)
        return FAIL(text, "%s comes before any section, such as [program 0]", key);
    return (text->section.is_wave ? read_wave_key : read_patch_key)(text, key, value);
}

static int set_parameter(struct bank_text *text, const struct smaf_parameter *parameter)
{
    struct patch *patch = &text->section.patch;
    const struct given_parameter *given = &text->section.given[parameter_index(parameter)];
    unsigned count = parameter_count(parameter, patch);
    bool is_idle = parameter->flags & SMAF_PARAMETER_DRUM && patch->address.bank_msb != BANK_DRUMS;

    if (given->line && count == 0)
        return ini_file_fail(&text->file, given->line, "%s needs type = %s", parameter->name,
                             patch->is_pcm ? "FM" : "PCM");
    if (given->line && given->count < count)
        return ini_file_fail(&text->file, given->line,
                             "%s needs %u numbers from 0 to %u, one for each operator of ALG %u",
                             parameter->name, count, parameter->most, patch->alg);
    for (unsigned op = 0; op < count; op++)
        parameter_set(parameter, patch, op,
                      given->line ? given->values[op]
                      : is_idle   ? 0
                                  : parameter->initial);
    return 0;
}

static unsigned line_of(const struct bank_section *section, const char *name)
{
    return section->given[parameter_index(parameter_find(name))].line;
}

static int finish_pcm(struct bank_text *text)
{
    struct bank_section *section = &text->section;
    struct patch_pcm *pcm = &section->patch.pcm;
    unsigned wave_line = line_of(section, "WAVE");

    section->patch.filter.pcm_source = section->patch.has_filter;
    if (patch_is_noise(&section->patch))
        return 0;
    if (!wave_line || !line_of(section, "END"))
        return ini_file_fail(&text->file, section->line, "a PCM voice needs WAVE and END");
    if (pcm->rom && pcm->wave >= BANK_ROM_WAVES)
        return ini_file_fail(&text->file, wave_line,
                             "with RM = 1, WAVE must be from 0 to %d, not %u", BANK_ROM_WAVES - 1,
                             pcm->wave);
    if (!line_of(section, "LOOP"))
        pcm->loop = pcm->end;
    if (!pcm->rom)
        text->wave_needed_at[pcm->wave] = wave_line;
    return 0;
}

/* ALG is the first parameter, so the number of operators is known before theirs. */
static int finish_patch(struct bank_text *text)
{
    struct bank_section *section = &text->section;
    const struct smaf_parameter *parameter;
    int result = 0;

    for (size_t i = 0; (parameter = smaf_parameter_at(i)); i++)
        section->patch.has_filter |=
            parameter->flags & SMAF_PARAMETER_FILTER && section->given[i].line;
    for (size_t i = 0; result == 0 && (parameter = smaf_parameter_at(i)); i++)
        result = set_parameter(text, parameter);
    for (unsigned op = 0; result == 0 && op < PATCH_OPERATORS; op++)
        if (section->patch.filter.fixed_pitches[op] - 1u < FIXED_PITCH_ON - 1u)
            result = ini_file_fail(&text->file, line_of(section, "FIXED"),
                                   "FIXED must be 0, or from %d to %d", FIXED_PITCH_ON,
                                   2 * FIXED_PITCH_ON - 1);
    if (result == 0 && section->patch.is_pcm)
        result = finish_pcm(text);
    if (result == 0 && text->bank->patch_count == LIMIT_BANK_VOICES)
        result = bank_too_large(text->file.error);
    return result < 0 ? result
                      : bank_add(text->bank, &section->patch, section->name, text->file.error);
}

static int finish_section(struct bank_text *text)
{
    const struct bank_section *section = &text->section;

    if (!section->is_wave)
        return section->line ? finish_patch(text) : 0;
    if (!section->format_line)
        return ini_file_fail(&text->file, section->line,
                             "a wave needs a format: adpcm, signed8 or unsigned8");
    return bank_add_wave(text->bank, section->wave, section->format, section->data.data,
                         section->data.size, text->file.error);
}

enum title_word {
    WORD_PROGRAM,
    WORD_DRUM,
    WORD_WAVE,
    WORD_BANK,
    WORD_KIT,
    TITLE_WORDS
};

/* A title is words, each with a number. `given` gets a bit for each word. */
static int read_title(struct bank_text *text, const char *title, unsigned numbers[TITLE_WORDS],
                      unsigned *given)
{
    static const char *const words[TITLE_WORDS] = {"program", "drum", "wave", "bank", "kit"};
    int result = 0;

    for (const char *at = title + strspn(title, SEPARATORS); result == 0 && *at;) {
        char word[16] = "";
        size_t length = strcspn(at, SEPARATORS "-0123456789");
        unsigned i = 0;
        memcpy(word, at, MIN(length, sizeof(word) - 1));
        while (i < TITLE_WORDS && !ascii_is_same(word, words[i]))
            i++;
        if (i == TITLE_WORDS || *given & 1u << i)
            return FAIL(text, "[%s] is not " SECTION_FORMS, title);
        *given |= 1u << i;
        at += length + strspn(at + length, SEPARATORS);
        result = read_number(text, &at, words[i], MIDI_KEYS - 1, &numbers[i]);
    }
    return result;
}

static int start_section(struct bank_text *text, const char *title)
{
    struct bank_section *section = &text->section;
    unsigned numbers[TITLE_WORDS] = {0}, given = 0;
    int result = read_title(text, title, numbers, &given);
    bool is_program = (given & ~(1u << WORD_BANK)) == 1u << WORD_PROGRAM;
    bool is_drum = (given & ~(1u << WORD_BANK | 1u << WORD_KIT)) == 1u << WORD_DRUM;

    if (result < 0)
        return result;
    if (!is_program && !is_drum && given != 1u << WORD_WAVE)
        return FAIL(text, "[%s] is not " SECTION_FORMS, title);
    section->is_wave = !is_program && !is_drum;
    section->wave = numbers[WORD_WAVE];
    section->patch.bo = 1; /* a PCM patch has no such parameter, and plays as written */
    section->patch.address = (struct patch_address){
        .bank_msb = is_drum ? BANK_DRUMS : BANK_MELODIC,
        .bank_lsb = (uint8_t)numbers[WORD_BANK],
        .program = (uint8_t)numbers[is_drum ? WORD_KIT : WORD_PROGRAM],
        .note = (uint8_t)numbers[WORD_DRUM],
    };
    if (section->is_wave ? text->bank->waves[section->wave] != NULL
                         : bank_loaded_patch(text->bank, section->patch.address) != NULL)
        return FAIL(text, "[%s] is in the file twice", title);
    return 0;
}

static int on_section(struct ini_file *file, const char *title)
{
    struct bank_text *text = (struct bank_text *)file;
    int result = finish_section(text);

    buffer_free(&text->section.data);
    text->section = (struct bank_section){.line = file->line};
    return result < 0 ? result : start_section(text, title);
}

int text_read_bank(struct smaf_bank *bank, struct reader file, struct smaf_error *error)
{
    struct bank_text text = {.file = {.on_section = on_section, .on_key = on_key, .error = error},
                             .bank = bank};
    int result = ini_file_read(&text.file, file);

    if (result == 0)
        result = finish_section(&text);
    buffer_free(&text.section.data);
    for (unsigned wave = 0; result == 0 && wave < WAVE_NUMBERS; wave++)
        if (text.wave_needed_at[wave] && !bank->waves[wave])
            result = ini_file_fail(&text.file, text.wave_needed_at[wave],
                                   "the file has no [wave %u]", wave);
    if (result == 0 && bank->patch_count == 0)
        return error_set(error, -EBADMSG,
                         "it has no voices: one starts with a line like [program 0]");
    return result;
}
