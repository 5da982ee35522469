/* What one MIDI channel remembers. */
#pragma once

#include "model/event.h"
#include "synth/level.h"

enum channel_gain {
    GAIN_VOLUME,
    GAIN_LEFT,
    GAIN_RIGHT,
    CHANNEL_GAINS
};

struct channel {
    struct patch_address selected; /* as of the last program change; `note` is unused */
    uint8_t bank_msb, bank_lsb;    /* waiting for the next one */
    bool drums_by_default;
    bool pans_streams;  /* an audio track's channel is at 0 dB on both sides until it is panned */
    uint8_t modulation; /* 0 off, or 1-4 */
    uint8_t volume, expression, pan;
    uint8_t master_volume; /* the MA-5 applies it here, and earlier chips to each note */
    int8_t resonance;      /* added to that of a filter */
    bool damper;
    bool mono;
    uint16_t parameter; /* the RPN that data entry sets */
    uint8_t bend_range;
    uint16_t bend;
    double tuning; /* a factor on every frequency, from MIDI; 1 in a SMAF file */
    int8_t transpose;
    bool muted;
    uint8_t fnum_low, key_register; /* the MA-2's register */

    /* Worked out from the above. */
    unsigned bend_ratio;
    float dry, sends[EFFECT_UNITS]; /* on the MA-7, how much of its sound goes each way */
    float gains[CHANNEL_GAINS];     /* as heard: each glides to its target */
    float targets[CHANNEL_GAINS];
};

/* What a controller asks of the voices that sound on its channel. */
enum channel_effect {
    CHANNEL_NO_EFFECT,
    CHANNEL_RELEVEL = 1 << 0,
    CHANNEL_RETUNE = 1 << 1,
    CHANNEL_DAMPER_UP = 1 << 2,
    CHANNEL_NOTES_OFF = 1 << 3,
    CHANNEL_SOUND_OFF = 1 << 4,
    CHANNEL_RESONANCE = 1 << 5,
};

/* Leaves the transposition and the mute, which are the listener's and not the music's. */
void channel_reset(struct channel *channel, enum chip chip, unsigned number);

/* Returns a set of enum channel_effect. */
unsigned channel_control(struct channel *channel, enum chip chip, unsigned controller,
                         unsigned value);

/* Puts the gains at their targets at once. */
void channel_settle(struct channel *channel);

/* Moves each gain by at most `factor`, which is above 1. False once all have arrived. */
bool channel_glide(struct channel *channel, float factor);

void channel_set_master_volume(struct channel *channel, unsigned value);
void channel_mute(struct channel *channel, bool muted);
void channel_program(struct channel *channel, unsigned program);
void channel_bend(struct channel *channel, unsigned bend);

static inline bool channel_is_drums(const struct channel *channel)
{
    return channel->selected.bank_msb == BANK_DRUMS;
}

/* Where the music's own patch for a key would be, and where the bank's is if there is none. */
struct patch_address channel_own_address(const struct channel *channel, enum chip chip,
                                         unsigned key);
struct patch_address channel_bank_address(const struct channel *channel, enum chip chip,
                                          unsigned key);

/* The stream that the start or end of a note on this channel is for, or 0. */
unsigned channel_stream(const struct channel *channel, enum chip chip, const struct event *note);
