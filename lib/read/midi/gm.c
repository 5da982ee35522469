/* Where each message goes, and the controllers. */
#include <string.h>

#include "read/midi/gm-rules.h"

static void reset_state(struct gm *gm, enum gm_standard standard)
{
    for (unsigned i = 0; i < MIDI_CHANNELS; i++)
        gm->channels[i] = (struct gm_channel){
            .part = i == MIDI_DRUM_CHANNEL ? PART_DRUMS : PART_MELODIC,
            .rpn_msb = RPN_NONE,
            .rpn_lsb = RPN_NONE,
            .range_semitones = DEFAULT_BEND_RANGE,
            .bend = BEND_CENTRE,
            .fine_tuning = BEND_CENTRE,
        };
    gm->standard = (uint8_t)standard;
    gm->master_tuning = 0;
    gm->master_shift = 0;
}

void gm_init(struct gm *gm)
{
    memset(gm, 0, sizeof(*gm));
    reset_state(gm, STANDARD_GM);
}

static void reset_controllers(const struct gm_target *to)
{
    struct gm_channel *channel = to->channel;

    gm_set_sostenuto(to, false);
    channel->soft = channel->nrpn = false;
    channel->rpn_msb = channel->rpn_lsb = RPN_NONE;
    channel->bend = BEND_CENTRE;
    gm_emit_control(to, CONTROL_RESET, 0);
    gm_retune(to);
}

/* Controllers 120 to 127. Says whether it was one that the layer acts on. */
static bool control_mode(const struct gm_target *to, uint8_t number, uint8_t value)
{
    switch (number) {
    case CONTROL_RESET:
        reset_controllers(to);
        return true;
    case CONTROL_NOTES_OFF:
    case CONTROL_OMNI_OFF: /* MIDI has these end all notes, even where there is no omni mode */
    case CONTROL_OMNI_ON:
        if (gm_lift_all(to))
            gm_emit_control(to, CONTROL_NOTES_OFF, 0);
        return true;
    case CONTROL_MONO:
    case CONTROL_POLY:
    case CONTROL_SOUND_OFF:
        if (number != CONTROL_SOUND_OFF)
            to->channel->mono = number == CONTROL_MONO;
        gm_end_all(to);
        gm_emit_control(to, number, value);
        return true;
    default:
        return false;
    }
}

/* Says whether the controller chooses or sets a parameter. */
static bool control_parameter(const struct gm_target *to, uint8_t number, uint8_t value)
{
    struct gm_channel *channel = to->channel;

    switch (number) {
    case CONTROL_RPN_MSB:
    case CONTROL_RPN_LSB:
        *(number == CONTROL_RPN_MSB ? &channel->rpn_msb : &channel->rpn_lsb) = value;
        channel->nrpn = false;
        return true;
    case CONTROL_NRPN_MSB:
    case CONTROL_NRPN_LSB:
        channel->nrpn = true;
        return true;
    case CONTROL_DATA_MSB:
    case CONTROL_DATA_LSB:
        gm_enter_data(to, number, value);
        return true;
    default:
        return false;
    }
}

static void control(const struct gm_target *to, uint8_t number, uint8_t value)
{
    struct gm_channel *channel = to->channel;

    switch (number) {
    case CONTROL_BANK_MSB:
        channel->bank_msb = value;
        channel->has_bank = true;
        break;
    case CONTROL_BANK_LSB:
        channel->bank_lsb = value;
        break;
    case CONTROL_SOSTENUTO:
        gm_set_sostenuto(to, value >= PEDAL_DOWN);
        break;
    case CONTROL_SOFT:
        channel->soft = value >= PEDAL_DOWN;
        break;
    case CONTROL_PORTAMENTO:
    case CONTROL_PORTAMENTO_KEY:
        to->gm->losses[LOSS_PORTAMENTO] += number == CONTROL_PORTAMENTO_KEY || value >= PEDAL_DOWN;
        break;
    case CONTROL_PORTAMENTO_TIME_MSB: /* nothing is lost until portamento is on */
    case CONTROL_PORTAMENTO_TIME_LSB:
        break;
    default:
        if (!control_parameter(to, number, value) && !control_mode(to, number, value))
            gm_emit_control(to, number, value);
    }
}

static struct gm_target target_of(struct gm *gm, unsigned channel, const struct gm_output *output)
{
    channel %= MIDI_CHANNELS;
    return (struct gm_target){gm, &gm->channels[channel], (uint8_t)channel, output};
}

void gm_send(struct gm *gm, const struct event *event, const struct gm_output *output)
{
    struct gm_target to = target_of(gm, event->channel, output);

    switch (event->type) {
    case EVENT_NOTE_ON:
        gm_press(&to, event->number, event->value);
        break;
    case EVENT_NOTE_OFF:
        gm_lift(&to, event->number);
        break;
    case EVENT_CONTROL:
        control(&to, event->number, event->value);
        break;
    case EVENT_PROGRAM:
        to.channel->program = event->number;
        gm_select(&to);
        break;
    case EVENT_BEND:
        gm_bend(&to, (uint16_t)event->bend);
        break;
    default:
        if (event->type == EVENT_RESET)
            reset_state(gm, STANDARD_GM);
        output->send(output->context, event);
    }
}

/* A request that concerns one channel. */
static void set_part(const struct gm_target *to, const struct gm_request *request)
{
    uint8_t value = (uint8_t)request->value;

    switch (request->setting) {
    case SETTING_PART:
        to->channel->assigned_part = value;
        to->channel->has_bank = false;
        gm_select(to);
        break;
    case SETTING_KEY_SHIFT:
        to->channel->key_shift = (int8_t)request->value;
        break;
    case SETTING_BANK_MSB:
    case SETTING_BANK_LSB:
        control(to, request->setting == SETTING_BANK_MSB ? CONTROL_BANK_MSB : CONTROL_BANK_LSB,
                value);
        break;
    case SETTING_PROGRAM:
        to->channel->program = value;
        gm_select(to);
        break;
    default:
        break;
    }
}

static void set_master_tuning(struct gm *gm, int32_t tuning, const struct gm_output *output)
{
    gm->master_tuning = tuning;
    for (unsigned i = 0; i < MIDI_CHANNELS; i++) {
        struct gm_target to = target_of(gm, i, output);
        gm_retune(&to);
    }
}

bool gm_exclusive(struct gm *gm, const uint8_t *bytes, size_t size, const struct gm_output *output)
{
    struct gm_request request = gm_request_of(bytes, size);
    struct gm_target to = target_of(gm, request.channel, output);

    /* Many songs send their maker's messages with no reset of its own before them. */
    if (gm->standard == STANDARD_GM)
        gm->standard = (uint8_t)request.standard;
    switch (request.setting) {
    case SETTING_RESET:
        reset_state(gm, request.standard);
        gm_emit(&to, (struct event){.type = EVENT_RESET, .number = RESET_GM});
        break;
    case SETTING_MASTER_VOLUME:
        gm_emit(&to, (struct event){.type = EVENT_MASTER_VOLUME,
                                    .number = MASTER_VOLUME_UNIVERSAL,
                                    .value = (uint8_t)request.value});
        break;
    case SETTING_MASTER_TUNING:
        set_master_tuning(gm, request.value, output);
        break;
    case SETTING_MASTER_SHIFT:
        gm->master_shift = (int8_t)request.value;
        break;
    case SETTING_SCALE_TUNING:
        gm->losses[LOSS_SCALE_TUNING]++;
        break;
    default:
        set_part(&to, &request);
    }
    return request.setting != SETTING_UNKNOWN;
}
