/*
 * Bend and fine tuning, and the registered parameters that set them. The chip's own bend is used
 * where it can give the range. The rest goes as an EVENT_TUNING.
 */
#include "read/midi/gm-rules.h"

#define COARSE_TUNING_CENTRE 64
#define CENTS_PER_SEMITONE 100

/* With an MSB of 0. */
enum registered_parameter {
    RPN_BEND_RANGE = 0,
    RPN_FINE_TUNING = 1,
    RPN_COARSE_TUNING = 2,
    RPN_TUNING_PROGRAM = 3,
    RPN_TUNING_BANK = 4,
    RPN_MODULATION_DEPTH = 5,
};

_Static_assert(TUNING_PER_SEMITONE == BEND_CENTRE, "14 bits span a semitone either way");

void gm_retune(const struct gm_target *to)
{
    struct gm_channel *channel = to->channel;
    int32_t range_cents = channel->range_semitones * CENTS_PER_SEMITONE + channel->range_cents;
    int32_t tuning = 0;

    if (channel->part == PART_MELODIC)
        tuning = to->gm->master_tuning + channel->fine_tuning - BEND_CENTRE;
    if (channel->bends_by_tuning)
        tuning += (channel->bend - BEND_CENTRE) * range_cents / CENTS_PER_SEMITONE;
    if (tuning != channel->tuning)
        gm_emit(to, (struct event){.type = EVENT_TUNING, .tuning = tuning});
    channel->tuning = tuning;
}

static void send_bend(const struct gm_target *to)
{
    gm_emit(to,
            (struct event){.type = EVENT_BEND,
                           .bend = to->channel->bends_by_tuning ? BEND_CENTRE : to->channel->bend});
}

void gm_bend(const struct gm_target *to, uint16_t bend)
{
    to->channel->bend = bend;
    if (to->channel->bends_by_tuning)
        gm_retune(to);
    else
        send_bend(to);
}

/* As for any 14-bit controller, an MSB clears the LSB. */
static void set_bend_range(const struct gm_target *to, bool is_msb, uint8_t value)
{
    struct gm_channel *channel = to->channel;
    bool was_by_tuning = channel->bends_by_tuning;

    if (is_msb)
        channel->range_semitones = value;
    channel->range_cents = is_msb ? 0 : value;
    channel->bends_by_tuning = channel->range_cents || channel->range_semitones > BEND_RANGE_MAX;
    if (!channel->bends_by_tuning && (is_msb || was_by_tuning)) {
        gm_emit_control(to, CONTROL_RPN_MSB, 0);
        gm_emit_control(to, CONTROL_RPN_LSB, RPN_BEND_RANGE);
        gm_emit_control(to, CONTROL_DATA_MSB, channel->range_semitones);
    }
    if (!channel->bends_by_tuning && !is_msb)
        gm_emit_control(to, CONTROL_DATA_LSB, 0);
    if (channel->bends_by_tuning != was_by_tuning && channel->bend != BEND_CENTRE)
        send_bend(to);
}

/* Returns what is lost. */
static enum gm_loss set_parameter(const struct gm_target *to, bool is_msb, uint8_t value)
{
    struct gm_channel *channel = to->channel;

    switch (channel->rpn_lsb) {
    case RPN_BEND_RANGE:
        set_bend_range(to, is_msb, value);
        return LOSS_NONE;
    case RPN_FINE_TUNING:
        channel->fine_tuning =
            (uint16_t)(is_msb ? value << 7 : (channel->fine_tuning & ~0x7F) | value);
        return LOSS_NONE;
    case RPN_COARSE_TUNING:
        if (is_msb)
            channel->coarse_tuning = (int8_t)(value - COARSE_TUNING_CENTRE);
        return LOSS_NONE;
    case RPN_TUNING_PROGRAM:
    case RPN_TUNING_BANK:
        return LOSS_SCALE_TUNING;
    case RPN_MODULATION_DEPTH:
        return LOSS_MODULATION_DEPTH;
    default:
        return LOSS_PARAMETER;
    }
}

void gm_enter_data(const struct gm_target *to, enum controller controller, uint8_t value)
{
    const struct gm_channel *channel = to->channel;

    if (!channel->nrpn && channel->rpn_msb == 0) {
        to->gm->losses[set_parameter(to, controller == CONTROL_DATA_MSB, value)]++;
        gm_retune(to);
    } else if (channel->nrpn || channel->rpn_msb != RPN_NONE || channel->rpn_lsb != RPN_NONE) {
        to->gm->losses[LOSS_PARAMETER]++;
    }
}
