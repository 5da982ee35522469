#include "daemon/socket/listener.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/file.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <unistd.h>

#include <systemd/sd-daemon.h>

#include "base/error.h"
#include "base/protocol/address.h"
#include "daemon/base/log.h"
#include "daemon/socket/connection.h"
#include "daemon/socket/reserve.h"

#define LOCK_PATH_BYTES (sizeof(struct sockaddr_un) + sizeof(".lock"))
#define ACCEPT_PAUSE_MS 100

static void name_lock(const struct listener *listener, char path[LOCK_PATH_BYTES])
{
    snprintf(path, LOCK_PATH_BYTES, "%s.lock", listener->address.sun_path);
}

static int in_use(const struct listener *listener, struct smaf_error *error)
{
    return error_set(error, -EADDRINUSE, "another smafd is already running at %s",
                     listener->address.sun_path);
}

static int cannot_listen(const struct listener *listener, int result, struct smaf_error *error)
{
    return error_set(error, result, "cannot listen at %s: %s", listener->address.sun_path,
                     strerror(-result));
}

/* Without a lock, two daemons that start together could each take the other's socket as stale. */
static int take_lock(struct listener *listener, struct smaf_error *error)
{
    char path[LOCK_PATH_BYTES];
    struct stat status = {0};

    name_lock(listener, path);
    /* A daemon that is leaving unlinks the file, and a lock on that one guards nothing. */
    while (status.st_nlink == 0) {
        int fd = open(path, O_RDONLY | O_CREAT | O_CLOEXEC | O_NOFOLLOW, 0600);
        if (fd < 0)
            return cannot_listen(listener, -errno, error);
        if (flock(fd, LOCK_EX | LOCK_NB) < 0 || fstat(fd, &status) < 0) {
            int result = -errno;
            close(fd);
            return result == -EWOULDBLOCK ? in_use(listener, error)
                                          : cannot_listen(listener, result, error);
        }
        if (status.st_nlink)
            listener->lock_fd = fd;
        else
            close(fd);
    }
    return 0;
}

static int remove_stale(const struct listener *listener, struct smaf_error *error)
{
    const char *path = listener->address.sun_path;
    struct stat status;

    if (lstat(path, &status) < 0)
        return 0;
    if (!S_ISSOCK(status.st_mode))
        return error_set(error, -EEXIST, "%s is there already, and is not a socket", path);

    /* systemd may hold it for a daemon, which takes no lock. */
    int fd = address_connect(&listener->address);
    if (fd >= 0)
        close(fd);
    if (fd >= 0 || fd == -EAGAIN)
        return in_use(listener, error);
    if (fd != -ECONNREFUSED)
        return cannot_listen(listener, fd, error);
    log_info("replacing the stale socket %s", path);
    return unlink(path) < 0 ? cannot_listen(listener, -errno, error) : 0;
}

int listener_set_access(const struct listener *listener, const struct config *config)
{
    const char *path = listener->address.sun_path;

    if (!listener->bound)
        return 0;
    if (config->socket_gid != (gid_t)-1 && lchown(path, (uid_t)-1, config->socket_gid) < 0)
        return -errno;
    return chmod(path, (mode_t)config->socket_mode) < 0 ? -errno : 0;
}

static int make_socket(struct listener *listener, const struct config *config, const char *path,
                       struct smaf_error *error)
{
    int result = address_resolve(&listener->address, path, error);
    if (result >= 0)
        result = take_lock(listener, error);
    if (result >= 0)
        result = remove_stale(listener, error);
    if (result < 0)
        return result;

    listener->fd = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
    if (listener->fd < 0 ||
        bind(listener->fd, (struct sockaddr *)&listener->address, sizeof(listener->address)) < 0)
        return cannot_listen(listener, -errno, error);
    listener->bound = true;

    /* Nobody can connect before listen(), whatever mode bind() gave it. */
    result = listener_set_access(listener, config);
    if (result == 0 && listen(listener->fd, SOMAXCONN) < 0)
        result = -errno;
    return result < 0 ? cannot_listen(listener, result, error) : 0;
}

static int inherit_socket(struct listener *listener, int count, struct smaf_error *error)
{
    socklen_t size = sizeof(listener->address) - 1;

    if (count != 1 || sd_is_socket_unix(SD_LISTEN_FDS_START, SOCK_STREAM, 1, NULL, 0) <= 0)
        return error_set(error, -EINVAL, "systemd must pass one listening UNIX stream socket");
    listener->fd = SD_LISTEN_FDS_START;
    if (getsockname(listener->fd, (struct sockaddr *)&listener->address, &size) < 0 ||
        fcntl(listener->fd, F_SETFL, O_NONBLOCK) < 0)
        return cannot_listen(listener, -errno, error);
    return 0;
}

static int accept_one(const struct listener *listener)
{
    return accept4(listener->fd, NULL, NULL, SOCK_CLOEXEC | SOCK_NONBLOCK);
}

static void take_spare(struct listener *listener)
{
    if (listener->spare_fd < 0)
        listener->spare_fd = fcntl(listener->fd, F_DUPFD_CLOEXEC, 0);
}

static void note_shortage(struct listener *listener, int cause)
{
    if (!listener->starved)
        log_warning("cannot accept a client: %s", strerror(cause));
    listener->starved = true;
}

static void turn_away(int fd)
{
    connection_turn_away(fd, REFUSAL_NO_RESOURCES, "the daemon is out of descriptors");
}

/* The client stays in the queue, so it must be turned away, or the socket left alone a while. */
static void survive_shortage(struct listener *listener, int cause)
{
    note_shortage(listener, cause);
    if (listener->spare_fd >= 0)
        close(listener->spare_fd);
    listener->spare_fd = -1;

    int fd = accept_one(listener);
    if (fd >= 0) {
        turn_away(fd);
    } else {
        sd_event_source_set_enabled(listener->source, SD_EVENT_OFF);
        timer_set_after(&listener->pause, ACCEPT_PAUSE_MS);
    }
    take_spare(listener);
}

static int on_readable(sd_event_source *source UNUSED, int listening UNUSED, uint32_t events UNUSED,
                       void *context)
{
    struct listener *listener = context;

    take_spare(listener);
    int fd = accept_one(listener);
    if (fd >= 0 && !reserve_allows_client(fd)) {
        note_shortage(listener, EMFILE);
        turn_away(fd);
    } else if (fd >= 0) {
        listener->starved = false;
        listener->on_client(listener->context, fd);
    } else if (errno != EAGAIN && errno != ECONNABORTED && errno != EINTR) {
        survive_shortage(listener, errno);
    }
    return 0;
}

static void on_pause_over(void *context)
{
    const struct listener *listener = context;
    sd_event_source_set_enabled(listener->source, SD_EVENT_ON);
}

static int watch(struct listener *listener, sd_event *loop, struct smaf_error *error)
{
    take_spare(listener);
    int result = timer_init(&listener->pause, loop, on_pause_over, listener);
    if (result >= 0)
        result =
            sd_event_add_io(loop, &listener->source, listener->fd, EPOLLIN, on_readable, listener);
    return result < 0 ? cannot_listen(listener, result, error) : 0;
}

void listener_init(struct listener *listener, void (*on_client)(void *context, int fd),
                   void *context)
{
    *listener = (struct listener){
        .on_client = on_client, .context = context, .fd = -1, .lock_fd = -1, .spare_fd = -1};
}

int listener_open(struct listener *listener, sd_event *loop, const struct config *config,
                  const char *path)
{
    struct smaf_error error;
    int inherited = sd_listen_fds(true);

    int result = inherited > 0 ? inherit_socket(listener, inherited, &error)
                               : make_socket(listener, config, path, &error);
    if (result == 0)
        result = watch(listener, loop, &error);
    if (result < 0)
        log_error("%s", error.message);
    return result;
}

void listener_close(struct listener *listener)
{
    char lock_path[LOCK_PATH_BYTES];

    if (!listener->on_client)
        return;
    sd_event_source_disable_unref(listener->source);
    timer_close(&listener->pause);
    if (listener->bound)
        unlink(listener->address.sun_path);
    if (listener->fd >= 0)
        close(listener->fd);
    if (listener->spare_fd >= 0)
        close(listener->spare_fd);
    if (listener->lock_fd >= 0) {
        name_lock(listener, lock_path);
        unlink(lock_path);
        close(listener->lock_fd);
    }
    *listener = (struct listener){0};
}
