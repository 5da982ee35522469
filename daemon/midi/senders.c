#include "daemon/midi/senders.h"

#include <smaf/synth.h>

#include "base/error.h"
#include "daemon/midi/translate.h"

static struct sender *find(struct senders *senders, snd_seq_addr_t address)
{
    for (struct sender *sender = senders->all; sender < senders->all + LIMIT_MIDI_SENDERS;
         sender++) {
        if (sender->present && sender->address.client == address.client &&
            sender->address.port == address.port)
            return sender;
    }
    return NULL;
}

static void forget(struct senders *senders, struct sender *sender)
{
    holders_release(&senders->holders, (unsigned)(sender - senders->all), senders->output.send,
                    senders->output.context);
    sysex_clear(&sender->sysex);
    *sender = (struct sender){0};
}

static struct sender *find_or_add(struct senders *senders, snd_seq_addr_t address)
{
    struct sender *found = find(senders, address);
    if (found)
        return found;

    found = senders->all;
    for (struct sender *sender = found; sender < senders->all + LIMIT_MIDI_SENDERS; sender++) {
        if (found->present && (!sender->present || sender->active_ns < found->active_ns))
            found = sender;
    }
    forget(senders, found);
    *found = (struct sender){.present = true, .address = address};
    return found;
}

static void pass_on(struct senders *senders, struct sender *sender, struct live_message message,
                    uint64_t now_ns)
{
    sender->active_ns = now_ns;
    if (holders_pass(&senders->holders, (unsigned)(sender - senders->all), &message))
        senders->output.send(senders->output.context, message);
}

static int pass_exclusive_on(struct senders *senders, struct sender *sender, uint64_t now_ns,
                             struct smaf_error *error)
{
    const struct buffer *body = &sender->sysex.message;
    size_t size = 1 + body->size + 1;
    uint8_t *bytes = malloc(size);

    if (!bytes)
        return error_out_of_memory(error);
    bytes[0] = MIDI_CMD_COMMON_SYSEX;
    memcpy(bytes + 1, body->data, body->size);
    bytes[size - 1] = MIDI_CMD_COMMON_SYSEX_END;

    int effect = smaf_synth_check_exclusive(bytes, size, error);
    if (effect == SMAF_EXCLUSIVE_RESETS)
        senders->holders = (struct holders){0};
    if (effect > SMAF_EXCLUSIVE_IGNORED)
        pass_on(senders, sender, (struct live_message){.exclusive = bytes, .size = (uint32_t)size},
                now_ns);
    else
        free(bytes);
    return effect;
}

static void receive_exclusive(struct senders *senders, const snd_seq_event_t *event,
                              uint64_t now_ns)
{
    struct sender *sender = find_or_add(senders, event->source);
    struct sysex_piece piece = {event->data.ext.ptr, event->data.ext.len, 0};
    int result;
    while ((result = sysex_read(&sender->sysex, &piece)) != 0) {
        struct smaf_error error;
        result = result > 0 ? pass_exclusive_on(senders, sender, now_ns, &error)
                            : sysex_describe_loss(result, &error);
        if (result < 0)
            senders->output.warn(senders->output.context, sender->address, error.message);
    }
}

void senders_receive(struct senders *senders, const snd_seq_event_t *event, uint64_t now_ns)
{
    if (event->type == SND_SEQ_EVENT_SYSEX && snd_seq_ev_is_variable(event)) {
        receive_exclusive(senders, event, now_ns);
        return;
    }
    struct live_message messages[TRANSLATE_MAX_MESSAGES];
    size_t count = translate_event(event, messages);
    for (size_t i = 0; i < count; i++)
        pass_on(senders, find_or_add(senders, event->source), messages[i], now_ns);
}

void senders_remove(struct senders *senders, snd_seq_addr_t address)
{
    struct sender *sender = find(senders, address);
    if (sender)
        forget(senders, sender);
}

void senders_silence(struct senders *senders)
{
    static const uint8_t controllers[] = {MIDI_CTL_SUSTAIN, MIDI_CTL_SOSTENUTO, MIDI_CTL_SOFT_PEDAL,
                                          MIDI_CTL_ALL_SOUNDS_OFF};

    senders->holders = (struct holders){0};
    for (unsigned channel = 0; channel < MIDI_CHANNELS; channel++) {
        for (size_t i = 0; i < ARRAY_SIZE(controllers); i++)
            senders->output.send(senders->output.context,
                                 live_message_of(MIDI_CMD_CONTROL, channel, controllers[i], 0));
    }
}

void senders_drop_exclusives(struct senders *senders)
{
    for (size_t i = 0; i < LIMIT_MIDI_SENDERS; i++)
        sysex_clear(&senders->all[i].sysex);
}

uint64_t senders_active_ns(const struct senders *senders)
{
    uint64_t latest_ns = 0;
    for (size_t i = 0; i < LIMIT_MIDI_SENDERS; i++)
        latest_ns = MAX(latest_ns, senders->all[i].active_ns);
    return latest_ns;
}
