/* A tone's sound. The bundled ones are in the program, so they ring whatever else is missing. */
#pragma once

#include <stddef.h>

#include <smaf/base.h>

#include "common/play-options.h"

#define BUNDLED_TONES 3

struct bundled_tone {
    const char *name;
    const char *events; /* a pattern for the names of the desktop's events that it is for */
    enum role role;
    const unsigned char *data;
    size_t size;
};

extern const struct bundled_tone bundled_tones[BUNDLED_TONES];

/* The tone for an event such as phone-incoming-call, or NULL. */
const struct bundled_tone *bundled_tone_of_event(const char *event);

/* The tone of this name, else the one that suits the role. */
const struct bundled_tone *bundled_tone_for(const char *name, enum role role);

/* Opens a tone's own file. Returns a descriptor, or an error that does not name the path. */
int tone_open_file(const char *path, struct smaf_error *error);
