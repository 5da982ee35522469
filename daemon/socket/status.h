/* The fields by which replies describe the daemon and its playbacks. */
#pragma once

#include "base/protocol/line.h"
#include "daemon/core/playback.h"
#include "daemon/socket/server.h"

void status_of_daemon(const struct server *server, struct line *line);

/* Its title and tone are only for those who may control it. */
void status_of_playback(const struct playback *playback, uid_t viewer, struct line *line);

void status_of_pulse(const struct pulse *pulse, struct line *line);
