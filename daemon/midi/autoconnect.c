#include "daemon/midi/autoconnect.h"

#include <fnmatch.h>

#include "daemon/base/log.h"
#include "daemon/midi/port.h"

#define READABLE (SND_SEQ_PORT_CAP_READ | SND_SEQ_PORT_CAP_SUBS_READ)

static int trimmed_length(const char *name)
{
    size_t length = strlen(name);
    while (length > 0 && name[length - 1] == ' ')
        length--;
    return (int)length;
}

bool autoconnect_matches(const char *pattern, const char *client, const char *port)
{
    char names[3][PORT_NAME_SIZE];

    snprintf(names[0], PORT_NAME_SIZE, "%.*s", trimmed_length(client), client);
    snprintf(names[1], PORT_NAME_SIZE, "%.*s", trimmed_length(port), port);
    snprintf(names[2], PORT_NAME_SIZE, "%.*s:%.*s", trimmed_length(client), client,
             trimmed_length(port), port);
    /* Names such as "Keys [USB]" are written as they are. */
    for (size_t i = 0; i < ARRAY_SIZE(names); i++) {
        if (strcasecmp(pattern, names[i]) == 0 || fnmatch(pattern, names[i], FNM_CASEFOLD) == 0)
            return true;
    }
    return false;
}

static bool is_wanted(snd_seq_t *seq, char *const *patterns, snd_seq_addr_t address)
{
    snd_seq_client_info_t *client;
    snd_seq_port_info_t *port;

    snd_seq_client_info_alloca(&client);
    snd_seq_port_info_alloca(&port);
    if (!patterns || address.client == SND_SEQ_CLIENT_SYSTEM ||
        address.client == snd_seq_client_id(seq) ||
        snd_seq_get_any_client_info(seq, address.client, client) < 0 ||
        snd_seq_get_any_port_info(seq, address.client, address.port, port) < 0 ||
        (snd_seq_port_info_get_capability(port) & (READABLE | SND_SEQ_PORT_CAP_NO_EXPORT)) !=
            READABLE)
        return false;

    for (; *patterns; patterns++) {
        if (autoconnect_matches(*patterns, snd_seq_client_info_get_name(client),
                                snd_seq_port_info_get_name(port)))
            return true;
    }
    return false;
}

static void update_port(struct autoconnect *autoconnect, char *const *old_patterns,
                        snd_seq_addr_t address)
{
    snd_seq_t *seq = autoconnect->seq;
    bool wanted = is_wanted(seq, autoconnect->patterns, address);
    char name[PORT_NAME_SIZE];

    if (wanted == is_wanted(seq, old_patterns, address))
        return;
    port_name(seq, address, name);
    int result = (wanted ? snd_seq_connect_from
                         : snd_seq_disconnect_from)(seq, PORT_SYNTH, address.client, address.port);
    if (result >= 0)
        log_info("%s the MIDI port %s", wanted ? "connected" : "disconnected", name);
    else if (wanted && !port_feeds_synth(seq, address))
        log_warning("cannot connect the MIDI port %s: %s", name, snd_strerror(result));
}

static void update_all(struct autoconnect *autoconnect, char *const *old_patterns)
{
    snd_seq_client_info_t *client;
    snd_seq_port_info_t *port;

    snd_seq_client_info_alloca(&client);
    snd_seq_port_info_alloca(&port);
    snd_seq_client_info_set_client(client, -1);
    while (snd_seq_query_next_client(autoconnect->seq, client) >= 0) {
        snd_seq_port_info_set_client(port, snd_seq_client_info_get_client(client));
        snd_seq_port_info_set_port(port, -1);
        while (snd_seq_query_next_port(autoconnect->seq, port) >= 0)
            update_port(autoconnect, old_patterns, *snd_seq_port_info_get_addr(port));
    }
}

static void free_patterns(char **patterns)
{
    for (size_t i = 0; patterns && patterns[i]; i++)
        free(patterns[i]);
    free(patterns);
}

static char **copy_patterns(char *const *patterns, size_t count)
{
    char **copy = calloc(count + 1, sizeof(*copy));

    for (size_t i = 0; copy && i < count; i++) {
        copy[i] = strdup(patterns[i]);
        if (!copy[i]) {
            free_patterns(copy);
            return NULL;
        }
    }
    return copy;
}

int autoconnect_set_patterns(struct autoconnect *autoconnect, char *const *patterns, size_t count)
{
    char **copy = copy_patterns(patterns, count);
    if (!copy)
        return -ENOMEM;

    pthread_mutex_lock(&autoconnect->lock);
    char **old = autoconnect->patterns;
    autoconnect->patterns = copy;
    update_all(autoconnect, old);
    pthread_mutex_unlock(&autoconnect->lock);
    free_patterns(old);
    return 0;
}

void autoconnect_port_appeared(struct autoconnect *autoconnect, snd_seq_addr_t address)
{
    pthread_mutex_lock(&autoconnect->lock);
    update_port(autoconnect, NULL, address);
    pthread_mutex_unlock(&autoconnect->lock);
}

void autoconnect_all(struct autoconnect *autoconnect)
{
    pthread_mutex_lock(&autoconnect->lock);
    update_all(autoconnect, NULL);
    pthread_mutex_unlock(&autoconnect->lock);
}

void autoconnect_close(struct autoconnect *autoconnect)
{
    free_patterns(autoconnect->patterns);
    autoconnect->patterns = NULL;
}
