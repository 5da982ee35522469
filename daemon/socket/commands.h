#pragma once

#include "common/request.h"
#include "daemon/socket/connection.h"

/* Carries a request out. Its reply is sent now, or when the work is done. */
void commands_run(struct connection *connection, const struct request *request);
