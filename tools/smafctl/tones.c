/* smafctl tones: the named tones. */
#include "tools/smafctl/commands.h"
#include "tools/smafctl/table.h"

static void print_tone(const struct smaf_message *item)
{
    const char *file = smaf_message_get(item, "file");

    table_column(item, "tone", 16);
    table_column(item, "role", 12);
    table_last_column(file ? file : "(bundled)");
}

int command_tones(int argc, char **argv)
{
    return table_run(argc, argv, "tones\nLists the named tones.", print_tone);
}
