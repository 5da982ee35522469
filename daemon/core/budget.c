#include "daemon/core/budget.h"

#include <stdlib.h>

#include "base/limits.h"
#include "base/macros.h"

enum budget_part {
    PART_COMMON,
    PART_RESERVE,
    PART_COUNT,
};

#define SLICES 32

/* In slices of the budget. At the default, one claim holds the largest recording there is. */
static const struct {
    size_t all, user, claim;
} shares[PART_COUNT] = {
    [PART_COMMON] = {.all = 24, .user = 21, .claim = 20},
    [PART_RESERVE] = {.all = 8, .user = 4, .claim = 2},
};

struct claim {
    struct claim *next;
    struct budget *budget;
    uid_t user;
    bool may_use_reserve;
    size_t bytes[PART_COUNT];
};

static size_t total_of(const struct claim *claim)
{
    return claim->bytes[PART_COMMON] + claim->bytes[PART_RESERVE];
}

void budget_set_limit(struct budget *budget, size_t bytes)
{
    pthread_mutex_lock(&budget->lock);
    budget->limit_bytes = bytes;
    pthread_mutex_unlock(&budget->lock);
}

void budget_describe(struct budget *budget, struct status *status)
{
    size_t used = 0;

    pthread_mutex_lock(&budget->lock);
    for (const struct claim *claim = budget->claims; claim; claim = claim->next)
        used += total_of(claim);
    status_number(status, "memory_budget_bytes", (int64_t)budget->limit_bytes);
    status_number(status, "memory_used_bytes", (int64_t)used);
    pthread_mutex_unlock(&budget->lock);
}

struct claim *claim_new(struct budget *budget, uid_t user, enum role role)
{
    struct claim *claim = malloc(sizeof(*claim));
    if (!claim)
        return NULL;

    pthread_mutex_lock(&budget->lock);
    *claim = (struct claim){budget->claims, budget, user, role_is_urgent(role), {0}};
    budget->claims = claim;
    pthread_mutex_unlock(&budget->lock);
    return claim;
}

void claim_free(struct claim *claim)
{
    if (!claim)
        return;
    pthread_mutex_lock(&claim->budget->lock);
    struct claim **link = &claim->budget->claims;
    while (*link != claim)
        link = &(*link)->next;
    *link = claim->next;
    pthread_mutex_unlock(&claim->budget->lock);
    free(claim);
}

static int take(struct claim *claim, enum budget_part part, size_t bytes, struct refusal *refusal)
{
    size_t slice = claim->budget->limit_bytes / SLICES;
    /* Large files leave a slice free, so that they cannot keep ordinary ones out. */
    size_t spare = total_of(claim) + bytes > slice / 4 ? slice : 0;
    size_t all = bytes + spare, user = bytes + spare;

    for (const struct claim *other = claim->budget->claims; other; other = other->next) {
        all += other->bytes[part];
        user += other->user == claim->user ? other->bytes[part] : 0;
    }
    if (total_of(claim) + bytes > shares[part].claim * slice)
        return refusal_set(refusal, REFUSAL_TOO_LARGE,
                           "the file needs over %zu MiB, which is all that one may have of the "
                           "memory budget",
                           shares[part].claim * slice / MIB);
    if (user > shares[part].user * slice)
        return refusal_set(refusal, REFUSAL_BUSY,
                           "with this file, the user's sounds would pass their share of the memory "
                           "budget, %zu MiB",
                           shares[part].user * slice / MIB);
    if (all > shares[part].all * slice)
        return refusal_set(refusal, REFUSAL_BUSY,
                           "other sounds leave too little of the memory budget, %zu MiB",
                           claim->budget->limit_bytes / MIB);
    claim->bytes[part] += bytes;
    return 0;
}

int claim_grow(struct claim *claim, size_t bytes, struct refusal *refusal)
{
    struct refusal first, second;

    pthread_mutex_lock(&claim->budget->lock);
    int result = take(claim, PART_COMMON, bytes, &first);
    if (result < 0 && claim->may_use_reserve)
        result = take(claim, PART_RESERVE, bytes, &second);
    pthread_mutex_unlock(&claim->budget->lock);
    if (result < 0)
        *refusal = first;
    return result;
}

void claim_shrink_to(struct claim *claim, size_t bytes)
{
    pthread_mutex_lock(&claim->budget->lock);
    claim->bytes[PART_COMMON] = MIN(claim->bytes[PART_COMMON], bytes);
    claim->bytes[PART_RESERVE] = MIN(claim->bytes[PART_RESERVE], bytes - claim->bytes[PART_COMMON]);
    pthread_mutex_unlock(&claim->budget->lock);
}
