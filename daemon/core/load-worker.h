/* The part of a load that can block: reading the file, parsing it and making its player. */
#pragma once

#include "daemon/core/load.h"

/* The job's `run`. It closes the descriptor and drops the content. */
void load_run(struct job *job);

void load_drop_content(struct load *load);
