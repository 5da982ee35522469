#include "common/input.h"

#include <errno.h>
#include <fcntl.h>
#include <getopt.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/error.h"
#include "base/limits.h"
#include "common/cli.h"

#define READ_BYTES (64 * KIB)

static const char *encoding;

bool input_take_option(int option, char *const *argv)
{
    char *text;

    if (option != INPUT_ENCODING_OPTION) {
        cli_option_error(option, argv);
        return false;
    }
    if (!*optarg || smaf_text_decode(&text, "", 0, optarg) < 0) {
        cli_usage_error("--encoding takes a name that `iconv --list` shows, not '%s'", optarg);
        return false;
    }
    free(text);
    encoding = optarg;
    return true;
}

const char *input_encoding(void)
{
    return encoding;
}

const char *input_name(const char *path)
{
    return cli_is_dash(path) ? "standard input" : path;
}

static int read_to_end(int descriptor, size_t limit, struct buffer *content)
{
    while (content->size <= limit) {
        uint8_t *room = buffer_extend(content, READ_BYTES);
        if (!room)
            return -ENOMEM;
        ssize_t size = TEMP_FAILURE_RETRY(read(descriptor, room, READ_BYTES));
        if (size < 0)
            return -errno;
        content->size -= READ_BYTES - (size_t)size;
        if (size == 0)
            return 0;
    }
    return -EFBIG;
}

static int read_descriptor(int descriptor, size_t limit, struct buffer *content,
                           struct smaf_error *error)
{
    int result = read_to_end(descriptor, limit, content);
    if (result == 0)
        return 0;
    buffer_free(content);
    if (result == -EFBIG)
        return error_too_large(error, limit);
    return error_from_errno(error, -result);
}

int input_read(const char *path, size_t limit, struct buffer *content, struct smaf_error *error)
{
    if (cli_is_dash(path))
        return read_descriptor(STDIN_FILENO, limit, content, error);
    int descriptor = open(path, O_RDONLY | O_CLOEXEC | O_NOCTTY);
    if (descriptor < 0)
        return error_from_errno(error, errno);
    int result = read_descriptor(descriptor, limit, content, error);
    close(descriptor);
    return result;
}

int input_parse(const struct buffer *content, struct smaf_document **document,
                struct smaf_error *error)
{
    const struct smaf_load_options options = {.size = sizeof(options), .encoding = encoding};
    return smaf_document_load_with(document, content->data, content->size, &options, error);
}

const char *input_tag(const struct smaf_document *document, const char *name)
{
    const char *text = smaf_document_tag(document, name);
    return text && text[strspn(text, " \t\r\n")] ? text : NULL;
}

void input_report_losses(const char *path, const struct smaf_document *document)
{
    const char *warning;
    for (size_t i = 0; (warning = smaf_document_warning(document, i)); i++)
        cli_warning("%s: %s", input_name(path), warning);
    for (size_t i = 0; (warning = smaf_document_unplayed(document, i)); i++)
        cli_warning("%s: not played: %s", input_name(path), warning);
}

int input_load(const char *path, struct smaf_document **document, struct smaf_error *error)
{
    struct buffer content = {0};
    *document = NULL;
    int result = input_read(path, LIMIT_FILE_BYTES, &content, error);
    if (result == 0)
        result = input_parse(&content, document, error);
    buffer_free(&content);
    return result;
}

struct smaf_document *input_load_and_report(const char *path)
{
    struct smaf_document *document;
    struct smaf_error error;
    if (input_load(path, &document, &error) != 0) {
        cli_error("%s: %s", input_name(path), error.message);
        return NULL;
    }
    input_report_losses(path, document);
    return document;
}

int input_load_bank(const char *path, struct smaf_bank **bank, struct smaf_error *error)
{
    if (smaf_bank_new(bank) < 0)
        return error_out_of_memory(error);
    struct buffer content = {0};
    int result = input_read(path, LIMIT_FILE_BYTES, &content, error);
    if (result == 0)
        result = smaf_bank_load(*bank, content.data, content.size, error);
    buffer_free(&content);
    if (result < 0) {
        smaf_bank_free(*bank);
        *bank = NULL;
    }
    return result;
}

void input_report_bank(const char *path, const struct smaf_bank *bank)
{
    for (size_t i = 0; smaf_bank_warning(bank, i); i++)
        cli_warning("%s: %s", input_name(path), smaf_bank_warning(bank, i));
}

struct smaf_bank *input_load_bank_and_report(const char *path)
{
    struct smaf_bank *bank;
    struct smaf_error error;
    if (input_load_bank(path, &bank, &error) < 0)
        cli_error("%s: %s", input_name(path), error.message);
    input_report_bank(path, bank);
    return bank;
}
