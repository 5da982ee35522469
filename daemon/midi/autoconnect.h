/* Connects the ports that match the configuration's `connect` patterns to the synthesiser. */
#pragma once

#include <pthread.h>
#include <stdbool.h>

#include <alsa/asoundlib.h>

/* Any thread may use it. A sequencer, PTHREAD_MUTEX_INITIALIZER and zeros are a valid start. */
struct autoconnect {
    snd_seq_t *seq;
    pthread_mutex_t lock;
    char **patterns; /* ends with NULL */
};

/*
 * Whether a shell pattern matches the name of the client, of the port, or "client:port". Letter
 * case, and blanks at the end of a name, make no difference.
 */
bool autoconnect_matches(const char *pattern, const char *client, const char *port);

/*
 * Copies the patterns. Ports that only the new ones match are connected, and those that only the
 * old ones match are disconnected; what a person has done to the others stays.
 */
int autoconnect_set_patterns(struct autoconnect *autoconnect, char *const *patterns, size_t count);

void autoconnect_port_appeared(struct autoconnect *autoconnect, snd_seq_addr_t address);

/* For when news of ports may have been lost. */
void autoconnect_all(struct autoconnect *autoconnect);

void autoconnect_close(struct autoconnect *autoconnect);
