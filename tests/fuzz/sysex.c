/*
 * What senders send to the sequencer port, through to sound. The input is records of a sender, a
 * size and that many bytes: a piece of an exclusive, or with the sender's top bit a whole event.
 */
#include "base/macros.h"
#include "base/reader.h"
#include "daemon/base/clock.h"
#include "daemon/midi/live.h"
#include "daemon/midi/senders.h"
#include "tests/fuzz/fuzz.h"

#define WHOLE_EVENT 0x80
#define RECORD_FRAMES 16

static void render(struct live *live)
{
    const struct audio_source *source = live_source(live);
    struct audio_block block = {RECORD_FRAMES, clock_now_ns(), 0};
    float samples[2 * RECORD_FRAMES];

    source->render(source->context, samples, &block);
}

static uint64_t arrived_ns;

static void on_message(void *live, struct live_message message)
{
    while (live_send(live, message, arrived_ns) < 0)
        render(live);
}

static void on_warning(void *live UNUSED, snd_seq_addr_t sender UNUSED, const char *problem)
{
    fuzz_check_line(problem);
}

static void receive(struct senders *senders, uint8_t sender, const uint8_t *bytes, uint8_t size)
{
    snd_seq_event_t event = {.source.client = sender & ~WHOLE_EVENT};

    if (size == 0) {
        senders_remove(senders, event.source);
        return;
    }
    if (sender & WHOLE_EVENT) {
        event.type = bytes[0];
        memcpy(&event.data, bytes + 1, MIN(size - 1u, sizeof(event.data)));
    } else {
        event.type = SND_SEQ_EVENT_SYSEX;
        event.flags = SND_SEQ_EVENT_LENGTH_VARIABLE;
        event.data.ext = (snd_seq_ev_ext_t){size, (void *)bytes};
    }
    senders_receive(senders, &event, arrived_ns);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct live *live = live_new(&(struct live_config){.model = 3, .fm_voices = 16});
    struct senders senders = {.output = {on_message, on_warning, live}};
    struct reader input = reader_of(data, size);

    arrived_ns = clock_now_ns() - 10 * NS_PER_MS;
    while (live && reader_left(&input) > 0) {
        uint8_t sender = reader_u8(&input);
        uint8_t length = reader_u8(&input);
        const uint8_t *bytes = reader_bytes(&input, length);
        if (input.failed)
            break;
        receive(&senders, sender, bytes, length);
        render(live);
    }
    senders_drop_exclusives(&senders);
    live_free(live);
    return 0;
}
