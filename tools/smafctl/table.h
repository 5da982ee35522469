/* For the subcommands whose reply is a list of items, printed as a row each. */
#pragma once

#include "tools/smafctl/session.h"

/* Sends the request that argv[0] names, and returns the exit status. */
int table_run(int argc, char **argv, const char *usage,
              void (*print)(const struct smaf_message *item));

void table_column(const struct smaf_message *item, const char *name, int width);

/* Ends the row. NULL is allowed. */
void table_last_column(const char *text);
