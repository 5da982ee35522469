/*
 * The thread that reads the sequencer. It does nothing else, and runs in real time where it may, so
 * the time at which it reads an event is the time at which the event arrived.
 */
#pragma once

#include <sys/types.h>

#include "daemon/midi/autoconnect.h"
#include "daemon/midi/live.h"

struct midi_input;

/* What it is given must outlive it. */
int midi_input_new(struct midi_input **made, snd_seq_t *seq, struct live *live,
                   struct autoconnect *autoconnect);

/* NULL is allowed. */
void midi_input_free(struct midi_input *input);

pid_t midi_input_thread_id(const struct midi_input *input);

/* An eventfd: the live synthesiser has woken, or some port's connections have changed. */
int midi_input_news_fd(const struct midi_input *input);

/* How long after a sender's last event the synthesiser stays awake for it. */
void midi_input_set_idle_time(struct midi_input *input, uint64_t idle_ns);

/* Ends every live note. */
void midi_input_panic(struct midi_input *input);

/* How many times events have been lost. */
unsigned midi_input_overflows(const struct midi_input *input);
