/* The bundled tones. They are part of the program, so that they ring whatever else is missing. */
#pragma once

#include <stddef.h>

#include "daemon/options.h"

#define BUNDLED_TONES 3

struct bundled_tone {
    const char *name;
    enum role role;
    const unsigned char *data;
    size_t size;
};

extern const struct bundled_tone bundled_tones[BUNDLED_TONES];

/* The tone of this name, else the one that suits the role. */
const struct bundled_tone *bundled_tone_for(const char *name, enum role role);
