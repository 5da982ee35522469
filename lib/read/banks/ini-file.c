/*
 * inih parses the lines, which reach it clean. So its settings, which are global and belong to the
 * program, make no difference.
 */
#include "read/banks/ini-file.h"

#include <ctype.h>
#include <errno.h>
#include <ini.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "base/text.h"
#include "read/decoder.h"

#define BLANKS " \t"
#define DOS_END_OF_FILE 0x1A

int ini_file_fail(const struct ini_file *file, unsigned line, const char *format, ...)
{
    struct smaf_error cause;
    va_list arguments;

    va_start(arguments, format);
    error_set_list(&cause, 0, format, arguments);
    va_end(arguments);
    return error_set(file->error, -EBADMSG, "line %u: %s", line, cause.message);
}

/* Text that was copied from a web page has other spaces than ASCII's, and some have no width. */
static void make_spaces_plain(char *text)
{
    char *to = text;

    for (const char *from = text, *end = strchr(text, '\0'); from < end;) {
        uint32_t character = utf8_next(&from, end);
        if (character == 0xA0 || character == 0x202F || character == 0x3000)
            *to++ = ' ';
        else if (character != 0x200B && character != 0xFEFF && character != DOS_END_OF_FILE)
            to += utf8_encode(character, to);
    }
    *to = '\0';
}

bool ini_file_starts_comment(const char *line, const char *at)
{
    bool starts_word = at == line || strchr(BLANKS, at[-1]);

    return *at == ';' || (*at == '#' && starts_word && !isdigit((unsigned char)at[1]));
}

/* The length of a line without its comment and the blanks before that. */
static size_t length_of_content(const char *line)
{
    size_t length = 0;

    while (line[0] != '#' && !strchr("\r\n", line[length]) &&
           !ini_file_starts_comment(line, line + length))
        length +=
            line[length] == '\\' && line[length + 1] && strchr(";#\\", line[length + 1]) ? 2 : 1;
    while (length > 0 && strchr(BLANKS, line[length - 1]))
        length--;
    return length;
}

static void check_section_line(struct ini_file *file, const char *line)
{
    const char *end = strchr(line, ']');

    if (!end || !strchr("#", end[1 + strspn(end + 1, BLANKS)]))
        file->result = ini_file_fail(file, file->line, "a section's line must end with ]");
}

/* inih tells of a section only with its keys, so one is made up after each section's line. */
static char *next_line(char *line, int size, void *context)
{
    struct ini_file *file = context;

    if (file->owes_key && file->result == 0)
        file->result = ini_file_fail(file, file->line, "it is neither KEY = VALUE nor a [section]");
    if (file->result < 0 || (!*file->rest && !file->opens_section))
        return NULL;
    if (file->opens_section) {
        snprintf(line, (size_t)size, "section=\n");
        return line;
    }
    const char *start = file->rest + strspn(file->rest, BLANKS);
    size_t length = length_of_content(start);
    file->line++;
    file->rest = start + strcspn(start, "\r\n");
    file->rest += strncmp(file->rest, "\r\n", 2) == 0 ? 2 : *file->rest != '\0';
    if (length + 3 > (size_t)size) {
        file->result = ini_file_fail(file, file->line, "it is longer than %d bytes", size - 3);
        return NULL;
    }
    snprintf(line, (size_t)size, "%.*s", (int)length, start);
    file->opens_section = line[0] == '[';
    file->owes_key = length > 0 && !file->opens_section;
    if (file->opens_section)
        check_section_line(file, line);
    memcpy(line + length, "\n", 2);
    return line;
}

static int on_value(void *context, const char *section, const char *key, const char *value)
{
    struct ini_file *file = context;

    if (!value)
        return 1;
    file->result =
        file->opens_section ? file->on_section(file, section) : file->on_key(file, key, value);
    file->opens_section = file->owes_key = false;
    return 1;
}

static bool is_text(struct reader bytes, const struct text_decoder *decoder)
{
    return charset_is_wide(&decoder->likely) || !memchr(bytes.at, 0, reader_left(&bytes));
}

int ini_file_read(struct ini_file *file, struct reader bytes)
{
    struct text_decoder decoder = text_decoder_of(NULL, CODE_LATIN_1, bytes);

    if (!is_text(bytes, &decoder))
        return error_set(
            file->error, -EBADMSG,
            "not a voice bank: it is neither text nor a .vm3, .vm5, .vma, .syx or SMAF file");
    char *text = text_decode(&decoder, bytes, NULL);
    if (!text)
        return error_out_of_memory(file->error);
    make_spaces_plain(text);
    file->rest = text;
    if (ini_parse_stream(next_line, file, on_value, file) < 0)
        file->result = error_out_of_memory(file->error);
    free(text);
    return file->result;
}
