/* Looks up what the keys name outside the file: users, groups and the bank. It can block. */
#pragma once

#include "daemon/config/config.h"

int config_resolve(struct config *config, struct config_error *error);
