#include "daemon/config/config.h"

#include <ctype.h>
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
    smaf_bank_free(config->bank);
    free(config->allowed);
    free(config);
}

int config_line_of(const struct config *config, const char *section, const char *name)
{
    return config->key_lines[config_find_key(section, name) - config_keys];
}

void config_blame(const struct config *config, int line, const char *cause,
                  struct config_error *error)
{
    char text[sizeof(error->message)];

    if (line && config->path)
        snprintf(text, sizeof(text), "%.700s:%d: %s", config->path, line, cause);
    else
        snprintf(text, sizeof(text), "%s", cause);
    text_copy_safe(error->message, sizeof(error->message), text);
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

int config_load(struct config **config, const char *path, struct config_error *error)
{
    char found[PATH_MAX];
    struct buffer content = {0};
    struct smaf_error cause;

    *config = NULL;
    if (!path)
        path = find_default(found);

    int result = path ? input_read(path, LIMIT_CONFIG_BYTES, &content, &cause) : 0;
    if (result < 0) {
        snprintf(error->message, sizeof(error->message), "%.700s: %s", path, cause.message);
        return result;
    }
    result = config_parse(config, content.data, content.size, path, error);
    buffer_free(&content);
    if (result == 0)
        result = config_resolve(*config, error);
    if (result < 0) {
        config_unref(*config);
        *config = NULL;
    }
    return result;
}
