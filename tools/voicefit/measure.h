/* Measures the player against a reference folder. This is `make fidelity`. */
#pragma once

#include <stdbool.h>

struct measurement {
    const char *directory;
    /* Shell patterns for the names of probes, songs and groups. With none, all are measured. */
    char *const *patterns;
    int pattern_count;
    bool is_verbose; /* a line for each segment and each song */
};

/* Prints the distances. Returns an exit status. */
int measure(const struct measurement *measurement);
