/* The daemon's sequencer client and its ports. */
#pragma once

#include <stdbool.h>

#include <alsa/asoundlib.h>

/* Hosts store these numbers in their projects. */
enum port_number {
    PORT_SYNTH,
    PORT_PLAYBACK,
    PORT_ANNOUNCE, /* hidden: hears of the ports that come and go */
};

/*
 * The handle does not block. One thread may read from it while another writes: alsa-lib keeps the
 * two apart.
 */
int ports_open(snd_seq_t **seq, unsigned fm_voices);

/* How many ports are connected to one of ours. */
unsigned port_connections(snd_seq_t *seq, enum port_number port);

/* Those past this many get the playback port's events too, but no welcome. */
#define MOST_LISTENERS 64

struct listeners {
    size_t count;
    snd_seq_addr_t addresses[MOST_LISTENERS];
};

/* The ports that are connected to the playback port. */
void port_find_listeners(snd_seq_t *seq, struct listeners *listeners);

bool listeners_include(const struct listeners *listeners, snd_seq_addr_t address);

bool port_feeds_synth(snd_seq_t *seq, snd_seq_addr_t sender);

#define PORT_NAME_SIZE 128

/* "client:port" by their names, as they chose them; by their numbers if the port has gone. */
void port_name(snd_seq_t *seq, snd_seq_addr_t address, char name[PORT_NAME_SIZE]);
