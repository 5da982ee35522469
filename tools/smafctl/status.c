/* smafctl status: the daemon's state, or a playback's. */
#include <stdlib.h>

#include "tools/smafctl/commands.h"
#include "tools/smafctl/session.h"

int command_status(int argc, char **argv)
{
    int status =
        session_parse(argc, argv, "status [ID]\nShows the daemon's state, or a playback's.", 0, 1);
    if (status != SESSION_CONTINUE)
        return status;

    const char *const fields[] = {argv[1] ? "id" : NULL, argv[1], NULL};
    if (!session_is_valid("status", fields))
        return EXIT_USAGE;
    const struct smaf_message *reply = session_call("status", fields, NULL);
    if (!reply)
        return EXIT_FAILURE;

    if (session.json)
        session_print_json(reply);
    for (size_t i = 0; !session.json && smaf_message_name(reply, i); i++) {
        const char *name = smaf_message_name(reply, i);
        if (!*name)
            continue;
        printf("%-20s ", name);
        cli_print_safe(stdout, smaf_message_get(reply, name));
        putchar('\n');
    }
    return EXIT_SUCCESS;
}
