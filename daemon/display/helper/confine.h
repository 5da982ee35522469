/* Takes from this process all that drawing does not need. docs/limits.md says what is left. */
#pragma once

#include <smaf/base.h>

/*
 * Closes every descriptor but the first three, and cannot be undone. A part that this kernel or
 * build lacks is left out. `gap` gets a text if the kernel has Landlock and it was refused.
 */
int confine_process(struct smaf_error *gap, struct smaf_error *error);

/* Lets the process read fonts and no other file. Returns 0 or a negative errno. */
int confine_files(void);

/* Lets it make only the system calls of drawing. Returns 0 or a negative errno. */
int confine_calls(void);
