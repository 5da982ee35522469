/* Times as people write them. Every program and smafd.conf spell them this way. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#define DURATION_TEXT_BYTES 32

/*
 * Parses 500ms, 1.5s, 2min, 1:30, 1:30.5 or 1:02:03, in any locale. A number with no unit is not
 * taken, because its meaning is up to each option.
 */
bool duration_parse(const char *text, double *time_ms);

/* Writes whole seconds as 1:30 or 1:02:03, and returns `text`. */
const char *duration_format(uint64_t time_ms, char text[DURATION_TEXT_BYTES]);

/* The time on CLOCK_MONOTONIC. */
uint64_t duration_now_ms(void);
