#include "daemon/display/display.h"

#include <errno.h>
#include <poll.h>
#include <pthread.h>
#include <stdlib.h>
#include <sys/eventfd.h>
#include <sys/socket.h>
#include <unistd.h>

#include "base/limits.h"
#include "base/macros.h"
#include "daemon/base/threads.h"

#define OWN_FDS 2 /* the doorbell and the helper's socket, ahead of the viewers' */

/*
 * A viewer is signalled through a socket. An eventfd would be shared with it, and it could make
 * that one block.
 */
struct display_viewer {
    int socket;
    bool greeted; /* it has been told that the framebuffer is up to date */
};

struct display {
    pthread_t thread;
    bool running;
    int doorbell;
    struct surface *sealed;
    struct screen *screen;

    pthread_mutex_t lock; /* over the rest, and never held while drawing */
    bool stopping, reconfigured;
    struct screen_config config;
    struct screen_owner owner;
    struct display_viewer viewers[LIMIT_VIEWERS]; /* the control thread only adds to the end */
    size_t viewer_count;
};

/* The thread's own copy of what the control thread has asked for. */
struct orders {
    bool reconfigured;
    struct screen_config config;
    struct screen_owner owner;
    size_t viewer_count;
};

/* False when the thread is to stop. */
static bool take_orders(struct display *display, struct orders *orders)
{
    file_bytes_unref(orders->owner.file);

    pthread_mutex_lock(&display->lock);
    bool stopping = display->stopping;
    *orders = (struct orders){display->reconfigured, display->config, display->owner,
                              display->viewer_count};
    file_bytes_ref(orders->owner.file);
    display->reconfigured = false;
    pthread_mutex_unlock(&display->lock);
    return !stopping;
}

/* A viewer whose socket is full has signals enough. */
static void signal_viewers(struct display *display, size_t count, bool published)
{
    for (struct display_viewer *viewer = display->viewers; viewer < display->viewers + count;
         viewer++) {
        if (published || !viewer->greeted)
            send(viewer->socket, "\n", 1, MSG_DONTWAIT | MSG_NOSIGNAL);
        viewer->greeted = true;
    }
}

static void remove_viewer(struct display *display, size_t index)
{
    close(display->viewers[index].socket);
    pthread_mutex_lock(&display->lock);
    display->viewers[index] = display->viewers[--display->viewer_count];
    pthread_mutex_unlock(&display->lock);
}

static void wait_for_work(struct display *display, size_t viewer_count, int timeout_ms)
{
    struct pollfd watched[OWN_FDS + LIMIT_VIEWERS] = {
        {.fd = display->doorbell, .events = POLLIN},
        {.fd = screen_fd(display->screen), .events = POLLIN}};
    for (size_t i = 0; i < viewer_count; i++)
        watched[OWN_FDS + i].fd = display->viewers[i].socket; /* for the hang-up alone */
    if (poll(watched, OWN_FDS + viewer_count, timeout_ms) <= 0)
        return;

    eventfd_t rings;
    eventfd_read(display->doorbell, &rings);
    for (size_t i = viewer_count; i > 0; i--) {
        if (watched[OWN_FDS + i - 1].revents)
            remove_viewer(display, i - 1);
    }
}

static void *run(void *argument)
{
    struct display *display = argument;
    pthread_setname_np(pthread_self(), "smafd-screen");

    struct orders orders = {0};
    while (take_orders(display, &orders)) {
        if (orders.reconfigured)
            screen_configure(display->screen, &orders.config);

        int timeout_ms = -1;
        if (orders.viewer_count > 0 || screen_is_named(display->screen)) {
            enum screen_change change = screen_update(display->screen, &orders.owner);
            if (change != SCREEN_PENDING)
                signal_viewers(display, orders.viewer_count, change == SCREEN_PUBLISHED);
            timeout_ms = screen_wait_ms(display->screen, &orders.owner.playhead);
        } else {
            screen_rest(display->screen);
        }
        wait_for_work(display, orders.viewer_count, timeout_ms);
    }
    file_bytes_unref(orders.owner.file);
    return NULL;
}

static int start(struct display *display)
{
    display->doorbell = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK);
    if (display->doorbell < 0)
        return -errno;
    int result = surface_new_sealed(&display->sealed);
    if (result < 0)
        return result;
    display->screen = screen_new(display->sealed);
    if (!display->screen)
        return -ENOMEM;

    result = thread_start(&display->thread, run, display);
    display->running = result == 0;
    return result;
}

int display_new(struct display **display, const struct screen_config *config)
{
    struct display *made = malloc(sizeof(*made));
    if (!made)
        return -ENOMEM;
    *made = (struct display){
        .lock = PTHREAD_MUTEX_INITIALIZER, .reconfigured = true, .config = *config};

    int result = start(made);
    if (result < 0)
        display_free(made);
    else
        *display = made;
    return result;
}

static void unlock_and_ring(struct display *display)
{
    pthread_mutex_unlock(&display->lock);
    eventfd_write(display->doorbell, 1);
}

void display_free(struct display *display)
{
    if (!display)
        return;
    if (display->running) {
        pthread_mutex_lock(&display->lock);
        display->stopping = true;
        unlock_and_ring(display);
        pthread_join(display->thread, NULL);
    }
    while (display->viewer_count > 0)
        remove_viewer(display, 0);
    file_bytes_unref(display->owner.file);
    screen_free(display->screen);
    surface_free(display->sealed);
    if (display->doorbell >= 0)
        close(display->doorbell);
    free(display);
}

void display_configure(struct display *display, const struct screen_config *config)
{
    pthread_mutex_lock(&display->lock);
    display->config = *config;
    display->reconfigured = true;
    unlock_and_ring(display);
}

void display_show(struct display *display, const struct screen_owner *owner)
{
    struct file_bytes *former = display->owner.file;
    if (!former && !owner->file)
        return;

    pthread_mutex_lock(&display->lock);
    display->owner = *owner;
    file_bytes_ref(owner->file);
    unlock_and_ring(display);
    file_bytes_unref(former);
}

/* The viewer can send nothing, and what it leaves unread takes the least memory allowed. */
static int open_signal(int ends[2])
{
    if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends) < 0)
        return -errno;
    int least = 0;
    setsockopt(ends[0], SOL_SOCKET, SO_SNDBUF, &least, sizeof(least));
    shutdown(ends[0], SHUT_RD);
    return 0;
}

int display_add_viewer(struct display *display, int descriptors[2])
{
    pthread_mutex_lock(&display->lock);
    bool full = display->viewer_count == LIMIT_VIEWERS;
    pthread_mutex_unlock(&display->lock);
    if (full)
        return -EUSERS;

    int memory = surface_open_for_reader(display->sealed);
    if (memory < 0)
        return memory;
    int ends[2];
    int result = open_signal(ends);
    if (result < 0) {
        close(memory);
        return result;
    }

    pthread_mutex_lock(&display->lock);
    display->viewers[display->viewer_count++] = (struct display_viewer){.socket = ends[0]};
    unlock_and_ring(display);
    descriptors[0] = memory;
    descriptors[1] = ends[1];
    return 0;
}
