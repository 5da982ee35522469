/* status, list and tones: the subcommands that only ask. */
#include <stdlib.h>

#include "base/text.h"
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
    for (size_t i = 0; i < reply->count && !session.json; i++) {
        printf("%-20s ", smaf_message_name(reply, i));
        cli_print_safe(stdout, reply->fields[i].value);
        putchar('\n');
    }
    return EXIT_SUCCESS;
}

static void print_column(const struct smaf_message *item, const char *name, int width)
{
    const char *value = smaf_message_get(item, name);
    char safe[128];

    text_copy_safe(safe, sizeof(safe), value ? value : "");
    printf("%-*s ", width, safe);
}

static void print_last_column(const char *text)
{
    cli_print_safe(stdout, text ? text : "");
    putchar('\n');
}

static void print_playback(const struct smaf_message *item)
{
    static bool has_heading;
    const char *tone = smaf_message_get(item, "tone");
    char position[TIME_TEXT_BYTES];
    char length[TIME_TEXT_BYTES];

    if (!has_heading)
        puts("ID    STATE    ROLE         POSITION   LENGTH VOLUME LOOPS   NAME");
    has_heading = true;
    print_column(item, "id", 5);
    print_column(item, "state", 8);
    print_column(item, "role", 12);
    printf("%8s %8s ", session_format_time(message_number(item, "position_ms"), position),
           session_format_time(message_number(item, "length_ms"), length));
    print_column(item, "volume", 6);
    print_column(item, "loops", 7);
    print_last_column(tone ? tone : smaf_message_get(item, "title"));
}

static void print_tone(const struct smaf_message *item)
{
    const char *file = smaf_message_get(item, "file");

    print_column(item, "tone", 16);
    print_column(item, "role", 12);
    print_last_column(file ? file : "(bundled)");
}

static int print_items(int argc, char **argv, const char *usage,
                       void (*print)(const struct smaf_message *item))
{
    int status = session_parse(argc, argv, usage, 0, 0);
    if (status != SESSION_CONTINUE)
        return status;
    return session_call(argv[0], NULL, session.json ? session_print_json : print) ? EXIT_SUCCESS
                                                                                  : EXIT_FAILURE;
}

int command_list(int argc, char **argv)
{
    return print_items(argc, argv, "list\nLists the playbacks, the oldest first.", print_playback);
}

int command_tones(int argc, char **argv)
{
    return print_items(argc, argv, "tones\nLists the named tones.", print_tone);
}
