/*
 * The display thread: it has smafd-display draw one playback's graphics, for the position that the
 * listener hears now, and copies them to the framebuffers. These functions are for the control
 * thread, and none of them waits for drawing or decoding.
 */
#pragma once

#include "daemon/display/screen.h"

struct display;

/* Starts the thread. */
int display_new(struct display **display, const struct screen_config *config);

/* NULL is allowed. */
void display_free(struct display *display);

void display_configure(struct display *display, const struct screen_config *config);

/* The display takes its own reference to the file. */
void display_show(struct display *display, const struct screen_owner *owner);

/*
 * Makes a viewer's descriptors, for the caller to send and close: the framebuffer, and a socket
 * that gets a byte after each frame. The viewer looks until it closes that socket. Fails with
 * -EUSERS past the limit.
 */
int display_add_viewer(struct display *display, int descriptors[2]);
