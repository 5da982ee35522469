/*
 * Merges what all senders send into one stream of messages for the synthesiser. It needs no
 * sequencer device.
 */
#pragma once

#include <alsa/asoundlib.h>

#include "base/sysex.h"
#include "daemon/midi/holders.h"

struct senders_output {
    /* An exclusive's memory becomes the callee's, to be given to free(). */
    void (*send)(void *context, struct live_message message);
    void (*warn)(void *context, snd_seq_addr_t sender, const char *problem);
    void *context;
};

struct sender {
    bool present;
    snd_seq_addr_t address;
    uint64_t active_ns; /* its last event that means something here; 0 if none */
    struct sysex sysex;
};

/* Zeros and an output are a valid start. */
struct senders {
    struct senders_output output;
    struct sender all[LIMIT_MIDI_SENDERS];
    struct holders holders;
};

/* With LIMIT_MIDI_SENDERS present, a new sender takes the place of the one that has been idle
 * longest. */
void senders_receive(struct senders *senders, const snd_seq_event_t *event, uint64_t now_ns);

/* Releases the notes and pedals of a sender that has gone. */
void senders_remove(struct senders *senders, snd_seq_addr_t address);

/* Ends every note and lifts every pedal. */
void senders_silence(struct senders *senders);

/* Drops each exclusive that is under way, and frees all memory. */
void senders_drop_exclusives(struct senders *senders);

/* When a sender that is still there was last active, or 0. */
uint64_t senders_active_ns(const struct senders *senders);
