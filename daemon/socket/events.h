/* Tells clients and the log what happens to playbacks. */
#pragma once

#include "daemon/core/playback.h"

/* Acts on a notice at the moment that it is heard. After NOTICE_ENDED the playback is freed. */
void events_deliver(const struct notice *notice);

/* Switches its LED and vibration, by the file's cues, a pause or the end, and the profile. */
void events_update_outputs(struct playback *playback);

/* Tells of every playback that it cannot sound, and why; or with NULL, that it sounds again. */
void events_device_changed(struct daemon *daemon, const char *cause);
