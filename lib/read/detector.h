/*
 * uchardet's opinion of a text's encoding. The library is loaded when it is first asked, because it
 * brings the C++ runtime: over a megabyte, and a millisecond of each start, that few files need.
 */
#pragma once

#include "base/reader.h"

/* The one of `names` that it takes the text to be in. NULL if none, or if it is not installed. */
const char *detector_choose(struct reader text, const char *const *names, size_t count);
