#pragma once

#include "daemon/control/connection.h"
#include "daemon/control/request.h"

/* Carries a request out. Its reply is sent now, or when the work is done. */
void commands_run(struct connection *connection, const struct request *request);
