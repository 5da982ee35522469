#pragma once

#include <sys/types.h>

#include <smaf/base.h>

/* Starts smafd-display with these two descriptors and no other. Returns its id. */
pid_t spawn_helper(int canvas, int channel, struct smaf_error *error);
