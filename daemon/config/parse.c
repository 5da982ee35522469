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
#define INIH_LINE_BYTES 190 /* it takes the rest of a longer line for the next one */

struct section {
    char header[SECTION_BYTES]; /* what stands between [ and ] */
    char kind[SECTION_BYTES];   /* the header's first word */
    void *target;               /* where its keys are stored; NULL if the header has a fault */
};

struct parser {
    struct config *config;
    struct section section;
    char *line; /* in full, without its indent */
    int line_number;
    int tone_lines[LIMIT_TONES]; /* where each tone is first named */

    int result; /* of this line */
    struct smaf_error error;
};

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
    snprintf(section->header, sizeof(section->header), "%s", header);
    snprintf(section->kind, sizeof(section->kind), "%s", header + strspn(header, BLANKS));
    char *name = section->kind + strcspn(section->kind, BLANKS ".:");
    if (*name)
        *name++ = '\0';
    name = trim(name, BLANKS "\"");

    if (value_compare_names(section->kind, "tone") == 0)
        return open_tone(parser, name, section);
    if (config_section_is_named(section->kind))
        return open_member(parser, name, section);
    if (*name || !config_find_key(section->kind, NULL))
        return error_set(&parser->error, -EINVAL, "there is no section [%s]", header);
    section->target = parser->config;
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
    if (*text)
        return text_list_add(list, text);
    text_list_clear(list);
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

static int refuse_key(struct parser *parser, const char *name)
{
    const struct config_key *key = config_find_key(NULL, name);

    if (key)
        return error_set(&parser->error, -EINVAL, "the key \"%s\" belongs under [%s%s]", key->name,
                         key->section, config_section_is_named(key->section) ? " NAME" : "");
    return error_set(&parser->error, -EINVAL, "there is no key \"%.60s\" in [%s]", name,
                     parser->section.header);
}

static int set_key(struct parser *parser, const char *name)
{
    struct config *config = parser->config;
    const struct config_key *key = config_find_key(parser->section.kind, name);
    struct smaf_error warning;

    if (!key)
        return refuse_key(parser, name);
    const char *text = whole_value(parser->line);
    int result = store(parser, key, (char *)parser->section.target + key->offset, text);
    if (result < 0)
        return result;
    config->key_lines[key - config_keys] = parser->line_number;
    if (strstr(key->name, "timeout") && value_timeout_lacks_unit(text, &warning))
        return config_remark(config, &config->warnings, parser->line_number, warning.message);
    return 0;
}

/* Whether the line, which is left out, may have been meant to keep some users out. */
static bool may_restrict_access(const struct parser *parser)
{
    static const char *const signs[] = {"allow", "alow", "deny", "socket", "user", "group"};
    const struct section *section = &parser->section;
    char name[SECTION_BYTES];

    snprintf(name, sizeof(name), "%.*s", (int)strcspn(parser->line, BLANKS "=:"), parser->line);
    for (size_t i = 0; i < ARRAY_SIZE(signs); i++) {
        if (strcasestr(name, signs[i]))
            return true;
    }
    bool is_elsewhere =
        section->target && *section->kind && value_compare_names(section->kind, "daemon") != 0;
    return !is_elsewhere && !config_find_key(NULL, name);
}

static int on_pair(void *context, const char *header, const char *name, const char *value UNUSED)
{
    struct parser *parser = context;

    if (parser->line[0] == '[')
        parser->result = open_section(parser, header, &parser->section);
    else if (parser->section.target)
        parser->result = set_key(parser, name);
    else
        parser->config->is_access_in_doubt |= may_restrict_access(parser);
    return true;
}

/* inih gets each line by itself, since it tells only of the first fault in what it is given. */
static int parse_line(struct parser *parser)
{
    char text[INIH_LINE_BYTES + sizeof("\n=")];
    bool is_header = parser->line[0] == '[';

    parser->result = 0;
    if (is_header)
        parser->section.target = NULL;
    if (is_header && !strchr(parser->line, ']'))
        return error_set(&parser->error, -EINVAL, "the ] is missing");

    /* It tells of a section with the first key, so a header is given an empty one. */
    snprintf(text, sizeof(text), "%.*s%s", INIH_LINE_BYTES, parser->line, is_header ? "\n=" : "");
    int bad_line = ini_parse_string(text, on_pair, parser);
    if (bad_line > 0)
        return error_set(&parser->error, -EINVAL,
                         "expected \"key = value\", a [section] or a # comment");
    return bad_line < 0 ? -ENOMEM : parser->result;
}

static int add_fault(struct parser *parser, int line)
{
    return config_remark(parser->config, &parser->config->faults, line, parser->error.message);
}

static int parse_lines(struct parser *parser, char *text)
{
    while (text) {
        parser->line = trim(strsep(&text, "\n"), BLANKS);
        parser->line_number++;
        int result = parse_line(parser);
        if (result == 0)
            continue;
        if (result == -ENOMEM || add_fault(parser, parser->line_number) < 0)
            return -ENOMEM;
        if (parser->line[0] != '[')
            parser->config->is_access_in_doubt |= may_restrict_access(parser);
    }
    return 0;
}

/* A tone with no file stays, and rings with the bundled sound of its role. */
static int check_tones(struct parser *parser)
{
    for (size_t i = BUNDLED_TONES; i < parser->config->tone_count; i++) {
        const struct tone_config *tone = &parser->config->tones[i];
        if (tone->file)
            continue;
        error_set(&parser->error, 0, "[tone %s] needs a line \"file = ...\"", tone->name);
        if (add_fault(parser, parser->tone_lines[i]) < 0)
            return -ENOMEM;
    }
    return 0;
}

static int check_shm_name(struct parser *parser)
{
    char **name = &parser->config->shm_name;

    if (!*name || (!strchr(*name, '/') && strlen(*name) <= NAME_MAX))
        return 0;
    free(*name);
    *name = NULL;
    error_set(&parser->error, 0, "shm-name must be a file's name, with no /");
    return add_fault(parser, config_line_of(parser->config, "display", "shm-name"));
}

int config_parse(struct config **config, const void *data, size_t size, const char *path)
{
    char *text = lines_normalize(data, size);
    struct parser parser = {.config = config_new()};

    parser.section.target = parser.config;
    if (parser.config && path)
        parser.config->path = strdup(path);
    bool is_parsed = text && parser.config && (parser.config->path || !path) &&
                     parse_lines(&parser, text) == 0 && check_tones(&parser) == 0 &&
                     check_shm_name(&parser) == 0;
    free(text);
    if (!is_parsed)
        config_unref(parser.config);
    *config = is_parsed ? parser.config : NULL;
    return is_parsed ? 0 : -ENOMEM;
}
