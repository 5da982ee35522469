/* The subcommands that pass their arguments on as one request. */
#include <stdlib.h>
#include <string.h>

#include "tools/smafctl/commands.h"
#include "tools/smafctl/session.h"

#define MAX_ARGUMENTS 2

static const struct form {
    const char *verb;
    int required;
    const char *fields[MAX_ARGUMENTS];
    const char *usage;
} forms[] = {
    {"stop", 0, {"id"}, "stop [ID]\nStops a playback, or all that you may."},
    {"pause", 1, {"id"}, "pause ID\nPauses a playback."},
    {"resume", 1, {"id"}, "resume ID\nLets a paused playback go on."},
    {"seek", 2, {"id", "position_ms"}, "seek ID TIME\nMoves to a time, such as 1500ms or 12.5s."},
    {"volume", 2, {"id", "volume"}, "volume ID PERCENT\nSets the volume, from 0 to 100."},
    {"speed", 2, {"id", "speed"}, "speed ID PERCENT\nSets the tempo, from 25 to 400."},
    {"key", 2, {"id", "key"}, "key ID SEMITONES\nTransposes later notes, by -12 to 12."},
    {"profile", 0, {"profile"}, "profile [full|quiet|silent]\nShows the profile, or sets it."},
    {"reload", 0, {NULL}, "reload\nReads smafd.conf again. A failure keeps the old settings."},
    {"panic", 0, {NULL}, "panic\nStops all that you may, and silences the live MIDI input."},
};

int command_steer(int argc, char **argv)
{
    const struct form *form = forms;
    const char *fields[2 * MAX_ARGUMENTS + 1] = {NULL};

    while (strcmp(form->verb, argv[0]) != 0)
        form++;
    int most = (form->fields[0] != NULL) + (form->fields[1] != NULL);
    int status = session_parse(argc, argv, form->usage, form->required, most);
    if (status != SESSION_CONTINUE)
        return status;

    for (int i = 0; i < most && argv[i + 1]; i++) {
        fields[2 * i] = form->fields[i];
        fields[2 * i + 1] = argv[i + 1];
    }
    if (!session_is_valid(form->verb, fields))
        return EXIT_USAGE;
    const struct smaf_message *reply = session_call(form->verb, fields, NULL);
    if (!reply)
        return EXIT_FAILURE;

    const char *profile = smaf_message_get(reply, "profile");
    if (session.json) {
        session_print_json(reply);
    } else if (profile && !argv[1]) {
        cli_print_safe(stdout, profile);
        putchar('\n');
    }
    return EXIT_SUCCESS;
}
