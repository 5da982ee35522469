#include "daemon/core/access.h"

#include <unistd.h>

bool access_is_administrator(uid_t user)
{
    return user == 0 || user == geteuid();
}

bool access_may_control(uid_t user, uid_t owner)
{
    return user == owner || access_is_administrator(user);
}
