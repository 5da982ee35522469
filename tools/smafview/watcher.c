#include "tools/smafview/watcher.h"

#include <errno.h>
#include <string.h>
#include <sys/eventfd.h>
#include <unistd.h>

static int watch(void *argument)
{
    struct watcher *watcher = argument;
    for (;;) {
        SDL_SemWait(watcher->armed);
        poll(watcher->watched, WATCHED + 1, -1);
        if (watcher->watched[WATCHED].revents)
            return 0;
        SDL_PushEvent(&(SDL_Event){.type = SDL_USEREVENT});
    }
}

bool watcher_start(struct watcher *watcher)
{
    *watcher = (struct watcher){.armed = SDL_CreateSemaphore(0), .stop = eventfd(0, EFD_CLOEXEC)};
    watcher->watched[WATCHED] = (struct pollfd){.fd = watcher->stop, .events = POLLIN};
    if (watcher->stop < 0)
        SDL_SetError("%s", strerror(errno));
    else if (watcher->armed)
        watcher->thread = SDL_CreateThread(watch, "watcher", watcher);
    if (!watcher->thread)
        watcher_stop(watcher);
    return watcher->thread != NULL;
}

void watcher_arm(struct watcher *watcher, const struct pollfd watched[WATCHED])
{
    memcpy(watcher->watched, watched, WATCHED * sizeof(*watched));
    SDL_SemPost(watcher->armed);
}

void watcher_stop(struct watcher *watcher)
{
    if (watcher->thread) {
        eventfd_write(watcher->stop, 1);
        SDL_SemPost(watcher->armed);
        SDL_WaitThread(watcher->thread, NULL);
    }
    SDL_DestroySemaphore(watcher->armed);
    if (watcher->stop >= 0)
        close(watcher->stop);
}
