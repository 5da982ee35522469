/*
 * The log: the journal when standard error leads there, else standard error. A message is made one
 * safe line, so it may hold a stranger's text. For any thread but the audio thread.
 */
#pragma once

#include <syslog.h>

#include "base/macros.h"

/* An entry's own fields in the journal: SMAFD_EVENT=started and the like. */
struct log_field {
    const char *name;
    const char *value; /* NULL leaves the field out */
};

void log_open(void);

/* Drops what is less urgent than this syslog priority. */
void log_set_level(int priority);

/* `fields` is NULL, or ends with a NULL name. */
void log_write(int priority, const struct log_field *fields, const char *format, ...)
    PRINTF_LIKE(3, 4);

#define log_error(...) log_write(LOG_ERR, NULL, __VA_ARGS__)
#define log_warning(...) log_write(LOG_WARNING, NULL, __VA_ARGS__)
#define log_info(...) log_write(LOG_INFO, NULL, __VA_ARGS__)
#define log_debug(...) log_write(LOG_DEBUG, NULL, __VA_ARGS__)
