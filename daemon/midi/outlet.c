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

/* The first byte of each waiting piece. */
enum piece_kind {
    PIECE_MESSAGE,
    PIECE_EXCLUSIVE,
};

static void send_next(struct outlet *outlet)
{
    uint8_t *piece = outlet->waiting.data + outlet->sent_bytes;
    uint8_t kind = *piece++;
    uint8_t size = *piece++;
    snd_seq_event_t event = {0};

    outlet->sent_bytes += 2u + size;
    outlet->burst_cells++;
    if (kind == PIECE_EXCLUSIVE) {
        event.type = SND_SEQ_EVENT_SYSEX;
        event.flags = SND_SEQ_EVENT_LENGTH_VARIABLE;
        event.data.ext = (snd_seq_ev_ext_t){size, piece};
        outlet->burst_cells += (size + sizeof(event) - 1) / sizeof(event);
    } else {
        snd_midi_event_encode(outlet->parser, piece, size, &event);
    }
    event.source.port = PORT_PLAYBACK;
    snd_seq_ev_set_subs(&event);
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

static void queue(struct outlet *outlet, const uint8_t *message, size_t size)
{
    enum piece_kind kind = message[0] == MIDI_CMD_COMMON_SYSEX ? PIECE_EXCLUSIVE : PIECE_MESSAGE;

    for (size_t done = 0; done < size; done += PIECE_BYTES) {
        size_t piece_size = MIN(size - done, PIECE_BYTES);
        uint8_t *piece = buffer_extend(&outlet->waiting, 2 + piece_size);
        if (!piece)
            return;
        piece[0] = (uint8_t)kind;
        piece[1] = (uint8_t)piece_size;
        memcpy(piece + 2, message + done, piece_size);
    }
}

static void drop_backlog(struct outlet *outlet)
{
    log_warning("a file has more events than the MIDI port can carry: some were dropped");
    buffer_free(&outlet->waiting);
    outlet->sent_bytes = 0;
    for (uint8_t channel = 0; channel < MIDI_CHANNELS; channel++)
        queue(outlet, (const uint8_t[]){MIDI_CMD_CONTROL | channel, MIDI_CTL_ALL_NOTES_OFF, 0}, 3);
}

void outlet_send(void *context, const uint8_t *message, size_t size)
{
    struct outlet *outlet = context;

    queue(outlet, message, size);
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
