/* The `play` request: its file on the way in, and its reply. */
#pragma once

#include "common/request.h"
#include "daemon/socket/connection.h"

void play_begin(struct connection *connection, const struct request *request);

/* For a connection that starts with a file and no request. */
void play_begin_bare(struct connection *connection);

/* Whether the next input is part of a file. */
bool play_is_receiving(const struct connection *connection);

/* Takes what belongs to the file, and returns how much that is. It also notices the input's end. */
size_t play_receive(struct connection *connection, const char *bytes, size_t size);

/* The core's answers, for a connection's `struct owner`. */
void play_accepted(void *connection, const struct playback *playback);
void play_refused(void *context, const struct refusal *refusal);
