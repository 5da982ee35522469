/* SDL cannot wait on descriptors, so a thread does, and sends an SDL_USEREVENT when one is ready.
 */
#pragma once

#include <poll.h>
#include <stdbool.h>

#include <SDL.h>

#define WATCHED 2

struct watcher {
    SDL_Thread *thread;
    SDL_sem *armed;
    int stop; /* an eventfd */
    struct pollfd watched[WATCHED + 1];
};

/* False with SDL's error set. */
bool watcher_start(struct watcher *watcher);

/* Asks for one event. Call it after starting, and again after each event. */
void watcher_arm(struct watcher *watcher, const struct pollfd watched[WATCHED]);

void watcher_stop(struct watcher *watcher);
