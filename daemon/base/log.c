#include "daemon/base/log.h"

#include <poll.h>
#include <stdarg.h>
#include <stdatomic.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define SD_JOURNAL_SUPPRESS_LOCATION
#include <systemd/sd-journal.h>

#include "base/text.h"

#define FIELD_BYTES 1024
#define ENTRY_FIELDS 12

struct entry {
    int count;
    struct iovec parts[ENTRY_FIELDS];
    char fields[ENTRY_FIELDS][FIELD_BYTES];
};

static bool to_journal;
static atomic_int level = LOG_INFO;

void log_open(void)
{
    const char *stream = getenv("JOURNAL_STREAM");
    struct stat status;
    char ours[48];

    if (!stream || fstat(STDERR_FILENO, &status) < 0)
        return;
    snprintf(ours, sizeof(ours), "%ju:%ju", (uintmax_t)status.st_dev, (uintmax_t)status.st_ino);
    to_journal = strcmp(stream, ours) == 0;
}

void log_set_level(int priority)
{
    level = priority;
}

static void add_field(struct entry *entry, const char *name, const char *value)
{
    if (!value || entry->count == ENTRY_FIELDS)
        return;
    char *field = entry->fields[entry->count];
    size_t size = (size_t)snprintf(field, FIELD_BYTES, "%s=", name);
    text_copy_safe(field + size, FIELD_BYTES - size, value);
    entry->parts[entry->count++] = (struct iovec){field, strlen(field)};
}

static bool write_journal(int priority, const struct log_field *fields, const char *message)
{
    struct entry entry;

    entry.count = 0;
    add_field(&entry, "MESSAGE", message);
    add_field(&entry, "PRIORITY", (const char[]){(char)('0' + priority), '\0'});
    add_field(&entry, "SYSLOG_IDENTIFIER", "smafd");
    for (; fields && fields->name; fields++)
        add_field(&entry, fields->name, fields->value);
    return sd_journal_sendv(entry.parts, entry.count) >= 0;
}

/* A log that nobody reads, such as a full pipe, must not keep a phone from ringing. */
static void write_stream(int priority, const char *message)
{
    static atomic_uint dropped;
    struct pollfd stream = {.fd = STDERR_FILENO, .events = POLLOUT};
    char line[FIELD_BYTES];

    if (poll(&stream, 1, 0) == 0) {
        dropped++;
        return;
    }
    unsigned count = atomic_exchange(&dropped, 0);
    char loss[64] = "";
    if (count)
        snprintf(loss, sizeof(loss), "smafd: warning: %u lines of the log were lost\n", count);
    text_copy_safe(line, sizeof(line), message);
    fprintf(stderr, "%ssmafd: %s%s\n", loss, priority == LOG_WARNING ? "warning: " : "", line);
}

void log_write(int priority, const struct log_field *fields, const char *format, ...)
{
    char message[FIELD_BYTES];
    va_list arguments;

    if (priority > level)
        return;
    va_start(arguments, format);
    vsnprintf(message, sizeof(message), format, arguments);
    va_end(arguments);

    if (!to_journal || !write_journal(priority, fields, message))
        write_stream(priority, message);
}
