#include "daemon/core/load-worker.h"

#include <errno.h>
#include <poll.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include <smaf/check.h>

#include "base/limits.h"
#include "daemon/base/log.h"
#include "daemon/config/tones.h"

#define READ_BYTES (32 * KIB)
#define POLL_MS 50 /* how soon a wait for a pipe notices an interruption */

/* Larger files are parsed one at a time, which bounds the memory that parsing takes. */
#define SMALL_FILE_BYTES (256 * KIB)

static atomic_size_t bytes_in_memory;
static pthread_mutex_t large_file_turn = PTHREAD_MUTEX_INITIALIZER;

int load_append(struct load *load, const void *bytes, size_t size)
{
    size_t total = load->content.size + size;

    if (total > LIMIT_FILE_BYTES)
        return refusal_set(&load->refusal, REFUSAL_TOO_LARGE, "a file may have %zu MiB at most",
                           LIMIT_FILE_BYTES / MIB);
    /* Files of an ordinary size always pass, so that large ones cannot keep a ringtone out. */
    if (total > SMALL_FILE_BYTES && bytes_in_memory + size > LIMIT_INCOMING_BYTES)
        return refusal_set(&load->refusal, REFUSAL_BUSY, "too many large files are on their way");
    buffer_append(&load->content, bytes, size);
    if (load->content.failed)
        return refusal_set(&load->refusal, REFUSAL_NO_RESOURCES, "out of memory");
    bytes_in_memory += size;
    return 0;
}

void load_drop_content(struct load *load)
{
    bytes_in_memory -= load->content.size;
    buffer_free(&load->content);
}

static int cannot_read(struct load *load)
{
    return refusal_set(&load->refusal, REFUSAL_BAD_FILE, "cannot read the file: %s",
                       strerror(errno));
}

/* A regular file is read from its start, and its offset, which the client shares, stays put. */
static ssize_t read_some(const struct load *load, bool is_regular, char bytes[READ_BYTES])
{
    struct pollfd watch = {.fd = load->fd, .events = POLLIN};

    if (is_regular)
        return pread(load->fd, bytes, READ_BYTES, (off_t)load->content.size);
    if (poll(&watch, 1, POLL_MS) > 0)
        return read(load->fd, bytes, READ_BYTES);
    errno = EAGAIN;
    return -1;
}

static int read_descriptor(struct load *load)
{
    char bytes[READ_BYTES];
    struct stat status;

    if (fstat(load->fd, &status) < 0)
        return cannot_read(load);
    while (!load->interrupted) {
        ssize_t size = read_some(load, S_ISREG(status.st_mode), bytes);
        if (size == 0)
            return 0;
        if (size < 0 && errno != EAGAIN && errno != EINTR)
            return cannot_read(load);
        if (size > 0 && load_append(load, bytes, (size_t)size) < 0)
            return -1;
    }
    return refusal_set(&load->refusal, REFUSAL_TIMEOUT, "the file did not all arrive in time");
}

static int refuse_file(struct load *load, int result, const struct smaf_error *error)
{
    enum refusal_code code = result == -ENOMEM  ? REFUSAL_NO_RESOURCES
                             : result == -EFBIG ? REFUSAL_TOO_LARGE
                                                : REFUSAL_BAD_FILE;
    return refusal_set(&load->refusal, code, "%s", error->message);
}

static int parse(struct load *load, const void *data, size_t size)
{
    struct smaf_error error;

    if (size > SMALL_FILE_BYTES)
        pthread_mutex_lock(&large_file_turn);
    int result = smaf_document_load(&load->document, data, size, &error);
    if (size > SMALL_FILE_BYTES)
        pthread_mutex_unlock(&large_file_turn);
    return result < 0 ? refuse_file(load, result, &error) : 0;
}

static int choose_phrase(struct load *load)
{
    const struct smaf_document *document = load->document;
    uint32_t start_ms = (uint32_t)smaf_document_get(document, SMAF_DOCUMENT_START_MS), stop_ms;
    const char *name;

    for (size_t i = 0; (name = smaf_document_phrase(document, i, NULL, &stop_ms)); i++) {
        if (strcasecmp(name, load->options.phrase) == 0) {
            load->end_ms = MAX(stop_ms, start_ms) - start_ms;
            return smaf_player_set_phrase(load->player, name);
        }
    }
    return refusal_set(&load->refusal, REFUSAL_NO_SUCH_PHRASE, "the file has no phrase \"%s\"",
                       load->options.phrase);
}

static int make_player(struct load *load)
{
    const struct play_options *options = &load->options;

    if (smaf_player_new(&load->player, load->document, load->config->bank) < 0)
        return refusal_set(&load->refusal, REFUSAL_NO_RESOURCES, "out of memory");
    smaf_player_set_loops(load->player, (unsigned)options->loops, (uint32_t)options->gap_ms);
    smaf_player_set_pan(load->player, (float)options->pan / 100);

    smaf_player_set_all_tracks(load->player, true);
    load->end_ms = (uint32_t)smaf_document_get(load->document, SMAF_DOCUMENT_DURATION_MS);
    if (options->phrase[0] && choose_phrase(load) < 0)
        return -1;
    if (options->start_ms && smaf_player_seek(load->player, (uint32_t)options->start_ms) < 0)
        return refusal_set(&load->refusal, REFUSAL_BAD_VALUE,
                           "the start, %d ms, is past the end, %u ms", options->start_ms,
                           load->end_ms);
    return 0;
}

/* smafd-display is given the file itself. This empties the buffer if it keeps the content. */
static int keep_for_display(struct load *load, struct buffer *content)
{
    if (!smaf_document_get(load->document, SMAF_DOCUMENT_HAS_GRAPHICS))
        return 0;
    load->file = file_bytes_new(content);
    return load->file ? 0 : refusal_set(&load->refusal, REFUSAL_NO_RESOURCES, "out of memory");
}

static int load_bundled(struct load *load)
{
    const struct bundled_tone *tone =
        bundled_tone_for(load->tone->name, (enum role)load->options.role);
    return parse(load, tone->data, tone->size) < 0 ? -1 : make_player(load);
}

static int load_tone_file(struct load *load)
{
    struct smaf_error error;
    struct buffer content = {0};
    int result = tone_load_file(load->tone->file, &content, &load->document, &error);

    result = result < 0 ? refuse_file(load, result, &error) : make_player(load);
    if (result == 0)
        result = keep_for_display(load, &content);
    buffer_free(&content);
    return result;
}

/* A tone must ring, so whatever is wrong with its file, a bundled one takes its place. */
static void load_tone(struct load *load)
{
    const struct tone_config *tone = load->tone;
    const struct log_field fields[] = {
        {"SMAFD_EVENT", "fallback"}, {"SMAFD_TONE", tone->name}, {0}};

    if (tone->file && load_tone_file(load) == 0)
        return;
    if (tone->file) {
        log_write(LOG_WARNING, fields, "tone \"%s\": %s: %s; the bundled \"%s\" plays in its place",
                  tone->name, tone->file, load->refusal.error.message,
                  bundled_tone_for(tone->name, (enum role)load->options.role)->name);
        smaf_player_free(load->player);
        smaf_document_free(load->document);
        load->player = NULL;
        load->document = NULL;
        load->refusal.code = REFUSAL_NONE;
        load->options.start_ms = 0;
        load->options.phrase[0] = '\0';
        load->fell_back = true;
    }
    load_bundled(load);
}

void load_run(struct job *job)
{
    struct load *load = (struct load *)job;
    int result = 0;

    if (load->tone) {
        load_tone(load);
        return;
    }
    if (load->fd >= 0) {
        result = read_descriptor(load);
        close(load->fd);
        load->fd = -1;
    }
    if (result == 0 && parse(load, load->content.data, load->content.size) == 0) {
        if (smaf_check_audible(load->document, &load->inaudible) != -ENOTSUP)
            load->inaudible.message[0] = '\0';
        size_t size = load->content.size;
        if (make_player(load) == 0)
            keep_for_display(load, &load->content);
        bytes_in_memory -= size - load->content.size;
    }
    load_drop_content(load);
}
