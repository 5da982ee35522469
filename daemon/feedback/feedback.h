/* A real LED and a real rumble motor, on while any playback asks for them. */
#pragma once

#include "daemon/module.h"

extern const struct module feedback_module;
