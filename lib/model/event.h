/* The one form that every kind of track, and live MIDI, is turned into. */
#pragma once

#include <stdint.h>

#include "model/effect.h"
#include "model/patch.h"

/* A score has up to 32 channels. The four of an audio track come after them. */
#define SCORE_CHANNELS 32
#define AUDIO_CHANNELS 4
#define EVENT_CHANNELS (SCORE_CHANNELS + AUDIO_CHANNELS)

#define MIDI_CHANNELS 16
#define MIDI_DRUM_CHANNEL 9
#define MIDI_KEYS 128
#define HIGHEST_KEY 114 /* that the chip plays */
#define FULL_VELOCITY 127
#define DEFAULT_VOLUME 100 /* of a channel, and the universal master volume */
#define BEND_CENTRE 8192
#define DEFAULT_BEND_RANGE 2
#define BEND_RANGE_MAX 24

/* Registered parameter numbers, of 14 bits. */
#define PARAMETER_BEND_RANGE 0
#define PARAMETER_NONE 0x3FFF
#define TUNING_PER_SEMITONE 8192
#define PAN_CENTRE 64
#define PEDAL_DOWN 64     /* and any higher value */
#define FIRST_DRUM_KEY 24 /* of the built-in kit */
#define LAST_DRUM_KEY 84

#define WAVE_NUMBERS 128
#define STREAM_NUMBERS 64

/* The generation that events were written for. It sets the voice limits and the level rules. */
enum chip {
    CHIP_MA1,
    CHIP_MA2,
    CHIP_MA3,
    CHIP_MA5,
    CHIP_MA7,
    CHIP_PHRASE,
};

/* MA-1, MA-2 and Phrase files: one voice a channel, and no velocity. */
static inline bool chip_is_handy_phone(enum chip chip)
{
    return chip == CHIP_MA1 || chip == CHIP_MA2 || chip == CHIP_PHRASE;
}

static inline bool chip_is_ma5_or_later(enum chip chip)
{
    return chip == CHIP_MA5 || chip == CHIP_MA7;
}

/* A Phrase sets the range with an exclusive message, which is read as this controller. */
static inline bool chip_has_bend_range_controller(enum chip chip)
{
    return chip_is_ma5_or_later(chip) || chip == CHIP_PHRASE;
}

enum event_type {
    /*
     * number: MIDI key; value: velocity, 1-127. A file's notes have a gate_ms, and each is followed
     * by its own EVENT_NOTE_OFF. The keys that stand for streams on a drum channel are notes too.
     */
    EVENT_NOTE_ON,
    EVENT_NOTE_OFF, /* number: key; gate_ms: as in its EVENT_NOTE_ON */
    /*
     * number: an enum controller; value: 0-127. A Handy Phone bank is BANK_MELODIC or BANK_DRUMS
     * with its low 7 bits as the LSB; there a drum's program number is its key in the drum map.
     */
    EVENT_CONTROL,
    EVENT_PROGRAM,        /* number: 0-127 */
    EVENT_BEND,           /* bend: 0-16383 */
    EVENT_TUNING,         /* tuning: added to the bend. MIDI has it, and SMAF does not */
    EVENT_MASTER_VOLUME,  /* number: an enum master_volume; value: 0-127 */
    EVENT_RESET,          /* number: an enum reset */
    EVENT_PATCH,          /* patch: stored at its address */
    EVENT_WAVE,           /* number: below WAVE_NUMBERS; wave: for PCM voices */
    EVENT_STREAM_WAVE,    /* number: 1 to STREAM_NUMBERS - 1; wave */
    EVENT_STREAM_ON,      /* an audio track's note. number: stream; gate_ms */
    EVENT_STREAM_OFF,     /* number: stream; gate_ms: as in its EVENT_STREAM_ON */
    EVENT_STREAM_RESERVE, /* value: 0-2 */
    EVENT_STREAM_PAIR,    /* number and value: two streams that start together */
    EVENT_STREAM_UNPAIR,  /* number and value: the two streams */
    EVENT_STREAM_PAN,     /* number: stream; value: 0-127, or an enum stream_pan */
    EVENT_REGISTER,       /* an MA-2 register write. number: index; value */
    EVENT_FILTER_CHANNEL, /* number: the one channel on which the song's patches are filtered */
    EVENT_HEADROOM,       /* value: half-decibels that the MA-7 takes off its master volume */
    EVENT_EFFECT,         /* number: an enum effect_unit; effect */

    /* The rest make no sound, and the synthesiser ignores them. */
    EVENT_USER,  /* number: 0-15 */
    EVENT_CHORD, /* the master track's events, laid out in model/master.h */
    EVENT_KEY_SIGNATURE,
    EVENT_TIME_SIGNATURE,
    EVENT_TEMPO,
    EVENT_BAR,
    EVENT_REHEARSAL,
};

enum controller {
    CONTROL_BANK_MSB = 0,
    CONTROL_MODULATION = 1,
    CONTROL_PORTAMENTO_TIME_MSB = 5,
    CONTROL_DATA_MSB = 6,
    CONTROL_VOLUME = 7,
    CONTROL_PAN = 10,
    CONTROL_EXPRESSION = 11,
    CONTROL_BEND_RANGE = 15, /* see chip_has_bend_range_controller */
    CONTROL_BANK_LSB = 32,
    CONTROL_PORTAMENTO_TIME_LSB = 37,
    CONTROL_DATA_LSB = 38,
    CONTROL_DAMPER = 64,
    CONTROL_PORTAMENTO = 65,
    CONTROL_SOSTENUTO = 66,
    CONTROL_SOFT = 67,
    CONTROL_RESONANCE = 71,
    CONTROL_BRIGHTNESS = 74,
    CONTROL_PORTAMENTO_KEY = 84,
    CONTROL_DRY_SEND = 90, /* the MA-7's */
    CONTROL_FIRST_EFFECT = 91,
    CONTROL_REVERB_SEND = 91,
    CONTROL_CHORUS_SEND = 93,
    CONTROL_LAST_EFFECT = 95,
    CONTROL_NRPN_LSB = 98,
    CONTROL_NRPN_MSB = 99,
    CONTROL_RPN_LSB = 100,
    CONTROL_RPN_MSB = 101,
    CONTROL_LOOP_START = 111, /* in games' MIDI files */
    CONTROL_SOUND_OFF = 120,
    CONTROL_RESET = 121,
    CONTROL_NOTES_OFF = 123,
    CONTROL_OMNI_OFF = 124,
    CONTROL_OMNI_ON = 125,
    CONTROL_MONO = 126,
    CONTROL_POLY = 127,
};

enum master_volume {
    MASTER_VOLUME_CHIP,      /* Yamaha's exclusive */
    MASTER_VOLUME_UNIVERSAL, /* MIDI's */
};

enum reset {
    RESET_CHIP, /* Yamaha's exclusive: also forgets patches and the waves of PCM voices */
    RESET_GM,   /* GM, GS or XG: silence, and the channels as at the start */
};

enum stream_pan {
    STREAM_PAN_CHANNEL = 128, /* follows its channel again */
    STREAM_PAN_NONE = 129,    /* 0 dB on both sides */
};

/* The MA-2's registers that files write. The low four bits of an index are the channel. */
#define REGISTER_FNUM_LOW 0xB0
#define REGISTER_KEY 0xC0
#define REGISTER_KEY_ON 0x20   /* in REGISTER_KEY's value */
#define REGISTER_RATE_HZ 49700 /* at which their pitch counts */

struct event {
    uint32_t time_ms; /* from the head of the sequence */
    uint8_t type;     /* enum event_type */
    uint8_t channel;  /* below EVENT_CHANNELS */
    uint8_t number;
    uint8_t value;
    union {
        struct {
            uint32_t gate_ms;
            uint8_t wanted_drum; /* if not 0, the key that `number` stands in for */
        };
        uint32_t bend;
        int32_t tuning; /* TUNING_PER_SEMITONE to a semitone */
        uint32_t data;
        const struct patch *patch;
        const struct wave *wave;
        const struct effect_settings *effect;
    };
};

static inline bool event_starts_note(const struct event *event)
{
    return event->type == EVENT_NOTE_ON || event->type == EVENT_STREAM_ON;
}

static inline bool event_ends_note(const struct event *event)
{
    return event->type == EVENT_NOTE_OFF || event->type == EVENT_STREAM_OFF;
}

/* The stream that a key stands for on a drum channel, or 0. */
unsigned stream_number_of_key(unsigned key);

/* Whether the MA-3 acts on a controller. */
bool controller_is_known(unsigned number);
