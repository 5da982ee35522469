#include "daemon/config/config.h"

#include <errno.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <ini.h>

#include "base/buffer.h"
#include "base/error.h"
#include "base/limits.h"
#include "base/text.h"
#include "daemon/config/keys.h"
#include "daemon/config/lines.h"
#include "daemon/config/tones.h"

#define BLANKS " \t\v\f" /* all that inih takes as such, but for line ends */
#define SECTION_BYTES 64

struct parser {
    struct config *config;
    char *unread;
    char *line; /* the one that inih has, in full */
    int line_number;

    int result, error_line;
    struct smaf_error error;
    int tone_lines[LIMIT_TONES]; /* where each tone is first named */
};

/* A section's header, taken apart. */
struct section {
    char kind[SECTION_BYTES];
    void *target;
};

static int fail(struct parser *parser, int result)
{
    parser->result = result;
    parser->error_line = parser->line_number;
    return result;
}

static char *trim(char *text, const char *characters)
{
    text += strspn(text, characters);
    for (size_t size = strlen(text); size && strchr(characters, text[size - 1]);)
        text[--size] = '\0';
    return text;
}

static int open_tone(struct parser *parser, const char *name, struct section *section)
{
    struct config *config = parser->config;

    if (!*name || strlen(name) > TONE_NAME_BYTES)
        return error_set(&parser->error, -EINVAL,
                         "a tone needs a name of up to %d bytes, as in [tone call]",
                         TONE_NAME_BYTES);
    if (!utf8_is_valid(name, strlen(name)))
        return error_set(&parser->error, -EILSEQ, "the name is not UTF-8; save this file as UTF-8");
    if (config->tone_count == LIMIT_TONES && !config_find_tone(config, name))
        return error_set(&parser->error, -EINVAL, "there may be %d tones at most", LIMIT_TONES);

    struct tone_config *tone = config_add_tone(config, name);
    if (!tone)
        return -ENOMEM;
    if (!parser->tone_lines[tone - config->tones])
        parser->tone_lines[tone - config->tones] = parser->line_number;
    section->target = tone;
    return 0;
}

static int open_member(struct parser *parser, const char *name, struct section *section)
{
    bool is_role = value_compare_names(section->kind, "role") == 0;
    struct value_form form = {VALUE_CHOICE, 0, 0, is_role ? role_names : profile_names};
    int32_t index;

    int result = value_parse(&form, is_role ? "a role" : "a profile", name, &index, &parser->error);
    if (result < 0)
        return result;
    section->target =
        is_role ? (void *)&parser->config->roles[index] : (void *)&parser->config->profiles[index];
    return 0;
}

static int open_section(struct parser *parser, const char *header, struct section *section)
{
    snprintf(section->kind, sizeof(section->kind), "%s", header + strspn(header, BLANKS));
    char *name = section->kind + strcspn(section->kind, BLANKS ".:");
    if (*name)
        *name++ = '\0';
    name = trim(name, BLANKS "\"");

    section->target = parser->config;
    if (value_compare_names(section->kind, "tone") == 0)
        return open_tone(parser, name, section);
    if (config_section_is_named(section->kind))
        return open_member(parser, name, section);
    if (*name || !config_find_key(section->kind, NULL))
        return error_set(&parser->error, -EINVAL, "there is no section [%s]", header);
    return 0;
}

static char *resolve_path(const struct config *config, const char *path)
{
    const char *slash = config->path ? strrchr(config->path, '/') : NULL;
    const char *home = getenv("HOME");
    char *resolved;

    if (home && strncmp(path, "~/", 2) == 0)
        return asprintf(&resolved, "%s%s", home, path + 1) < 0 ? NULL : resolved;
    if (*path == '/')
        return strdup(path);
    const char *folder = slash ? config->path : ".";
    int size = slash ? (int)(slash - folder) : 1;
    return asprintf(&resolved, "%.*s/%s", size, folder, path) < 0 ? NULL : resolved;
}

static int add_item(struct text_list *list, const char *text)
{
    if (!*text) {
        text_list_clear(list);
        return 0;
    }
    char **items = array_reserve(list->items, &list->capacity, list->count + 1, sizeof(*items));
    if (!items)
        return -ENOMEM;
    list->items = items;
    items[list->count] = strdup(text);
    if (!items[list->count])
        return -ENOMEM;
    list->count++;
    return 0;
}

static int store(struct parser *parser, const struct config_key *key, void *member,
                 const char *text)
{
    if (key->storage == KEY_VALUE)
        return value_parse(&key->form, key->name, text, member, &parser->error);
    if (key->storage == KEY_LIST)
        return add_item(member, text);

    char **string = member;
    free(*string);
    *string = NULL;
    if (!*text)
        return 0;
    *string = key->storage == KEY_PATH ? resolve_path(parser->config, text) : strdup(text);
    return *string ? 0 : -ENOMEM;
}

/*
 * The value in the whole line. inih would cut a long path short, keep quotes and a comment that
 * starts with #, and end a quoted value at a semicolon.
 */
static char *whole_value(char *line)
{
    char *value = line + strcspn(line, "=:") + 1;
    char *start = value + strspn(value, BLANKS);
    char *closing = *start == '"' || *start == '\'' ? strchr(start + 1, *start) : NULL;

    for (char *at = closing ? closing : value; *at; at++) {
        if (strchr(BLANKS, at[0]) && (at[1] == '#' || at[1] == ';')) {
            *at = '\0';
            break;
        }
    }
    value = trim(value, BLANKS);
    if (!closing || closing[1])
        return value;
    *closing = '\0';
    return value + 1;
}

static int set_key(struct parser *parser, const char *header, const char *name)
{
    struct section section = {.kind = "", .target = parser->config};
    int result = *header ? open_section(parser, header, &section) : 0;
    if (result < 0)
        return result;

    const struct config_key *key = config_find_key(section.kind, name);
    if (key) {
        parser->config->key_lines[key - config_keys] = parser->line_number;
        return store(parser, key, (char *)section.target + key->offset, whole_value(parser->line));
    }
    key = config_find_key(NULL, name);
    if (key)
        return error_set(&parser->error, -EINVAL, "the key \"%s\" belongs under [%s%s]", key->name,
                         key->section, config_section_is_named(key->section) ? " NAME" : "");
    return error_set(&parser->error, -EINVAL, "there is no key \"%.60s\" in [%s]", name, header);
}

static int on_key(void *context, const char *header, const char *name, const char *value UNUSED)
{
    struct parser *parser = context;
    int result = set_key(parser, header, name);
    return result == 0 || fail(parser, result) == 0;
}

/* inih does not tell of a section until its first key, which is too late for the line number. */
static int check_header(struct parser *parser)
{
    char header[SECTION_BYTES];
    struct section section;
    size_t size = strcspn(parser->line + 1, "]");

    if (!parser->line[1 + size])
        return error_set(&parser->error, -EINVAL, "the ] is missing");
    snprintf(header, sizeof(header), "%.*s", (int)size, parser->line + 1);
    return open_section(parser, header, &section);
}

/* Hands inih each line without its indent, which it would take to continue the line before. */
static char *next_line(char *copy, int room, void *context)
{
    struct parser *parser = context;

    if (!parser->unread || parser->result < 0)
        return NULL;
    parser->line = trim(strsep(&parser->unread, "\n"), BLANKS);
    parser->line_number++;

    int result = parser->line[0] == '[' ? check_header(parser) : 0;
    if (result < 0) {
        fail(parser, result);
        return NULL;
    }
    snprintf(copy, (size_t)room - 1, "%s", parser->line);
    return copy;
}

static void check_tones(struct parser *parser)
{
    for (size_t i = BUNDLED_TONES; i < parser->config->tone_count && parser->result == 0; i++) {
        const struct tone_config *tone = &parser->config->tones[i];
        parser->line_number = parser->tone_lines[i];
        if (!tone->file)
            fail(parser, error_set(&parser->error, -EINVAL, "[tone %s] needs a line \"file = ...\"",
                                   tone->name));
    }
}

static void check_shm_name(struct parser *parser)
{
    const char *name = parser->config->shm_name;
    if (parser->result < 0 || !name || (!strchr(name, '/') && strlen(name) <= NAME_MAX))
        return;
    parser->line_number = config_line_of(parser->config, "display", "shm-name");
    fail(parser, error_set(&parser->error, -EINVAL, "shm-name must be a file's name, with no /"));
}

static void parse_text(struct parser *parser)
{
    int bad_line = ini_parse_stream(next_line, parser, on_key, parser);

    if (bad_line < 0) {
        fail(parser, -ENOMEM);
    } else if (bad_line > 0 && (parser->result == 0 || bad_line < parser->error_line)) {
        parser->line_number = bad_line;
        fail(parser, error_set(&parser->error, -EINVAL,
                               "expected \"key = value\", a [section] or a # comment"));
    }
    check_tones(parser);
    check_shm_name(parser);
}

int config_parse(struct config **config, const void *data, size_t size, const char *path,
                 struct config_error *error)
{
    char *text = lines_normalize(data, size);
    struct parser parser = {.config = config_new(), .unread = text};

    if (parser.config && path)
        parser.config->path = strdup(path);
    if (text && parser.config && (parser.config->path || !path))
        parse_text(&parser);
    else
        parser.result = -ENOMEM;
    free(text);

    *config = parser.result == 0 ? parser.config : NULL;
    if (parser.result == 0)
        return 0;
    if (parser.result == -ENOMEM)
        config_blame(NULL, 0, "out of memory", error);
    else
        config_blame(parser.config, parser.error_line, parser.error.message, error);
    config_unref(parser.config);
    return parser.result;
}
