#include "daemon/config/config.h"

#include <ctype.h>
#include <errno.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/limits.h"
#include "base/text.h"
#include "common/input.h"
#include "daemon/config/keys.h"
#include "daemon/config/resolve.h"
#include "daemon/config/tones.h"

const struct tone_config *config_find_tone(const struct config *config, const char *name)
{
    for (size_t i = 0; i < config->tone_count; i++) {
        if (strcasecmp(config->tones[i].name, name) == 0)
            return &config->tones[i];
    }
    return NULL;
}

struct tone_config *config_add_tone(struct config *config, const char *name)
{
    const struct tone_config *known = config_find_tone(config, name);
    if (known)
        return &config->tones[known - config->tones];

    struct tone_config *tones = array_reserve(config->tones, &config->tone_capacity,
                                              config->tone_count + 1, sizeof(*tones));
    if (!tones)
        return NULL;
    config->tones = tones;

    struct tone_config *tone = &tones[config->tone_count++];
    *tone = (struct tone_config){.options = play_options_unset};
    const struct bundled_tone *usual = bundled_tone_of_event(name);
    tone->options.role = (int32_t)(usual ? usual->role : ROLE_NOTIFICATION);
    for (size_t i = 0; name[i] && i < TONE_NAME_BYTES; i++)
        tone->name[i] = (char)tolower((unsigned char)name[i]);
    return tone;
}

struct config *config_new(void)
{
    struct config *config = malloc(sizeof(*config));
    if (!config)
        return NULL;

    *config = config_defaults;
    for (size_t i = 0; i < BUNDLED_TONES; i++) {
        struct tone_config *tone = config_add_tone(config, bundled_tones[i].name);
        if (!tone) {
            config_unref(config);
            return NULL;
        }
        tone->options.role = (int32_t)bundled_tones[i].role;
    }
    return config;
}

void text_list_clear(struct text_list *list)
{
    for (size_t i = 0; i < list->count; i++)
        free(list->items[i]);
    free(list->items);
    *list = (struct text_list){0};
}

int text_list_add(struct text_list *list, const char *text)
{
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

struct config *config_ref(struct config *config)
{
    config->references++;
    return config;
}

void config_unref(struct config *config)
{
    if (!config || --config->references)
        return;
    for (const struct config_key *key = config_keys; key->section; key++) {
        if (key->storage == KEY_VALUE || config_section_is_named(key->section))
            continue;
        void *member = (char *)config + key->offset;
        if (key->storage == KEY_LIST)
            text_list_clear(member);
        else
            free(*(char **)member);
    }
    for (size_t i = 0; i < config->tone_count; i++)
        free(config->tones[i].file);
    free(config->tones);
    free(config->path);
    text_list_clear(&config->faults);
    text_list_clear(&config->warnings);
    smaf_bank_free(config->bank);
    free(config->allowed);
    free(config);
}

int config_line_of(const struct config *config, const char *section, const char *name)
{
    return config->key_lines[config_find_key(section, name) - config_keys];
}

int config_remark(const struct config *config, struct text_list *list, int line, const char *cause)
{
    char text[1024], safe[sizeof(text)];

    if (list->count == LIMIT_WARNINGS)
        return 0;
    if (line)
        snprintf(text, sizeof(text), "%.700s:%d: %s", config->path, line, cause);
    else
        snprintf(text, sizeof(text), "%.700s: %s", config->path, cause);
    text_copy_safe(safe, sizeof(safe), text);
    return text_list_add(list, safe);
}

/* A file that is there but cannot be read is an error, not a reason to try the next. */
static bool is_present(const char *path)
{
    return access(path, F_OK) == 0;
}

static const char *find_default(char path[PATH_MAX])
{
    const char *folder = getenv("XDG_CONFIG_HOME");
    const char *home = getenv("HOME");

    path[0] = '\0';
    if (folder && *folder)
        snprintf(path, PATH_MAX, "%s/smafd/smafd.conf", folder);
    else if (home && *home)
        snprintf(path, PATH_MAX, "%s/.config/smafd/smafd.conf", home);
    if (is_present(path))
        return path;
    return is_present(SYSCONFDIR "/smafd.conf") ? SYSCONFDIR "/smafd.conf" : NULL;
}

int config_load(struct config **config, const char *path)
{
    char found[PATH_MAX];
    struct buffer content = {0};
    struct smaf_error cause;

    if (!path)
        path = find_default(found);
    bool is_unreadable = path && input_read(path, LIMIT_CONFIG_BYTES, &content, &cause) < 0;
    int result = config_parse(config, content.data, content.size, path);
    buffer_free(&content);
    if (result == 0 && is_unreadable) {
        (*config)->is_access_in_doubt = true;
        result = config_remark(*config, &(*config)->faults, 0, cause.message);
    }
    if (result == 0)
        result = config_resolve(*config);
    if (result < 0) {
        config_unref(*config);
        *config = NULL;
    }
    return result;
}
