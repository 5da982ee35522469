/* Prints the C source of builtin_waves. It runs on the build machine. */
#include <stdio.h>

#include "synth/builtin/rom/recipe.h"

int main(void)
{
    puts("/* Generated from lib/synth/builtin/rom/waves.def. */\n#include "
         "\"synth/builtin/builtin.h\"");
    for (unsigned wave = 0; wave < BANK_ROM_WAVES; wave++) {
        int16_t samples[RECIPE_MAX_FRAMES];

        recipe_render(&rom_recipes[wave], samples);
        printf("\nstatic const int16_t samples_%u[] = {", wave);
        for (uint32_t i = 0; i <= rom_recipes[wave].end; i++)
            printf("%s%d,", i % 12 ? " " : "\n    ", samples[i]);
        puts("\n};");
    }
    puts("\nconst struct wave builtin_waves[] = {");
    for (unsigned wave = 0; wave < BANK_ROM_WAVES; wave++)
        printf("    {.samples = samples_%u, .frames = %u, .channels = 1},\n", wave,
               rom_recipes[wave].end + 1);
    puts("};");
    return fflush(stdout) != 0 || ferror(stdout);
}
