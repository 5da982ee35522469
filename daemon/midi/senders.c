#include "daemon/midi/senders.h"

#include "base/error.h"
#include "daemon/midi/translate.h"
#include "read/exclusive.h"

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

static void pass_on(struct senders *senders, struct sender *sender, const struct event *event,
                    uint64_t now_ns)
{
    sender->active_ns = now_ns;
    if (holders_pass(&senders->holders, (unsigned)(sender - senders->all), event))
        senders->output.send(senders->output.context, event);
}

static void *allocate(void *context, size_t size)
{
    void **block = context;
    return *block = calloc(1, size);
}

static int decode_exclusive(struct senders *senders, struct sender *sender, uint64_t now_ns,
                            struct smaf_error *error)
{
    void *block = NULL;
    struct exclusive_allocator allocator = {allocate, &block};
    struct event event = {0};
    const struct buffer *message = &sender->sysex.message;
    int result = exclusive_read(message->data, message->size, &allocator, &event, error);
    if (result > 0)
        pass_on(senders, sender, &event, now_ns);
    else
        free(block);
    return result;
}

static int describe_loss(int reason, struct smaf_error *error)
{
    if (reason == -EMSGSIZE)
        return error_set(error, reason, "it is longer than %zu bytes", LIMIT_SYSEX_BYTES);
    return error_set(error, reason, reason == -EBADMSG ? "it has no end (F7)" : "out of memory");
}

static void receive_exclusive(struct senders *senders, const snd_seq_event_t *event,
                              uint64_t now_ns)
{
    struct sender *sender = find_or_add(senders, event->source);
    struct sysex_piece piece = {event->data.ext.ptr, event->data.ext.len, 0};
    int result;
    while ((result = sysex_read(&sender->sysex, &piece)) != 0) {
        struct smaf_error error;
        result = result > 0 ? decode_exclusive(senders, sender, now_ns, &error)
                            : describe_loss(result, &error);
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
    struct event events[TRANSLATE_MAX_EVENTS];
    size_t count = translate_event(event, events);
    for (size_t i = 0; i < count; i++)
        pass_on(senders, find_or_add(senders, event->source), &events[i], now_ns);
}

void senders_remove(struct senders *senders, snd_seq_addr_t address)
{
    struct sender *sender = find(senders, address);
    if (sender)
        forget(senders, sender);
}

void senders_silence(struct senders *senders)
{
    senders->holders = (struct holders){0};
    for (uint8_t channel = 0; channel < MIDI_CHANNELS; channel++) {
        struct event event = {.type = EVENT_CONTROL, .channel = channel, .number = CONTROL_DAMPER};
        senders->output.send(senders->output.context, &event);
        event.number = CONTROL_SOUND_OFF;
        senders->output.send(senders->output.context, &event);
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
