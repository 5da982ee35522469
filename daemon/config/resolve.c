#include "daemon/config/resolve.h"

#include <errno.h>
#include <grp.h>
#include <pwd.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "base/limits.h"
#include "common/input.h"

#define NAME_SEPARATORS " \t,"

/* Only one load runs at a time, so the name service's shared results are safe. */
static int look_up(const char *name, bool is_group, id_t *id, struct smaf_error *error)
{
    const struct group *group = is_group ? getgrnam(name) : NULL;
    const struct passwd *user = is_group ? NULL : getpwnam(name);
    char *end;
    unsigned long long number = strtoull(name, &end, 10);

    if (group)
        *id = group->gr_gid;
    else if (user)
        *id = user->pw_uid;
    else if (end != name && !*end && number < (id_t)-1)
        *id = (id_t)number;
    else
        return error_set(error, -EINVAL, "there is no %s \"%s\"", is_group ? "group" : "user",
                         name);
    return 0;
}

static int allow(struct settings *settings, const char *name, struct smaf_error *error)
{
    struct allowed *list = array_reserve(settings->allowed, &settings->allowed_capacity,
                                         settings->allowed_count + 1, sizeof(*list));
    if (!list)
        return error_out_of_memory(error);
    settings->allowed = list;

    struct allowed *entry = &list[settings->allowed_count++];
    entry->is_group = *name == '@';
    return look_up(name + entry->is_group, entry->is_group, &entry->id, error);
}

static int resolve_allowed(struct settings *settings, struct smaf_error *error)
{
    const struct text_list *lines = &settings->config->allow;
    char name[256];

    for (size_t i = 0; i < lines->count; i++) {
        const char *at = lines->items[i];
        for (at += strspn(at, NAME_SEPARATORS); *at; at += strspn(at, NAME_SEPARATORS)) {
            size_t size = strcspn(at, NAME_SEPARATORS);
            snprintf(name, sizeof(name), "%.*s", (int)size, at);
            int result = allow(settings, name, error);
            if (result < 0)
                return result;
            at += size;
        }
    }
    return 0;
}

static int resolve_socket_group(struct settings *settings, struct smaf_error *error)
{
    const char *name = settings->config->socket_group;

    settings->socket_gid = (gid_t)-1;
    return name ? look_up(name, true, &settings->socket_gid, error) : 0;
}

static int load_bank(struct settings *settings, struct smaf_error *error)
{
    const char *path = settings->config->bank;
    struct smaf_error cause;

    if (!path)
        return smaf_bank_new(&settings->bank) < 0 ? error_out_of_memory(error) : 0;
    int result = input_load_bank(path, &settings->bank, &cause);
    return result < 0 ? error_set(error, result, "%s: %s", path, cause.message) : 0;
}

/* What the keys name outside the file. */
static int resolve(struct settings *settings, struct config_error *error)
{
    static const struct {
        const char *section, *key;
        int (*run)(struct settings *settings, struct smaf_error *error);
    } steps[] = {
        {"daemon", "allow", resolve_allowed},
        {"daemon", "socket-group", resolve_socket_group},
        {"audio", "bank", load_bank},
    };
    const struct config *config = settings->config;
    struct smaf_error cause;

    for (size_t i = 0; i < ARRAY_SIZE(steps); i++) {
        int result = steps[i].run(settings, &cause);
        if (result < 0) {
            config_blame(config, config_line_of(config, steps[i].section, steps[i].key),
                         cause.message, error);
            return result;
        }
    }
    return 0;
}

int settings_load(struct settings **loaded, const char *path, struct config_error *error)
{
    struct settings *settings = calloc(1, sizeof(*settings));
    if (!settings) {
        config_blame(NULL, 0, "out of memory", error);
        return -ENOMEM;
    }
    settings->references = 1;

    int result = config_load(&settings->config, path, error);
    if (result == 0)
        result = resolve(settings, error);
    if (result < 0)
        settings_unref(settings);
    else
        *loaded = settings;
    return result;
}

struct settings *settings_ref(struct settings *settings)
{
    settings->references++;
    return settings;
}

void settings_unref(struct settings *settings)
{
    if (!settings || --settings->references)
        return;
    config_free(settings->config);
    smaf_bank_free(settings->bank);
    free(settings->allowed);
    free(settings);
}
