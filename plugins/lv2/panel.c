#include "plugins/lv2/panel.h"

#include <math.h>
#include <string.h>

#include <lv2/midi/midi.h>

#include "base/macros.h"

#define GAIN_RAMP_MS 20
#define CHANNELS 16
#define FIRST_FOUR_OPERATOR_ALGORITHM 2

void panel_init(struct panel *panel)
{
    *panel = (struct panel){.gain_db = NAN, .preset = -1};
    knobs_list(panel->knobs);
    for (size_t i = 0; i < KNOBS; i++)
        panel->positions[i] = (uint8_t)knob_value_in(&panel->knobs[i], 0);
}

/* A host may give any number. */
static float read_port(const struct panel *panel, size_t port, float least, float most, float usual)
{
    const float *value = panel->ports[port];

    return value && !isnan(*value) ? CLAMP(*value, least, most) : usual;
}

void panel_apply_settings(struct panel *panel, struct smaf_synth *synth)
{
    float gain_db = read_port(panel, PORT_GAIN, LEAST_GAIN_DB, MOST_GAIN_DB, 0);

    smaf_synth_set_chip(synth, read_port(panel, PORT_CHIP, 3, 5, 3) > 4 ? 5 : 3,
                        read_port(panel, PORT_POLYPHONY, 16, 32, 16) > 24 ? 32 : 16);
    if (gain_db != panel->gain_db)
        smaf_synth_set_volume(synth, powf(10, gain_db / 20),
                              isnan(panel->gain_db) ? 0 : GAIN_RAMP_MS);
    panel->gain_db = gain_db;
}

static void select_program(struct smaf_synth *synth, unsigned channel, unsigned program)
{
    uint8_t control = (uint8_t)(LV2_MIDI_MSG_CONTROLLER | channel);
    const uint8_t messages[][3] = {
        {control, LV2_MIDI_CTL_MSB_BANK, SMAF_BANK_MELODIC},
        {control, LV2_MIDI_CTL_LSB_BANK, 0},
    };
    const uint8_t change[] = {(uint8_t)(LV2_MIDI_MSG_PGM_CHANGE | channel), (uint8_t)program};

    smaf_synth_send(synth, 0, messages, sizeof(messages), NULL);
    smaf_synth_send(synth, 0, change, sizeof(change), NULL);
}

static bool has_four_operators(struct smaf_synth *synth, unsigned channel)
{
    return smaf_synth_get_parameter(synth, channel, 0, "ALG") >= FIRST_FOUR_OPERATOR_ALGORITHM;
}

static void apply_knob(const struct panel *panel, size_t index, struct smaf_synth *synth,
                       unsigned channel)
{
    const struct knob *knob = &panel->knobs[index];

    smaf_synth_set_parameter(synth, channel, knob->op, knob->parameter->name,
                             panel->positions[index]);
}

/* Returns whether it has moved. */
static bool read_knob(struct panel *panel, size_t index)
{
    uint8_t before = panel->positions[index];
    float most = (float)panel->knobs[index].parameter->most;
    uint8_t position = (uint8_t)lrintf(read_port(panel, PORT_FIRST_KNOB + index, 0, most, before));

    panel->positions[index] = position;
    return position != before && !(panel->was_restored && position == panel->restored[index]);
}

static void apply_moved_knobs(struct panel *panel, struct smaf_synth *synth, unsigned channel)
{
    bool gains_operators = false;

    for (size_t i = 0; i < KNOBS; i++) {
        /* A patch that goes from two operators to four has nothing in the new ones. */
        if (!read_knob(panel, i) && !(gains_operators && panel->knobs[i].op > 2))
            continue;

        bool had_four = has_four_operators(synth, channel);

        apply_knob(panel, i, synth, channel);
        gains_operators |= !had_four && has_four_operators(synth, channel);
    }
}

/* Only what differs from the program becomes an edit, so a bank that comes later is heard. */
static void apply_preset(struct panel *panel, struct smaf_synth *synth, unsigned channel)
{
    smaf_synth_undo_edits(synth, channel);
    select_program(synth, channel, (unsigned)panel->preset);
    for (size_t i = 0; i < KNOBS; i++) {
        const struct knob *knob = &panel->knobs[i];
        int value = smaf_synth_get_parameter(synth, channel, knob->op, knob->parameter->name);

        read_knob(panel, i);
        if (value != panel->positions[i] && (knob->op <= 2 || has_four_operators(synth, channel)))
            apply_knob(panel, i, synth, channel);
    }
}

void panel_apply_knobs(struct panel *panel, struct smaf_synth *synth)
{
    unsigned channel = (unsigned)lrintf(read_port(panel, PORT_CHANNEL, 1, CHANNELS, 1)) - 1;
    bool undo_is_down = read_port(panel, PORT_UNDO, 0, 1, 0) > 0;

    if (undo_is_down && !panel->undo_is_down && !panel->was_restored)
        smaf_synth_undo_edits(synth, channel);
    (panel->preset >= 0 ? apply_preset : apply_moved_knobs)(panel, synth, channel);
    panel->undo_is_down = undo_is_down;
    panel->preset = -1;
    panel->was_restored = false;
}
