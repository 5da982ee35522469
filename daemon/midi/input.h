/*
 * The thread that reads the sequencer. It does nothing else, and runs in real time where it may, so
 * the time at which it reads an event is the time at which the event arrived.
 */
#pragma once

#include <sys/types.h>

#include "daemon/midi/autoconnect.h"
#include "daemon/midi/live.h"

struct input;

/* What it is given must outlive it. */
int input_new(struct input **made, snd_seq_t *seq, struct live *live,
              struct autoconnect *autoconnect);

/* NULL is allowed. */
void input_free(struct input *input);

pid_t input_thread_id(const struct input *input);

/* An eventfd: the live synthesiser has woken, or some port's connections have changed. */
int input_news_fd(const struct input *input);

/* How long after a sender's last event the synthesiser stays awake for it. */
void input_set_idle_time(struct input *input, uint64_t idle_ns);

/* Ends every live note. */
void input_panic(struct input *input);

/* How many times events have been lost. */
unsigned input_overflows(const struct input *input);
