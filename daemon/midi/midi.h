/* The ALSA sequencer client: a synthesiser to play live, and a port that files come out of. */
#pragma once

#include "daemon/module.h"

extern const struct module midi_module;
