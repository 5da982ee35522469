/*
 * The image and font libraries are in a module, which libsmaf loads from its own folder when it is
 * first asked for graphics. So a program that only plays sound, such as smafd, never maps them.
 */
#pragma once

#include "graphics/renderer.h"

#define MODULE_FILE "libsmaf-graphics-" VERSION ".so"
#define MODULE_ENTRY "renderer_prepare"

/* The module's one function, which makes the sprites. Returns 0 or -ENOMEM. */
typedef int module_entry(struct smaf_graphics *graphics, bool reduce_colors, const char *font);
__attribute__((visibility("default"))) module_entry renderer_prepare;

/* The module then stays loaded. Fails with -ENOTSUP. */
int module_load(module_entry **entry, struct smaf_error *error);
