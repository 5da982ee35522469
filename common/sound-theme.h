/* The desktop's theme of event sounds, as the XDG Sound Theme Specification has them. */
#pragma once

#define SOUND_THEME_NAME_BYTES 128

/* The theme that GNOME's and Phosh's settings select, else the standard "freedesktop". */
void sound_theme_find_selected(char name[SOUND_THEME_NAME_BYTES]);

/* The sound that feedbackd's default theme plays for an event. Most have the event's own name. */
const char *sound_theme_sound_of(const char *event);
