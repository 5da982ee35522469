#include "daemon/display/spawn.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <spawn.h>
#include <stdbool.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "base/error.h"
#include "daemon/display/channel.h"

#define HELPER_NAME "smafd-display"
#define MOST_VARIABLES 32

/* A helper beside the daemon comes first, so that a build runs before it is installed. */
static void find_helper(char path[PATH_MAX])
{
    ssize_t size = readlink("/proc/self/exe", path, PATH_MAX - sizeof(HELPER_NAME));
    char *slash = size > 0 ? memrchr(path, '/', (size_t)size) : NULL;

    if (slash)
        memcpy(slash + 1, HELPER_NAME, sizeof(HELPER_NAME));
    if (!slash || access(path, X_OK) < 0)
        snprintf(path, PATH_MAX, "%s", PKGLIBEXECDIR "/" HELPER_NAME);
}

/* What it takes to find the libraries and the fonts. The rest may hold secrets. */
static bool is_passed_on(const char *variable)
{
    static const char *const starts[] = {
        "LD_LIBRARY_PATH=", "HOME=",    "XDG_CACHE_HOME=", "XDG_CONFIG_HOME=", "XDG_DATA_",
        "FONTCONFIG_",      "FC_LANG=", "LANG=",           "LC_ALL=",          "LC_CTYPE=",
    };

    for (size_t i = 0; i < ARRAY_SIZE(starts); i++) {
        if (strncmp(variable, starts[i], strlen(starts[i])) == 0)
            return true;
    }
    return false;
}

/* Returns a positive errno, as posix_spawn does. */
static int spawn_with(pid_t *pid, char *path, const posix_spawn_file_actions_t *actions)
{
    char *variables[MOST_VARIABLES + 1] = {0};
    size_t count = 0;
    for (char **variable = environ; *variable && count < MOST_VARIABLES; variable++) {
        if (is_passed_on(*variable))
            variables[count++] = *variable;
    }

    /* In a group of its own, it does not get the Ctrl-C that is meant for the daemon. */
    posix_spawnattr_t attributes;
    sigset_t none;
    sigemptyset(&none);
    posix_spawnattr_init(&attributes);
    posix_spawnattr_setsigmask(&attributes, &none);
    posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSIGMASK | POSIX_SPAWN_SETSID);
    int failure = posix_spawn(pid, path, actions, &attributes, (char *[]){path, NULL}, variables);
    posix_spawnattr_destroy(&attributes);
    return failure;
}

pid_t spawn_helper(int canvas, int channel, struct smaf_error *error)
{
    char path[PATH_MAX];
    posix_spawn_file_actions_t actions;
    pid_t pid = 0;

    find_helper(path);
    posix_spawn_file_actions_init(&actions);
    /* It must not write to the daemon's log. */
    int failure = posix_spawn_file_actions_adddup2(&actions, canvas, CANVAS_FD);
    if (!failure)
        failure = posix_spawn_file_actions_adddup2(&actions, channel, CHANNEL_FD);
    if (!failure)
        failure =
            posix_spawn_file_actions_addopen(&actions, STDERR_FILENO, "/dev/null", O_WRONLY, 0);
    if (!failure)
        failure = spawn_with(&pid, path, &actions);
    posix_spawn_file_actions_destroy(&actions);
    return failure ? error_set(error, -failure, "cannot start %s: %s", path, strerror(failure))
                   : pid;
}
