/* The inside of the General MIDI layer, shared by its files. */
#pragma once

#include "read/midi/gm.h"

#define RPN_NONE 127 /* in both halves of a parameter's number */

/* One channel, and where its events go. */
struct gm_target {
    struct gm *gm;
    struct gm_channel *channel;
    uint8_t number;
    const struct gm_output *output;
};

static inline void gm_emit(const struct gm_target *to, struct event event)
{
    event.channel = to->number;
    to->output->send(to->output->context, &event);
}

static inline void gm_emit_control(const struct gm_target *to, uint8_t number, uint8_t value)
{
    gm_emit(to, (struct event){.type = EVENT_CONTROL, .number = number, .value = value});
}

/* gm-notes.c */
void gm_press(const struct gm_target *to, uint8_t number, uint8_t velocity);
void gm_lift(const struct gm_target *to, uint8_t number);
void gm_set_sostenuto(const struct gm_target *to, bool is_down);

/* Lifts every key. Returns false if the sostenuto pedal still holds a note. */
bool gm_lift_all(const struct gm_target *to);

/* Ends every note, whatever holds it. */
void gm_end_all(const struct gm_target *to);

/* gm-banks.c: makes the channel's bank and program take effect. */
void gm_select(const struct gm_target *to);

/* gm-pitch.c */
void gm_bend(const struct gm_target *to, uint16_t bend);
void gm_enter_data(const struct gm_target *to, enum controller controller, uint8_t value);

/* Tells the chip the channel's tuning, if that has changed. */
void gm_retune(const struct gm_target *to);
