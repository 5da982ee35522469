/* The plug-in's ports and names, for the plug-in and for the program that describes it to hosts. */
#pragma once

#include <smaf/bank.h>

#define PLUGIN_URI "urn:smafd:ma3"
#define BANK_URI PLUGIN_URI "#bank"       /* the parameter: a path */
#define PROGRAM_URI PLUGIN_URI "#program" /* in the state of a preset */

#define OPERATORS 4
#define PROGRAMS 128
#define LEAST_GAIN_DB (-60)
#define MOST_GAIN_DB 24

enum port {
    PORT_EVENTS_IN,
    PORT_EVENTS_OUT,
    PORT_LEFT,
    PORT_RIGHT,
    PORT_LATENCY,
    PORT_CHIP,
    PORT_POLYPHONY,
    PORT_GAIN,
    PORT_CHANNEL,
    PORT_UNDO,
    PORT_FIRST_KNOB,
};

/* A control for one parameter of an FM patch. */
struct knob {
    const struct smaf_parameter *parameter;
    unsigned op; /* from 1, or 0 for the whole patch */
};

#define KNOBS 75

/* In the order of their ports: the whole patch's, and then each operator's. */
void knobs_list(struct knob knobs[KNOBS]);

/* Its value in a built-in program. The knobs start at those of program 0. */
unsigned knob_value_in(const struct knob *knob, unsigned program);
