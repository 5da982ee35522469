/* smafctl list: the playbacks. */
#include "tools/smafctl/commands.h"
#include "tools/smafctl/table.h"

static void print_playback(const struct smaf_message *item)
{
    static bool has_heading;
    const char *tone = smaf_message_get(item, "tone");
    char position[TIME_TEXT_BYTES];
    char length[TIME_TEXT_BYTES];

    if (!has_heading)
        puts("ID    STATE    ROLE         POSITION   LENGTH VOLUME LOOPS   NAME");
    has_heading = true;
    table_column(item, "id", 5);
    table_column(item, "state", 8);
    table_column(item, "role", 12);
    printf("%8s %8s ", session_format_time(reply_number(item, "position_ms"), position),
           session_format_time(reply_number(item, "length_ms"), length));
    table_column(item, "volume", 6);
    table_column(item, "loops", 7);
    table_last_column(tone ? tone : smaf_message_get(item, "title"));
}

int command_list(int argc, char **argv)
{
    return table_run(argc, argv, "list\nLists the playbacks, the oldest first.", print_playback);
}
