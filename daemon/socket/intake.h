/* What a client sends, cut into requests and files. */
#pragma once

#include "daemon/socket/connection.h"

/* Whether the connection can take more now. */
bool intake_is_wanted(const struct connection *connection);

/* Acts on what has come. It reads once at most, so that no client can keep the others waiting. */
void intake_serve(struct connection *connection, bool readable);

/* Gets rid of descriptors that no request has claimed. */
void intake_discard_fds(struct connection *connection);
