/* Voice banks: the sounds for programs that a file does not define itself. */
#pragma once

#include <stddef.h>

#include <smaf/base.h>

struct smaf_bank;

/* Makes a bank of the built-in voices. Players may share it once nothing more is loaded into it. */
SMAF_API int smaf_bank_new(struct smaf_bank **bank);

/* Lays the voices and waves of a Yamaha .vm3 file over the bank. A failure leaves it unchanged. */
SMAF_API int smaf_bank_load(struct smaf_bank *bank, const void *data, size_t size,
                            struct smaf_error *error);

/* NULL is allowed. */
SMAF_API void smaf_bank_free(struct smaf_bank *bank);
