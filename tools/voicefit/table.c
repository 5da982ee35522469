#include "tools/voicefit/table.h"

#include <errno.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>

#include "common/cli.h"
#include "common/output.h"

#define PROGRAM(NUMBER, NAME, ...) [NUMBER] = (NAME),
#define EFFECT PROGRAM
#define FM_DRUM PROGRAM
#define PCM_DRUM PROGRAM

#define ROWS_PER_HEADING 8

static const char *const program_names[] = {
#include "synth/builtin/programs.def"
};

static const char *const drum_names[] = {
#include "synth/builtin/drums.def"
};

static const char operator_heading[] =
    "\n/*     AR  DR  SR  RR  SL  TL KSL KSR MUL  DT  WS  FB  AM VIB XOF SUS */\n";

void tables_init(struct tables *tables)
{
    memcpy(tables->programs, builtin_programs, sizeof(tables->programs));
    memcpy(tables->drums, builtin_drums, sizeof(tables->drums));
    memcpy(tables->waves, rom_recipes, sizeof(tables->waves));
}

const char *table_voice_name(const struct patch *patch)
{
    if (patch->address.bank_msb == BANK_DRUMS)
        return drum_names[patch->address.note];
    return program_names[patch->address.program];
}

static void print_operators(FILE *out, const struct patch *patch)
{
    unsigned count = patch_operator_count(patch);

    for (const struct patch_operator *op = patch->operators; op < patch->operators + count; op++) {
        const int columns[] = {op->ar,
                               op->dr,
                               op->sr,
                               op->rr,
                               op->sl,
                               op->tl,
                               op->ksl,
                               op->ksr,
                               op->multi,
                               op->dt,
                               op->ws,
                               op->fb,
                               op->eam ? op->dam : -1,
                               op->evb ? op->dvb : -1,
                               op->xof,
                               op->sus};

        for (size_t i = 0; i < ARRAY_SIZE(columns); i++)
            fprintf(out, "%s%2d", i ? ", " : ",\n    OP(", columns[i]);
        fputc(')', out);
    }
    fputs(")\n", out);
}

static void print_programs(FILE *out, const struct tables *tables)
{
    fputs("/*\n * The General MIDI programs. docs/voices.md explains the columns.\n *\n"
          " * PROGRAM(number, name, ALG, BO, LFO, operators)\n"
          " * EFFECT(number, name, ALG, BO, LFO, cents at key 0, cents a key, operators)\n */\n",
          out);
    for (int i = 0; i < BUILTIN_PROGRAMS; i++) {
        const struct patch *patch = &tables->programs[i];

        fprintf(out, "%s%s(%d, \"%s\", %d, %d, %d", i % ROWS_PER_HEADING ? "" : operator_heading,
                patch->cents_per_key ? "EFFECT" : "PROGRAM", i, table_voice_name(patch), patch->alg,
                patch->bo, patch->lfo);
        if (patch->cents_per_key)
            fprintf(out, ", %d, %d", patch->key_0_cents, patch->cents_per_key);
        print_operators(out, patch);
    }
}

static void print_drums(FILE *out, const struct tables *tables)
{
    fputs("/*\n * The drum kit. docs/voices.md explains the columns.\n *\n"
          " * FM_DRUM(note, name, PANPOT, LFO, ALG, key, operators)\n"
          " * PCM_DRUM(note, name, PANPOT, LFO, wave, rate in Hz, start, loop, end, envelope)\n"
          " */\n",
          out);
    for (int i = 0; i < BUILTIN_DRUMS; i++) {
        const struct patch *patch = &tables->drums[i];
        const struct patch_pcm *pcm = &patch->pcm;

        fprintf(out, "%s%s_DRUM(%d, \"%s\", %d, %d, ", i % ROWS_PER_HEADING ? "" : operator_heading,
                patch->is_pcm ? "PCM" : "FM", patch->address.note, table_voice_name(patch),
                patch->panpot, patch->lfo);
        if (patch->is_pcm)
            fprintf(out, "%d, %d, %d, %d, %d", pcm->wave, pcm->rate_hz, pcm->start, pcm->loop,
                    pcm->end);
        else
            fprintf(out, "%d, %d", patch->alg, patch->key);
        print_operators(out, patch);
    }
}

static void print_part(FILE *out, const struct part *part)
{
    fprintf(out, "\n    %s%6.1f, %5.1f, %5.1f, %4.0f, %5.1f, %4.0f, ",
            part->kind == PART_TONE ? "TONE( " : "NOISE(", part->hz, part->level_db,
            part->attack_ms, part->fall_db_s, part->knee_ms, part->late_fall_db_s);
    if (part->kind == PART_TONE)
        fprintf(out, "%5.2f, %5.1f, %4.2f)", part->bend, part->settle_ms, part->phase_turns);
    else
        fprintf(out, "%5.0f, %5u)", part->width_hz, part->seed);
}

static void print_waves(FILE *out, const struct tables *tables)
{
    fputs("/*\n * The drum waves. recipe.h explains the columns.\n *\n"
          " * WAVE(number, name, loop, end, parts)\n"
          " * TONE(Hz, dB, attack ms, fall dB/s, knee ms, late fall dB/s, bend, settle ms, phase)\n"
          " * NOISE(Hz, dB, attack ms, fall dB/s, knee ms, late fall dB/s, width Hz, seed)\n */\n",
          out);
    for (int i = 0; i < BANK_ROM_WAVES; i++) {
        const struct recipe *recipe = &tables->waves[i];

        fprintf(out, "\nWAVE(%d, \"%s\", %u, %u,", i, recipe->name, recipe->loop, recipe->end);
        for (int part = 0; part < RECIPE_MAX_PARTS; part++)
            if (recipe->parts[part].kind != PART_NONE)
                print_part(out, &recipe->parts[part]);
        fputs(")\n", out);
    }
}

static void save(const struct tables *tables, const char *directory, const char *name,
                 void (*print)(FILE *, const struct tables *))
{
    char path[PATH_MAX];
    struct smaf_error error;
    char *text = NULL;
    size_t size = 0;
    FILE *out = open_memstream(&text, &size);

    if (out)
        print(out, tables);
    if (!out || fclose(out) != 0)
        exit(cli_error("%s", strerror(ENOMEM)));
    snprintf(path, sizeof(path), "%s/%s", directory, name);
    if (output_save(path, text, size, &error) < 0)
        exit(cli_error("%s: %s", path, error.message));
    free(text);
}

void table_save_programs(const struct tables *tables, const char *directory)
{
    save(tables, directory, "programs.def", print_programs);
}

void table_save_drums(const struct tables *tables, const char *directory)
{
    save(tables, directory, "drums.def", print_drums);
}

void table_save_waves(const struct tables *tables, const char *directory)
{
    save(tables, directory, "rom/waves.def", print_waves);
}
