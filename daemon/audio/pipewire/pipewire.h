/*
 * The PipeWire output. Each role that sounds has a stream of its own, which is mixed in the graph's
 * cycle.
 */
#pragma once

#include "daemon/audio/device.h"

#define PIPEWIRE_NO_SINK "PipeWire has no sink"
#define PIPEWIRE_SILENT "PipeWire does not answer"

/* Fails with -ENODEV if the server has no sink, and with -ETIMEDOUT if it does not answer. */
int pipewire_open(struct device **device, struct smaf_error *error);
