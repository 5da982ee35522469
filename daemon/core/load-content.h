/* The bytes of a load's file: taking them in, within the memory budget. */
#pragma once

#include "daemon/core/load.h"

/* The size of the file, as far as it is known before any more of it is read. */
size_t load_known_size(const struct load *load);

/* Reads and closes the load's descriptor, if it has one. Returns 0, or -1 with the refusal set. */
int load_read_descriptor(struct load *load);
