/* The window's event loop: keys go to the jukebox, and frames or the panel to the window. */
#pragma once

#include <stdbool.h>

struct view_options {
    const char *socket, *device; /* or NULL */
    unsigned loops;
    long scale; /* 0 to choose one */
    bool has_loops, is_fullscreen, has_error_dialog;
};

/* With no files it shows what others play. Reports its own failure, and returns the exit status. */
int view_run(const struct view_options *options, char *const *files, int count);
