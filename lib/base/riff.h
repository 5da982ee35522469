/* RIFF files, which wrap WAVE sound and RMID songs. Their numbers are little-endian. */
#pragma once

#include "base/reader.h"

uint16_t riff_u16(struct reader *reader);
uint32_t riff_u32(struct reader *reader);

/* If the file is RIFF of this four-letter form, reads past its header to its chunks. */
bool riff_open(struct reader *file, const char *form);

/*
 * The body of the first chunk of a four-letter name, as far as it is there. With a `form`, the body
 * must start with that, as a LIST does, and is given from after it. It has failed if there is none.
 */
struct reader riff_find(struct reader chunks, const char *name, const char *form);

/*
 * Whether a chunk of sound holds less than its size says. Programs that write to a pipe give a size
 * near 2 or 4 GiB, which promises nothing.
 */
bool riff_is_cut_short(uint64_t size, uint64_t held);

/* The text of a tag such as "INAM" in the INFO list, up to its NUL. Empty if there is none. */
struct reader riff_info(struct reader chunks, const char *name);
