/* What a player reports as it plays. */
#pragma once

#include <stdint.h>

#include <smaf/base.h>

/* A document has up to 32 channels of notes, then 4 for the recordings of audio tracks. */
#define SMAF_CHANNELS 36

/* Later versions may add types. Ignore those that you do not know. */
enum smaf_event_type {
    SMAF_EVENT_LED,            /* value: 1 on, 0 off */
    SMAF_EVENT_VIBRATION,      /* value: 1 on, 0 off */
    SMAF_EVENT_LOOP,           /* value: the passes completed */
    SMAF_EVENT_SILENCE,        /* a seek, a loop or the end has cut all notes off */
    SMAF_EVENT_PHRASE_START,   /* value: the phrase's index in the document */
    SMAF_EVENT_PHRASE_END,     /* value: the same */
    SMAF_EVENT_USER,           /* number: 0-15 */
    SMAF_EVENT_TEMPO,          /* value: the microseconds of a beat */
    SMAF_EVENT_TIME_SIGNATURE, /* number: the beats in a bar; value: the denominator */
    SMAF_EVENT_KEY_SIGNATURE,  /* see smaf_event_name */
    SMAF_EVENT_CHORD,          /* see smaf_event_name */
    SMAF_EVENT_REHEARSAL,      /* see smaf_event_name */
    SMAF_EVENT_BAR,

    /* The score's own events start here. There are many, and a seek repeats the earlier ones. */
    SMAF_EVENT_SCORE = 64, /* one that has no type below, such as a patch or a reset */
    SMAF_EVENT_NOTE_ON,    /* number: the key, or an audio track's recording; value: velocity */
    SMAF_EVENT_NOTE_OFF,   /* number: the same */
    SMAF_EVENT_CONTROL,    /* number: the MIDI controller; value: 0-127 */
    SMAF_EVENT_PROGRAM,    /* number: 0-127 */
    SMAF_EVENT_BEND,       /* value: 0-16383 */
};

/* It holds no pointer and will not grow, so it may be copied and kept. */
struct smaf_event {
    /*
     * When it is heard, in frames from the first of the render call under way, or else of the next.
     * It can lie past the end of that call by up to smaf_player_latency.
     */
    uint64_t frame;
    uint32_t position_ms; /* as smaf_player_position_ms counts; 0 for what precedes the start */
    uint32_t index;       /* of a score or user event in the document, for <smaf/echo.h> */
    uint32_t value;
    uint16_t type;   /* enum smaf_event_type */
    uint8_t channel; /* of a note, controller, program or bend: below SMAF_CHANNELS */
    uint8_t number;
};

#define SMAF_EVENT_NAME_SIZE 32

/*
 * Writes an event as a musician would, in ASCII without spaces: a chord "F#m7/B", a key "Ebm", a
 * time signature "3/4", a tempo "120.00", a rehearsal mark "intro" or "A". Other events give "".
 */
SMAF_API void smaf_event_name(const struct smaf_event *event, char name[SMAF_EVENT_NAME_SIZE]);
