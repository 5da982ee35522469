#include "daemon/socket/reserve.h"

#include <sys/resource.h>

#include "base/macros.h"

#define RESERVE 48 /* a connection to PipeWire takes about 15, and each stream 3 more */
#define FOR_FILES 4

static bool allows(int fd, rlim_t from_reserve)
{
    struct rlimit limit;

    if (getrlimit(RLIMIT_NOFILE, &limit) < 0)
        return true;
    return (rlim_t)fd < limit.rlim_cur - MIN(RESERVE, limit.rlim_cur / 2) + from_reserve;
}

bool reserve_allows_client(int fd)
{
    return allows(fd, 0);
}

bool reserve_allows_file(int fd)
{
    return allows(fd, FOR_FILES);
}
