/*
 * The memory that all files may take together, while they load and while they play. Any thread but
 * the audio thread may use it.
 *
 * Three quarters of it are the common part. The last quarter is the reserve, which a ringtone or an
 * alarm of ordinary size uses when the common part has no room. No user may take all of either.
 */
#pragma once

#include <pthread.h>
#include <sys/types.h>

#include "common/play-options.h"
#include "common/refusal.h"
#include "daemon/base/status.h"

struct budget {
    pthread_mutex_t lock;
    size_t limit_bytes;
    struct claim *claims;
};

#define BUDGET_INIT                                                                                \
    {                                                                                              \
        .lock = PTHREAD_MUTEX_INITIALIZER                                                          \
    }

/* What is already taken stays, even past a lower limit. */
void budget_set_limit(struct budget *budget, size_t bytes);

void budget_describe(struct budget *budget, struct status *status);

/* The part that one sound holds, at first nothing. NULL when out of memory. */
struct claim *claim_new(struct budget *budget, uid_t user, enum role role);

/* NULL is allowed. */
void claim_free(struct claim *claim);

/* Call it before the memory is taken. Returns 0, or -1 and a refusal. */
int claim_grow(struct claim *claim, size_t bytes, struct refusal *refusal);

/* Gives back all but `bytes`. */
void claim_shrink_to(struct claim *claim, size_t bytes);
