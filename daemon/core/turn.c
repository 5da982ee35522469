#include "daemon/core/turn.h"

#include <pthread.h>

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t one_ended = PTHREAD_COND_INITIALIZER;
static struct turn *newest;

static bool must_wait(const struct turn *turn)
{
    for (const struct turn *earlier = turn->next; earlier; earlier = earlier->next) {
        if (earlier->user == turn->user && earlier->role == turn->role)
            return true;
    }
    return false;
}

void turn_wait(struct turn *turn)
{
    pthread_mutex_lock(&lock);
    turn->next = newest;
    newest = turn;
    while (must_wait(turn))
        pthread_cond_wait(&one_ended, &lock);
    pthread_mutex_unlock(&lock);
}

void turn_end(struct turn *turn)
{
    struct turn **link = &newest;

    pthread_mutex_lock(&lock);
    while (*link != turn)
        link = &(*link)->next;
    *link = turn->next;
    pthread_cond_broadcast(&one_ended);
    pthread_mutex_unlock(&lock);
}
