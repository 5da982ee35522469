#pragma once

#include "daemon/module.h"

/* Gives the screen to a playback, and answers `framebuffer`. */
extern const struct module display_module;
