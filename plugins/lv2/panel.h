/*
 * The control ports. LV2 gives a plug-in no way to move its own controls, so a knob acts when it
 * moves, and until then the channel's own patch holds. All of it is real-time safe.
 */
#pragma once

#include <stdbool.h>

#include <smaf/synth.h>

#include "plugins/lv2/ports.h"

struct panel {
    const float *ports[PORT_FIRST_KNOB + KNOBS]; /* those of the controls that go in */
    struct knob knobs[KNOBS];
    uint8_t positions[KNOBS]; /* at the last run */
    bool undo_is_down;
    float gain_db; /* at the last run, or NAN */

    /* Left by a restore, for the next run. */
    int preset;              /* a program, or -1 */
    uint8_t restored[KNOBS]; /* a knob that the host puts here has not been moved */
    bool was_restored;
};

void panel_init(struct panel *panel);

/* The chip, the polyphony and the gain. */
void panel_apply_settings(struct panel *panel, struct smaf_synth *synth);

/* A preset, and the knobs that have moved. */
void panel_apply_knobs(struct panel *panel, struct smaf_synth *synth);
