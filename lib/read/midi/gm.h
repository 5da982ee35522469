/*
 * The General MIDI layer: it turns what GM, GM2, GS and XG senders mean into events that the chip
 * knows. MIDI files and live MIDI pass through it, and SMAF files do not. All of it is real-time
 * safe.
 */
#pragma once

#include <stdbool.h>
#include <stddef.h>

#include "model/event.h"

/* A vibration part's notes move to this drum key. Yamaha's banks have no drum or stream on it. */
#define GM_VIBRATION_KEY HIGHEST_KEY

/* The `value` of an EVENT_PROGRAM whose bank the layer chose, because it was not Yamaha's. */
#define GM_CHOSE_BANK 1

enum gm_standard {
    STANDARD_GM, /* also before any reset */
    STANDARD_GM2,
    STANDARD_GS,
    STANDARD_XG,
};

enum gm_part {
    PART_BY_DEFAULT, /* drums on channel 10 */
    PART_MELODIC,
    PART_DRUMS,
    PART_VIBRATION,
};

/* What the chip cannot do as it was asked. */
enum gm_loss {
    LOSS_NONE,
    LOSS_VARIATION,     /* notes of a GS, XG or GM2 variation of a program */
    LOSS_SOUND_EFFECTS, /* notes of a bank or kit of sound effects */
    LOSS_DRUM_KIT,      /* notes of another kit than the standard one */
    LOSS_DRUM_KEY,      /* notes of a drum that the standard kit lacks */
    LOSS_KEY_RANGE,     /* notes transposed off the keyboard */
    LOSS_PORTAMENTO,
    LOSS_SCALE_TUNING,
    LOSS_MODULATION_DEPTH,
    LOSS_PARAMETER, /* data entry for any other RPN, or an NRPN */
    GM_LOSSES,
};

struct gm_key {
    uint8_t sounds_as; /* the key that the chip was given */
    bool is_sounding;  /* the chip has had no note-off for it */
    bool is_down;
    bool is_caught; /* by the sostenuto pedal */
};

struct gm_channel {
    struct gm_key keys[MIDI_KEYS];
    uint8_t sharers[MIDI_KEYS]; /* for each of the chip's keys, how many keys sound as it */
    bool sostenuto, soft, mono;

    uint8_t bank_msb, bank_lsb; /* for the next program change */
    bool has_bank;              /* an MSB has come since the last reset or part exclusive */
    uint8_t program;
    uint8_t assigned_part; /* the enum gm_part that an exclusive asked for */
    uint8_t part;          /* the enum gm_part that plays */
    bool has_chip_bank;    /* one of Yamaha's 122-125 plays */
    uint8_t program_loss;  /* the enum gm_loss of each note that it plays */

    uint8_t rpn_msb, rpn_lsb;
    bool nrpn; /* was chosen more lately than the RPN */
    uint8_t range_semitones, range_cents;
    uint16_t bend, fine_tuning; /* 14 bits */
    int8_t coarse_tuning, key_shift;
    bool bends_by_tuning; /* the chip's own bend cannot give this range, and stays centred */
    int32_t tuning;       /* as last sent */
};

/* Plain data, which may be copied. */
struct gm {
    struct gm_channel channels[MIDI_CHANNELS];
    uint8_t standard;      /* enum gm_standard */
    int32_t master_tuning; /* in an EVENT_TUNING's unit */
    int8_t master_shift;   /* semitones */
    uint32_t losses[GM_LOSSES];
};

/* Where the chip's events go. */
struct gm_output {
    void (*send)(void *context, const struct event *event);
    /* Whether the user has given this drum key a patch. If so, no other drum stands in for it. */
    bool (*has_own_drum)(void *context, uint8_t key);
    void *context;
};

/* Matches a chip that has just been reset. */
void gm_init(struct gm *gm);

/*
 * Takes any event of message_read or exclusive_read. What is not the layer's concern is passed on
 * as it is.
 */
void gm_send(struct gm *gm, const struct event *event, const struct gm_output *output);

/* Takes the bytes between F0 and F7. Returns false if they are left for exclusive_read. */
bool gm_exclusive(struct gm *gm, const uint8_t *bytes, size_t size, const struct gm_output *output);

/* What an exclusive sets. A later one of the same setting and channel replaces it. */
enum gm_setting {
    SETTING_UNKNOWN, /* not the layer's */
    SETTING_IGNORED, /* changes no sound on any synthesiser */
    SETTING_SCALE_TUNING,
    SETTING_RESET,
    SETTING_MASTER_VOLUME,
    SETTING_MASTER_TUNING,
    SETTING_MASTER_SHIFT,
    SETTING_PART,
    SETTING_KEY_SHIFT,
    SETTING_BANK_MSB,
    SETTING_BANK_LSB,
    SETTING_PROGRAM,
};

struct gm_request {
    enum gm_setting setting;
    enum gm_standard standard; /* that the message belongs to */
    uint8_t channel;
    int32_t value;
};

/* Decodes the bytes between F0 and F7, and acts on nothing. */
struct gm_request gm_request_of(const uint8_t *bytes, size_t size);
