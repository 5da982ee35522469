/* What the audio thread tells the control thread about a playback, timed to the ear. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include <smaf/event.h>

enum notice_type {
    NOTICE_STARTED,
    NOTICE_PAUSED,
    NOTICE_RESUMED,
    NOTICE_MOVED,     /* value: the position in ms; speed. Sent when it can not be foreseen */
    NOTICE_LOOPED,    /* value: the passes completed */
    NOTICE_SILENCED,  /* a seek, a loop or the end has cut all notes off */
    NOTICE_LED,       /* value: 1 on, 0 off */
    NOTICE_VIBRATION, /* value: 1 on, 0 off */
    NOTICE_EVENT,     /* event: a user or master event, or any after audio_report_all_events */
    NOTICE_ENDED,     /* the audio thread has let go of the input. value: enum input_ending */
};

enum input_ending {
    ENDING_HEARD,    /* the device has consumed its last frame, or it was paused */
    ENDING_UNHEARD,  /* the device was lost, or took no sound */
    ENDING_OVERLOAD, /* it gave way, since the audio thread could not keep up */
};

struct mixer_input;

struct notice {
    uint64_t heard_ns; /* CLOCK_MONOTONIC */
    struct mixer_input *input;
    struct smaf_event event; /* for the notices that come from the player */
    uint32_t value;
    uint16_t speed; /* percent; 0 while the position stands still */
    uint8_t type;   /* enum notice_type */
};
