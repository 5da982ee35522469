/* The table of sections and keys, and the defaults. */
#pragma once

#include <stdbool.h>

#include "common/value.h"
#include "daemon/config/config.h"

/* How a key's text is kept. */
enum key_storage {
    KEY_VALUE,  /* as its form says */
    KEY_STRING, /* char *; an empty value unsets it */
    KEY_PATH,   /* the same, from the configuration's folder, or after ~/ from the home folder */
    KEY_LIST,   /* struct text_list; each line adds an item, and an empty value clears it */
};

struct config_key {
    const char *section;
    const char *name;
    enum key_storage storage;
    size_t offset; /* in struct config, or in the role's, profile's or tone's own structure */
    struct value_form form;
};

/* The last has a NULL section. */
extern const struct config_key config_keys[];

extern const struct config config_defaults;

/* A NULL section or name matches any. */
const struct config_key *config_find_key(const char *section, const char *name);

/* Whether a section's name is followed by that of a role, a profile or a tone. */
bool config_section_is_named(const char *section);

/* Finds or adds a tone. NULL when out of memory. */
struct tone_config *config_add_tone(struct config *config, const char *name);

/* The defaults with the bundled tones, or NULL. */
struct config *config_new(void);

void text_list_clear(struct text_list *list);

/* Adds a copy. Fails with -ENOMEM. */
int text_list_add(struct text_list *list, const char *text);
