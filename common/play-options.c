#include "common/play-options.h"

#include <string.h>

const char *const role_names[] = {"alarm", "ringtone", "notification", "media", "midi", NULL};
const char *const profile_names[] = {"full", "quiet", "silent", NULL};

const struct play_options play_options_unset = {
    .role = OPTION_UNSET,
    .loops = OPTION_UNSET,
    .gap_ms = OPTION_UNSET,
    .timeout_ms = OPTION_UNSET,
    .fade_in_ms = OPTION_UNSET,
    .start_ms = OPTION_UNSET,
    .volume = OPTION_UNSET,
    .pan = OPTION_UNSET,
    .speed = OPTION_UNSET,
    .key = OPTION_UNSET,
    .vibration = OPTION_UNSET,
};

const struct play_options play_options_default = {
    .role = ROLE_MEDIA,
    .loops = 1,
    .volume = 100,
    .speed = 100,
    .vibration = 1,
};

static void fill(int32_t *option, int32_t fallback)
{
    if (*option == OPTION_UNSET)
        *option = fallback;
}

void play_options_fill(struct play_options *options, const struct play_options *defaults)
{
    fill(&options->role, defaults->role);
    fill(&options->loops, defaults->loops);
    fill(&options->gap_ms, defaults->gap_ms);
    fill(&options->timeout_ms, defaults->timeout_ms);
    fill(&options->fade_in_ms, defaults->fade_in_ms);
    fill(&options->start_ms, defaults->start_ms);
    fill(&options->volume, defaults->volume);
    fill(&options->pan, defaults->pan);
    fill(&options->speed, defaults->speed);
    fill(&options->key, defaults->key);
    fill(&options->vibration, defaults->vibration);
    if (!options->phrase[0])
        memcpy(options->phrase, defaults->phrase, sizeof(options->phrase));
}
