#include "daemon/midi/outlet.h"

#include "base/macros.h"
#include "daemon/base/clock.h"
#include "daemon/base/log.h"
#include "daemon/midi/port.h"

#define PIECE_BYTES 252

/* Half of a client's default pool. */
#define BURST_CELLS 100
#define BURST_NS (2 * NS_PER_MS)

#define MAX_WAITING_BYTES (1 << 20)

struct piece_header {
    snd_seq_addr_t to;
    bool is_exclusive;
    uint8_t size;
};

static void send_next(struct outlet *outlet)
{
    struct piece_header header;
    uint8_t *piece = outlet->waiting.data + outlet->sent_bytes + sizeof(header);
    snd_seq_event_t event = {0};

    memcpy(&header, piece - sizeof(header), sizeof(header));
    outlet->sent_bytes += sizeof(header) + header.size;
    outlet->burst_cells++;
    if (header.is_exclusive) {
        event.type = SND_SEQ_EVENT_SYSEX;
        event.flags = SND_SEQ_EVENT_LENGTH_VARIABLE;
        event.data.ext = (snd_seq_ev_ext_t){header.size, piece};
        outlet->burst_cells += (header.size + sizeof(event) - 1) / sizeof(event);
    } else {
        snd_midi_event_encode(outlet->parser, piece, header.size, &event);
    }
    event.source.port = PORT_PLAYBACK;
    event.dest = header.to;
    snd_seq_ev_set_direct(&event);
    /* This fails when a receiver is full, and then the kernel tells that receiver. */
    snd_seq_event_output_direct(outlet->seq, &event);
}

static void send_burst(void *context)
{
    struct outlet *outlet = context;
    uint64_t now_ns = clock_now_ns();

    if (now_ns >= outlet->burst_end_ns) {
        outlet->burst_end_ns = now_ns + BURST_NS;
        outlet->burst_cells = 0;
    }
    while (outlet->sent_bytes < outlet->waiting.size && outlet->burst_cells < BURST_CELLS)
        send_next(outlet);
    if (outlet->sent_bytes < outlet->waiting.size)
        timer_set(&outlet->timer, outlet->burst_end_ns);
    else
        outlet->waiting.size = outlet->sent_bytes = 0;
}

static void queue(struct outlet *outlet, snd_seq_addr_t to, const uint8_t *message, size_t size)
{
    for (size_t done = 0; done < size; done += PIECE_BYTES) {
        struct piece_header header = {to, message[0] == MIDI_CMD_COMMON_SYSEX,
                                      (uint8_t)MIN(size - done, PIECE_BYTES)};
        uint8_t *piece = buffer_extend(&outlet->waiting, sizeof(header) + header.size);
        if (!piece)
            return;
        memcpy(piece, &header, sizeof(header));
        memcpy(piece + sizeof(header), message + done, header.size);
    }
}

static void drop_backlog(struct outlet *outlet)
{
    const snd_seq_addr_t everyone = {SND_SEQ_ADDRESS_SUBSCRIBERS, SND_SEQ_ADDRESS_UNKNOWN};

    log_warning("a file has more events than the MIDI port can carry: some were dropped");
    buffer_free(&outlet->waiting);
    outlet->sent_bytes = 0;
    for (uint8_t channel = 0; channel < MIDI_CHANNELS; channel++)
        queue(outlet, everyone,
              (const uint8_t[]){MIDI_CMD_CONTROL | channel, MIDI_CTL_ALL_NOTES_OFF, 0}, 3);
}

void outlet_send(struct outlet *outlet, snd_seq_addr_t to, const uint8_t *message, size_t size)
{
    queue(outlet, to, message, size);
    if (outlet->waiting.failed || outlet->waiting.size > MAX_WAITING_BYTES)
        drop_backlog(outlet);
    send_burst(outlet);
}

int outlet_init(struct outlet *outlet, snd_seq_t *seq, sd_event *loop)
{
    *outlet = (struct outlet){.seq = seq};
    int result = snd_midi_event_new(PIECE_BYTES, &outlet->parser);
    return result < 0 ? result : timer_init(&outlet->timer, loop, send_burst, outlet);
}

void outlet_close(struct outlet *outlet)
{
    while (outlet->sent_bytes < outlet->waiting.size)
        send_next(outlet);
    timer_close(&outlet->timer);
    buffer_free(&outlet->waiting);
    if (outlet->parser)
        snd_midi_event_free(outlet->parser);
}
