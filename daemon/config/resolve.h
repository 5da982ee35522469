/* Looks up what the keys name outside the file: users, groups and the bank. It can block. */
#pragma once

#include "daemon/config/config.h"

/* What cannot be found is a fault of its line. Fails only with -ENOMEM. */
int config_resolve(struct config *config);
