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

static int allow(struct config *config, const char *name, struct smaf_error *error)
{
    struct allowed *list = array_reserve(config->allowed, &config->allowed_capacity,
                                         config->allowed_count + 1, sizeof(*list));
    if (!list)
        return error_out_of_memory(error);
    config->allowed = list;

    struct allowed *entry = &list[config->allowed_count++];
    entry->is_group = *name == '@';
    return look_up(name + entry->is_group, entry->is_group, &entry->id, error);
}

static int resolve_allowed(struct config *config, struct smaf_error *error)
{
    const struct text_list *lines = &config->allow;
    char name[256];

    for (size_t i = 0; i < lines->count; i++) {
        const char *at = lines->items[i];
        for (at += strspn(at, NAME_SEPARATORS); *at; at += strspn(at, NAME_SEPARATORS)) {
            size_t size = strcspn(at, NAME_SEPARATORS);
            snprintf(name, sizeof(name), "%.*s", (int)size, at);
            int result = allow(config, name, error);
            if (result < 0)
                return result;
            at += size;
        }
    }
    return 0;
}

static int resolve_socket_group(struct config *config, struct smaf_error *error)
{
    const char *name = config->socket_group;

    config->socket_gid = (gid_t)-1;
    return name ? look_up(name, true, &config->socket_gid, error) : 0;
}

static int warn_of_bank(struct config *config)
{
    int line = config_line_of(config, "audio", "bank");
    const char *warning;
    int result = 0;

    for (size_t i = 0; result == 0 && (warning = smaf_bank_warning(config->bank, i)); i++)
        result = config_remark(config, &config->warnings, line, warning);
    return result;
}

static int load_bank(struct config *config, struct smaf_error *error)
{
    const char *path = config->bank_path;
    struct smaf_error cause;

    if (!path)
        return 0;
    int result = input_load_bank(path, &config->bank, &cause);
    return result < 0 ? error_set(error, result, "%s: %s", path, cause.message)
                      : warn_of_bank(config);
}

int config_resolve(struct config *config)
{
    static const struct {
        const char *section, *key;
        int (*run)(struct config *config, struct smaf_error *error);
        bool is_about_access;
    } steps[] = {
        {"daemon", "allow", resolve_allowed, true},
        {"daemon", "socket-group", resolve_socket_group, true},
        {"audio", "bank", load_bank, false},
    };
    struct smaf_error cause;

    for (size_t i = 0; i < ARRAY_SIZE(steps); i++) {
        int line = config_line_of(config, steps[i].section, steps[i].key);
        int result = steps[i].run(config, &cause);
        if (result == 0)
            continue;
        if (result == -ENOMEM || config_remark(config, &config->faults, line, cause.message) < 0)
            return -ENOMEM;
        config->is_access_in_doubt |= steps[i].is_about_access;
    }
    return config->bank ? 0 : smaf_bank_new(&config->bank);
}
