/* The `play` request, from its line through its file to a playback. */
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

/* For a connection's load_timer. */
void play_time_out(void *connection);

/* The client has gone: stops reading a descriptor that only it wanted played. */
void play_abandon(struct connection *connection);

/* The daemon is stopping: gives up any load. One on a worker still comes back. */
void play_cancel(struct connection *connection);
