#pragma once

#include <stdbool.h>

/*
 * Gives freed memory back to the system, and locks the rest as it is touched, so that the audio
 * thread never waits for a page to come back. Returns whether the limits allowed that.
 */
bool memory_trim_and_lock(void);
