#include "tools/smafctl/table.h"

#include <stdlib.h>

#include "base/text.h"

void table_column(const struct smaf_message *item, const char *name, int width)
{
    const char *value = smaf_message_get(item, name);
    char safe[128];

    text_copy_safe(safe, sizeof(safe), value ? value : "");
    printf("%-*s ", width, safe);
}

void table_last_column(const char *text)
{
    cli_print_safe(stdout, text ? text : "");
    putchar('\n');
}

int table_run(int argc, char **argv, const char *usage,
              void (*print)(const struct smaf_message *item))
{
    int status = session_parse(argc, argv, usage, 0, 0);
    if (status != SESSION_CONTINUE)
        return status;
    return session_call(argv[0], NULL, session.json ? session_print_json : print) ? EXIT_SUCCESS
                                                                                  : EXIT_FAILURE;
}
