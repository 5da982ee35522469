/* In place of theme.c, for a build without libcanberra. */
#include "common/cli.h"
#include "tools/smafd-feedback/theme.h"

int theme_player_new(struct theme_player **player, sd_event *loop UNUSED, const char *name UNUSED,
                     theme_handler *handler UNUSED, void *context UNUSED)
{
    cli_warning("this build has no libcanberra, so only events with a tone make a sound");
    *player = NULL;
    return 0;
}

void theme_player_free(struct theme_player *player UNUSED)
{
}

bool theme_player_start(struct theme_player *player UNUSED, uint32_t id UNUSED,
                        const char *sound UNUSED)
{
    return false;
}

void theme_player_stop(struct theme_player *player UNUSED, uint32_t id UNUSED)
{
}
