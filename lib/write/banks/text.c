/* Voices as text, with a comment on each parameter. */
#include <stdio.h>
#include <string.h>

#include "model/parameters.h"
#include "read/banks/formats.h"
#include "read/banks/ini-file.h"
#include "write/banks/banks.h"

#define DATA_BYTES_PER_LINE 32

static const char preface[] =
    "; Voices for Yamaha's MA-3. To play them: smaf render --bank THIS_FILE song.mid -o song.wav\n"
    ";\n"
    "; A section is one voice. [program 5] replaces program 5, counted from 0, in every song.\n"
    "; [program 5, bank 1] plays only after bank select 124/1. [drum 36] is key 36 of the drum "
    "kit.\n"
    "; Where a line has several numbers, there is one for each operator. An operator is an\n"
    "; oscillator with its envelope. ALG says which ones are heard (+) and which modulate (>).\n"
    "; A rate of 15 is fastest and 0 holds. A larger TL is quieter, by 0.75 dB a step.\n";

static void write_name(struct buffer *out, const char *name)
{
    buffer_format(out, "name = ");
    for (const char *at = name; *at; at++) {
        if (ini_file_starts_comment(name, at) || *at == '\\' || (*at == '"' && at == name))
            buffer_u8(out, '\\');
        buffer_u8(out, (uint8_t)*at);
    }
    buffer_u8(out, '\n');
}

/* The values in short lists are all named. A long list would hide the numbers. */
static void write_comment(struct buffer *out, const struct smaf_parameter *parameter)
{
    buffer_format(out, "; %s, 0-%u", parameter->label, parameter->most);
    for (unsigned value = 0;
         parameter->value_names && parameter->most <= 3 && value <= parameter->most; value++)
        buffer_format(out, "%s%s", value ? ", " : ": ", parameter->value_names[value]);
    buffer_u8(out, '\n');
}

static void write_parameter(struct buffer *out, const struct smaf_parameter *parameter,
                            const struct patch *patch)
{
    unsigned count = parameter_count(parameter, patch);
    bool is_rare =
        parameter->flags & SMAF_PARAMETER_BUILTIN ||
        (parameter->flags & SMAF_PARAMETER_DRUM && patch->address.bank_msb != BANK_DRUMS);
    char line[64];

    if (count == 0 || (is_rare && parameter_get(parameter, patch, 0) == 0))
        return;
    int length = snprintf(line, sizeof(line), "%-6s =", parameter->name);
    for (unsigned op = 0; op < count; op++)
        length += snprintf(line + length, sizeof(line) - (size_t)length, " %2u",
                           parameter_get(parameter, patch, op));
    buffer_format(out, "%-21s ", line);
    write_comment(out, parameter);
}

static void write_patch(struct buffer *out, const struct patch *patch, const char *name)
{
    const struct smaf_parameter *parameter;

    buffer_format(out, "\n[%s]\n", patch_address_words(patch->address).text);
    if (name[0])
        write_name(out, name);
    buffer_format(out, "type = %s\n", patch->is_pcm ? "PCM" : "FM");
    for (size_t i = 0; (parameter = smaf_parameter_at(i)); i++)
        write_parameter(out, parameter, patch);
}

static void write_wave(struct buffer *out, unsigned number, const struct wave *wave)
{
    buffer_format(out, "\n[wave %u]\nformat = %-12s ; %u samples", number,
                  wave_format_words[wave->format], wave->frames);
    for (uint32_t i = 0; i < wave->stored_size; i++)
        buffer_format(out, "%s%02x", i % DATA_BYTES_PER_LINE ? "" : "\ndata = ", wave->stored[i]);
    buffer_u8(out, '\n');
}

static void write_algorithms(struct buffer *out)
{
    const struct smaf_parameter *algorithm = parameter_find("ALG");

    for (unsigned value = 0; value <= algorithm->most; value++)
        buffer_format(out, "%s%u is %s%s", value % 4 ? "" : ";   ALG ", value,
                      algorithm->value_names[value], value % 4 == 3 ? "\n" : ", ");
}

void bank_write_text(struct buffer *out, const struct smaf_bank *bank)
{
    const struct patch *patch;
    const char *name;

    buffer_append(out, preface, strlen(preface));
    write_algorithms(out);
    for (size_t i = 0; (patch = bank_list(bank, i, &name)); i++)
        write_patch(out, patch, name);
    for (unsigned number = 0; bank && number < WAVE_NUMBERS; number++)
        if (bank->waves[number])
            write_wave(out, number, bank->waves[number]);
}
