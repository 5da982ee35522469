/* Lists a bank's loaded patches, or for a NULL bank the built-in ones. Real-time safe. */
#pragma once

#include "model/bank.h"

/* In order of address. NULL when `index` is past the last. */
const struct patch *bank_list(const struct smaf_bank *bank, size_t index, const char **name);
