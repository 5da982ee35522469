/* The bank's tables as the fitter was built with them, and how they are written back. */
#pragma once

#include "synth/builtin/builtin.h"
#include "synth/builtin/rom/recipe.h"

#define BUILTIN_DRUMS (BUILTIN_LAST_DRUM - BUILTIN_FIRST_DRUM + 1)

struct tables {
    struct patch programs[BUILTIN_PROGRAMS];
    struct patch drums[BUILTIN_DRUMS];
    struct recipe waves[BANK_ROM_WAVES];
};

void tables_init(struct tables *tables);

const char *table_voice_name(const struct patch *patch);

/* Each replaces its file under `directory`, which is lib/synth/builtin. It exits on a failure. */
void table_save_programs(const struct tables *tables, const char *directory);
void table_save_drums(const struct tables *tables, const char *directory);
void table_save_waves(const struct tables *tables, const char *directory);
