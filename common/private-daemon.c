#include "common/private-daemon.h"

#include <errno.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/socket.h>
#include <unistd.h>

#include "base/error.h"
#include "common/child.h"
#include "common/cli.h"

#define DAEMON_NAME "smafd"
#define SOCKET_NAME "/socket"

/* The one beside this program is of the same version, so it comes first. */
static bool find_daemon(char path[PATH_MAX])
{
    ssize_t size = readlink("/proc/self/exe", path, PATH_MAX - sizeof(DAEMON_NAME));
    char *slash = size > 0 ? memrchr(path, '/', (size_t)size) : NULL;

    if (slash)
        memcpy(slash + 1, DAEMON_NAME, sizeof(DAEMON_NAME));
    return (slash && access(path, X_OK) == 0) || child_find_program(DAEMON_NAME, path);
}

static bool make_folder_in(const char *parent, struct sockaddr_un *address)
{
    size_t room = sizeof(address->sun_path) - strlen(SOCKET_NAME);

    if (!parent || !*parent ||
        snprintf(address->sun_path, room, "%s/smaf-XXXXXX", parent) >= (int)room ||
        !mkdtemp(address->sun_path)) {
        address->sun_path[0] = '\0';
        return false;
    }
    memcpy(strchr(address->sun_path, '\0'), SOCKET_NAME, sizeof(SOCKET_NAME));
    return true;
}

/* Returns the listening socket, or -1 with errno set. */
static int listen_privately(struct sockaddr_un *address)
{
    if (!make_folder_in(getenv("XDG_RUNTIME_DIR"), address) &&
        !make_folder_in(getenv("TMPDIR"), address) && !make_folder_in(P_tmpdir, address))
        return -1;
    int listener = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0);
    if (listener >= 0 && (bind(listener, (struct sockaddr *)address, sizeof(*address)) < 0 ||
                          listen(listener, SOMAXCONN) < 0)) {
        close(listener);
        return -1;
    }
    return listener;
}

/* It gets the socket as systemd would pass it, so there is no start to wait for. */
static _Noreturn void run_daemon(const char *program, const char *device, int log, int listener)
{
    const char *const argv[] = {program, "--private", device ? "--device" : NULL, device, NULL};
    char pid[16];

    setpgid(0, 0); /* Ctrl-C and Ctrl-Z are for the program, which fades the sound first */
    snprintf(pid, sizeof(pid), "%d", getpid());
    setenv("LISTEN_PID", pid, true);
    setenv("LISTEN_FDS", "1", true);
    unsetenv("LISTEN_FDNAMES");
    unsetenv("NOTIFY_SOCKET");
    child_execute(argv, (int[]){-1, STDOUT_FILENO, log, listener}, 4);
}

int private_daemon_start(struct private_daemon *daemon, const char *device,
                         struct smaf_error *error)
{
    char program[PATH_MAX];

    *daemon = (struct private_daemon){.address.sun_family = AF_UNIX};
    if (!find_daemon(program))
        return error_set(error, -ENOENT, "playing needs smafd, which is not installed");

    int listener = listen_privately(&daemon->address);
    daemon->log = listener < 0 ? -1 : memfd_create("smafd-log", MFD_CLOEXEC);
    pid_t process = daemon->log < 0 ? -1 : child_fork();
    if (process == 0)
        run_daemon(program, device, daemon->log, listener);

    int result = process < 0 ? error_set(error, -errno, "cannot start smafd: %m") : 0;
    if (listener >= 0)
        close(listener);
    if (result < 0 && daemon->log >= 0)
        close(daemon->log);
    daemon->process = MAX(process, 0);
    return result;
}

void private_daemon_hide(struct private_daemon *daemon)
{
    char *path = daemon->address.sun_path, *slash = strrchr(path, '/');

    if (!slash)
        return;
    unlink(path);
    *slash = '\0';
    rmdir(path);
    *path = '\0';
}

void private_daemon_stop(struct private_daemon *daemon)
{
    char line[512];

    private_daemon_hide(daemon);
    if (!daemon->process)
        return;
    kill(daemon->process, SIGTERM);
    int status = child_wait(daemon->process);
    child_read_last_line(daemon->log, line, sizeof(line));
    if (status != EXIT_SUCCESS && status != CHILD_KILLED + SIGTERM && *line)
        cli_error("%s", line);
    close(daemon->log);
    daemon->process = 0;
}
