#include "synth/channel.h"

#include <string.h>

#include "base/macros.h"
#include "synth/pitch.h"
#include "synth/stream.h"

#define FIRST_REVERB_SEND 40 /* as in XG */
#define RESONANCE_CENTRE 64
#define MA7_PAN_OFFSET 4     /* the MA-7 pans one step further left */
#define GLIDE_FLOOR 0x1p-16f /* the last step before silence */
static unsigned relevel(struct channel *channel)
{
    struct stereo pan = level_of_pan(channel->pan);

    channel->targets[GAIN_VOLUME] =
        level_of_channel(channel->volume, channel->expression, channel->master_volume);
    if (channel->muted)
        channel->targets[GAIN_VOLUME] = 0;
    channel->targets[GAIN_LEFT] = pan.left;
    channel->targets[GAIN_RIGHT] = pan.right;
    return CHANNEL_RELEVEL;
}

void channel_settle(struct channel *channel)
{
    memcpy(channel->gains, channel->targets, sizeof(channel->gains));
}

bool channel_glide(struct channel *channel, float factor)
{
    bool moving = false;

    for (unsigned i = 0; i < CHANNEL_GAINS; i++) {
        float *gain = &channel->gains[i];
        float target = channel->targets[i];

        if (*gain < target)
            *gain = MIN(MAX(*gain, GLIDE_FLOOR) * factor, target);
        else
            *gain = *gain > GLIDE_FLOOR ? MAX(*gain / factor, target) : target;
        moving |= *gain != target;
    }
    return moving;
}

static unsigned reset_controllers(struct channel *channel)
{
    channel->modulation = 0;
    channel->expression = 127;
    channel->damper = false;
    channel->parameter = PARAMETER_NONE;
    channel_bend(channel, BEND_CENTRE);
    return relevel(channel) | CHANNEL_RETUNE | CHANNEL_DAMPER_UP;
}

void channel_reset(struct channel *channel, enum chip chip, unsigned number)
{
    bool handy_phone = chip_is_handy_phone(chip);

    *channel = (struct channel){
        .drums_by_default = !handy_phone && number % MIDI_CHANNELS == MIDI_DRUM_CHANNEL,
        .pans_streams = number < SCORE_CHANNELS,
        .volume = number < SCORE_CHANNELS ? 100 : 99,
        .master_volume = 127,
        .pan = 64,
        .dry = 1,
        .sends[UNIT_REVERB] = level_of_send(FIRST_REVERB_SEND),
        .mono = handy_phone,
        .bend_range = DEFAULT_BEND_RANGE,
        .tuning = 1,
        .transpose = channel->transpose,
        .muted = channel->muted,
    };
    reset_controllers(channel);
    /* A Phrase sets its level by expression alone, which starts where volume does elsewhere. */
    if (chip == CHIP_PHRASE)
        channel_control(channel, chip, CONTROL_EXPRESSION, 100);
    channel_settle(channel);
    channel_program(channel, 0);
}

static uint8_t modulation_step(enum chip chip, unsigned value)
{
    if (!value)
        return 0;
    if (chip_is_handy_phone(chip))
        return (uint8_t)(1 + (value > 0x10) + (value > 0x30) + (value > 0x50));
    return (uint8_t)(1 + value / 32);
}

/* From the MA-5 on, a new range waits for the next bend. */
static unsigned set_bend_range(struct channel *channel, enum chip chip, unsigned semitones)
{
    channel->bend_range = (uint8_t)MIN(semitones, BEND_RANGE_MAX);
    if (chip_is_ma5_or_later(chip))
        return CHANNEL_NO_EFFECT;
    channel_bend(channel, channel->bend);
    return CHANNEL_RETUNE;
}

static unsigned control_parameter(struct channel *channel, enum chip chip, unsigned controller,
                                  unsigned value)
{
    switch (controller) {
    case CONTROL_RPN_MSB:
        channel->parameter = (uint16_t)((channel->parameter & 0x7F) | value << 7);
        break;
    case CONTROL_RPN_LSB:
        channel->parameter = (uint16_t)((channel->parameter & ~0x7Fu) | value);
        break;
    case CONTROL_NRPN_MSB:
    case CONTROL_NRPN_LSB:
        channel->parameter = PARAMETER_NONE;
        break;
    case CONTROL_DATA_MSB:
        if (channel->parameter != PARAMETER_BEND_RANGE)
            break;
        return set_bend_range(channel, chip, value);
    default:
        break;
    }
    return CHANNEL_NO_EFFECT;
}

/* The controllers that the MA-5 and MA-7 added. */
static unsigned control_later_chip(struct channel *channel, enum chip chip, unsigned controller,
                                   unsigned value)
{
    switch (controller) {
    case CONTROL_BEND_RANGE:
        return chip_has_bend_range_controller(chip) ? set_bend_range(channel, chip, value)
                                                    : CHANNEL_NO_EFFECT;
    case CONTROL_RESONANCE:
        channel->resonance = (int8_t)((int)value / 2 - RESONANCE_CENTRE / 2);
        return CHANNEL_RESONANCE;
    case CONTROL_DRY_SEND:
        channel->dry = level_of_send(value);
        return CHANNEL_NO_EFFECT;
    case CONTROL_REVERB_SEND:
    case CONTROL_CHORUS_SEND:
        channel->sends[controller == CONTROL_REVERB_SEND ? UNIT_REVERB : UNIT_CHORUS] =
            level_of_send(value);
        return CHANNEL_NO_EFFECT;
    default:
        return control_parameter(channel, chip, controller, value);
    }
}

unsigned channel_control(struct channel *channel, enum chip chip, unsigned controller,
                         unsigned value)
{
    switch (controller) {
    case CONTROL_BANK_MSB:
        channel->bank_msb = (uint8_t)value;
        return CHANNEL_NO_EFFECT;
    case CONTROL_BANK_LSB:
        channel->bank_lsb = (uint8_t)value;
        return CHANNEL_NO_EFFECT;
    case CONTROL_MODULATION:
        channel->modulation = modulation_step(chip, value);
        return CHANNEL_RETUNE;
    case CONTROL_VOLUME:
        channel->volume = (uint8_t)value;
        return relevel(channel);
    case CONTROL_PAN:
        channel->pan =
            (uint8_t)(chip == CHIP_MA7 ? MAX(value, MA7_PAN_OFFSET) - MA7_PAN_OFFSET : value);
        channel->pans_streams = true;
        return relevel(channel);
    case CONTROL_EXPRESSION:
        channel->expression = (uint8_t)value;
        return relevel(channel);
    case CONTROL_DAMPER:
        channel->damper = value >= 64;
        return channel->damper ? CHANNEL_NO_EFFECT : CHANNEL_DAMPER_UP;
    case CONTROL_SOUND_OFF:
        return CHANNEL_SOUND_OFF;
    case CONTROL_RESET:
        return reset_controllers(channel);
    case CONTROL_NOTES_OFF:
        return CHANNEL_NOTES_OFF;
    case CONTROL_MONO:
    case CONTROL_POLY:
        channel->mono = controller == CONTROL_MONO;
        return CHANNEL_NOTES_OFF;
    default:
        return control_later_chip(channel, chip, controller, value);
    }
}

void channel_program(struct channel *channel, unsigned program)
{
    struct patch_address *selected = &channel->selected;

    *selected = (struct patch_address){.bank_lsb = channel->bank_lsb, .program = (uint8_t)program};
    switch (channel->bank_msb) {
    case BANK_MELODIC:
    case BANK_MELODIC_ALIAS:
        selected->bank_msb = BANK_MELODIC;
        break;
    case BANK_DRUMS:
    case BANK_DRUMS_ALIAS:
        selected->bank_msb = BANK_DRUMS;
        break;
    default:
        selected->bank_msb = channel->drums_by_default ? BANK_DRUMS : BANK_MELODIC;
        selected->bank_lsb = 0;
        if (channel->drums_by_default)
            selected->program = 0;
        break;
    }
}

void channel_set_master_volume(struct channel *channel, unsigned value)
{
    channel->master_volume = (uint8_t)value;
    relevel(channel);
}

void channel_mute(struct channel *channel, bool muted)
{
    channel->muted = muted;
    relevel(channel);
}

void channel_bend(struct channel *channel, unsigned bend)
{
    channel->bend = (uint16_t)bend;
    channel->bend_ratio = pitch_bend_ratio(bend, channel->bend_range);
}

struct patch_address channel_own_address(const struct channel *channel, enum chip chip,
                                         unsigned key)
{
    if (!channel_is_drums(channel) || chip_is_handy_phone(chip))
        return channel->selected;
    return (struct patch_address){BANK_DRUMS, 0, channel->selected.program, (uint8_t)key};
}

/*
 * A Handy Phone drum is chosen by its program, not by the note's key. An MA-2 file defines all its
 * own programs, and any other is the piano.
 */
struct patch_address channel_bank_address(const struct channel *channel, enum chip chip,
                                          unsigned key)
{
    if (channel_is_drums(channel) && chip_is_handy_phone(chip))
        return (struct patch_address){BANK_DRUMS, 0, 0, channel->selected.program};
    if (chip == CHIP_MA2)
        return (struct patch_address){.bank_msb = BANK_MELODIC};
    return channel_own_address(channel, chip, key);
}

unsigned channel_stream(const struct channel *channel, enum chip chip, const struct event *note)
{
    if (note->type == EVENT_STREAM_ON || note->type == EVENT_STREAM_OFF)
        return note->number;
    if (chip_is_handy_phone(chip) || !channel_is_drums(channel))
        return 0;
    return stream_number_of_key(note->number);
}
