/* Banks and programs: whether a channel plays melody, drums or the vibrator, and from where. */
#include "read/midi/gm-rules.h"

#define GM2_BANK_DRUMS 120
#define GM2_BANK_MELODIC 121
#define XG_BANK_EFFECTS 64
#define XG_BANK_EFFECT_KITS 126
#define XG_BANK_DRUMS 127
#define EFFECT_KIT 56 /* GS's and GM2's */

/* Phones take this variation of the telephone for their vibrator. */
#define VIBRATOR_BANK_LSB 6
#define VIBRATOR_PROGRAM 124

static bool has_chip_bank(const struct gm_channel *channel)
{
    return channel->has_bank && channel->bank_msb >= BANK_MELODIC_ALIAS &&
           channel->bank_msb <= BANK_DRUMS;
}

/* PART_BY_DEFAULT for a bank that says nothing of it. */
static enum gm_part part_of_bank(const struct gm_channel *channel, bool is_xg)
{
    if (!channel->has_bank)
        return PART_BY_DEFAULT;
    switch (channel->bank_msb) {
    case BANK_DRUMS:
    case BANK_DRUMS_ALIAS:
    case GM2_BANK_DRUMS:
        return PART_DRUMS;
    case BANK_MELODIC:
    case BANK_MELODIC_ALIAS:
        return PART_MELODIC;
    case GM2_BANK_MELODIC:
        return channel->bank_lsb == VIBRATOR_BANK_LSB && channel->program == VIBRATOR_PROGRAM
                   ? PART_VIBRATION
                   : PART_MELODIC;
    case XG_BANK_DRUMS: /* in GS these two are melodic */
    case XG_BANK_EFFECT_KITS:
        return is_xg ? PART_DRUMS : PART_BY_DEFAULT;
    default:
        return is_xg && !channel->assigned_part ? PART_MELODIC : PART_BY_DEFAULT;
    }
}

static enum gm_part choose_part(const struct gm_target *to)
{
    enum gm_part part = part_of_bank(to->channel, to->gm->standard == STANDARD_XG);

    if (part == PART_BY_DEFAULT)
        part = to->channel->assigned_part;
    if (part == PART_BY_DEFAULT)
        part = to->number == MIDI_DRUM_CHANNEL ? PART_DRUMS : PART_MELODIC;
    return part;
}

static enum gm_loss loss_of_program(const struct gm_channel *channel, bool is_xg)
{
    uint8_t msb = channel->has_bank ? channel->bank_msb : 0;

    if (channel->has_chip_bank || channel->part == PART_VIBRATION)
        return LOSS_NONE;
    if (is_xg && (msb == XG_BANK_EFFECTS || msb == XG_BANK_EFFECT_KITS))
        return LOSS_SOUND_EFFECTS;
    if (channel->part == PART_DRUMS && !is_xg && channel->program == EFFECT_KIT)
        return LOSS_SOUND_EFFECTS;
    if (channel->part == PART_DRUMS)
        return channel->program ? LOSS_DRUM_KIT : LOSS_NONE;
    /* XG and GM2 number their variations in the LSB, and GS in the MSB. */
    bool by_lsb = msb == GM2_BANK_MELODIC || (is_xg && msb == 0);
    return (by_lsb ? channel->bank_lsb : msb) ? LOSS_VARIATION : LOSS_NONE;
}

void gm_select(const struct gm_target *to)
{
    struct gm_channel *channel = to->channel;
    enum gm_part part = choose_part(to);
    struct event program = {.type = EVENT_PROGRAM, .number = channel->program};
    uint8_t msb = channel->bank_msb, lsb = channel->bank_lsb;

    /* Mono mode would slur a held drum, and so leave two voices on one key for one note-off. */
    if (channel->mono && part != channel->part)
        gm_end_all(to);
    channel->part = (uint8_t)part;
    channel->has_chip_bank = has_chip_bank(channel);
    channel->program_loss = (uint8_t)loss_of_program(channel, to->gm->standard == STANDARD_XG);
    if (!channel->has_chip_bank) {
        msb = part == PART_MELODIC ? BANK_MELODIC : BANK_DRUMS;
        lsb = 0;
        program.number = part == PART_MELODIC ? channel->program : 0;
        program.value = GM_CHOSE_BANK;
    }
    gm_emit_control(to, CONTROL_BANK_MSB, msb);
    gm_emit_control(to, CONTROL_BANK_LSB, lsb);
    gm_emit(to, program);
    gm_retune(to);
}
