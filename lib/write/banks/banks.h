/* Writes a bank's loaded patches and waves, or for a NULL bank the built-in patches. */
#pragma once

#include "base/remarks.h"
#include "synth/builtin/list.h"

/* Running out of memory shows in `out`. */
void bank_write_text(struct buffer *out, const struct smaf_bank *bank);

/* Yamaha's forms for the MA-3. What they cannot hold is named in `remarks`. */
void bank_write_exclusives(struct buffer *out, const struct smaf_bank *bank,
                           struct remarks *remarks);
int bank_write_vm3(struct buffer *out, const struct smaf_bank *bank, struct remarks *remarks,
                   struct smaf_error *error);

/* The names of the built-in patches and the bank's over them. `title` may be NULL. */
void bank_write_midnam(struct buffer *out, const struct smaf_bank *bank, const char *title);
