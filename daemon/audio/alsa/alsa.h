/*
 * The ALSA output. All roles are mixed into one PCM.
 *
 * The audio thread sleeps by the clock and tops the PCM up to a target, rather than wait for room
 * in its buffer. So the latency can change with no break in the sound, and a PCM that has no clock
 * of its own (`null`, `file`) is paced in the same way as one that has.
 */
#pragma once

#include "daemon/audio/device.h"

int alsa_open(struct device **device, const char *name, const struct device_request *request,
              struct smaf_error *error);
