/* Follows each playback as the listener hears it, and tells the observers and the log. */
#pragma once

#include "daemon/core/playback.h"

/* Acts on a notice at the moment that it is heard. After NOTICE_ENDED the playback is freed. */
void progress_follow(const struct notice *notice);

/* Switches its LED and vibration, by the file's cues, a pause or the end, and the profile. */
void progress_update_feedback(struct playback *playback);
