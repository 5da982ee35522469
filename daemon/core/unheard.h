/*
 * The rule for sound that no device consumes, whether the device is missing, fails or only stands
 * still: its playback never ends as `finished` or `timeout`. Its client is told at once, and after
 * `device-wait` it ends with the cause.
 */
#pragma once

#include "daemon/core/playback.h"

/*
 * These roles cannot sound, for the cause in core->output.error. Call it for as long as that lasts.
 * Returns whether it gave up on any sound.
 */
bool unheard_note_failure(struct core *core, unsigned roles);

/* The device consumes the sound of these roles. */
void unheard_note_flow(struct core *core, unsigned roles);

/* For NOTICE_ENDED: replaces a reason that would report success for sound that was not heard. */
void unheard_correct_ending(struct playback *playback, enum input_ending ending);
