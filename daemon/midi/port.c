#include "daemon/midi/port.h"

#include <stdio.h>

#include "base/macros.h"

#define CLIENT_NAME "smafd"
/* The kernel's most. A cell holds one event, or 28 bytes of an exclusive. */
#define INPUT_POOL_CELLS 2000
/* An event larger than this buffer could never be read. */
#define INPUT_BUFFER_BYTES ((INPUT_POOL_CELLS + 1) * sizeof(snd_seq_event_t))

#define SOFTWARE_MIDI (SND_SEQ_PORT_TYPE_MIDI_GENERIC | SND_SEQ_PORT_TYPE_SOFTWARE)

static const struct port_kind {
    const char *name;
    unsigned capability, type;
} kinds[] = {
    [PORT_SYNTH] = {"MA-3 synthesiser", SND_SEQ_PORT_CAP_WRITE | SND_SEQ_PORT_CAP_SUBS_WRITE,
                    SOFTWARE_MIDI | SND_SEQ_PORT_TYPE_MIDI_GM | SND_SEQ_PORT_TYPE_SYNTHESIZER},
    [PORT_PLAYBACK] = {"Playback", SND_SEQ_PORT_CAP_READ | SND_SEQ_PORT_CAP_SUBS_READ,
                       SOFTWARE_MIDI | SND_SEQ_PORT_TYPE_APPLICATION},
    [PORT_ANNOUNCE] = {"Announcements", SND_SEQ_PORT_CAP_WRITE | SND_SEQ_PORT_CAP_NO_EXPORT, 0},
};

static int create_port(snd_seq_t *seq, enum port_number number, unsigned fm_voices)
{
    snd_seq_port_info_t *info;
    snd_seq_port_info_alloca(&info);
    snd_seq_port_info_set_port(info, (int)number);
    snd_seq_port_info_set_port_specified(info, 1);
    snd_seq_port_info_set_name(info, kinds[number].name);
    snd_seq_port_info_set_capability(info, kinds[number].capability);
    snd_seq_port_info_set_type(info, kinds[number].type);
    snd_seq_port_info_set_midi_channels(info, MIDI_CHANNELS);
    snd_seq_port_info_set_midi_voices(info, number == PORT_SYNTH ? (int)fm_voices : 0);
    return snd_seq_create_port(seq, info);
}

static int set_up(snd_seq_t *seq, unsigned fm_voices)
{
    int result = snd_seq_set_client_name(seq, CLIENT_NAME);
    if (result >= 0)
        result = snd_seq_set_client_pool_input(seq, INPUT_POOL_CELLS);
    if (result >= 0)
        result = snd_seq_set_input_buffer_size(seq, INPUT_BUFFER_BYTES);
    for (unsigned number = 0; result >= 0 && number < ARRAY_SIZE(kinds); number++)
        result = create_port(seq, number, fm_voices);
    if (result >= 0)
        result = snd_seq_connect_from(seq, PORT_ANNOUNCE, SND_SEQ_CLIENT_SYSTEM,
                                      SND_SEQ_PORT_SYSTEM_ANNOUNCE);
    return result;
}

int ports_open(snd_seq_t **seq, unsigned fm_voices)
{
    int result = snd_seq_open(seq, "default", SND_SEQ_OPEN_DUPLEX, SND_SEQ_NONBLOCK);
    if (result < 0)
        return result;
    result = set_up(*seq, fm_voices);
    if (result < 0) {
        snd_seq_close(*seq);
        *seq = NULL;
    }
    return result;
}

unsigned port_connections(snd_seq_t *seq, enum port_number port)
{
    snd_seq_port_info_t *info;
    snd_seq_port_info_alloca(&info);
    if (snd_seq_get_port_info(seq, (int)port, info) < 0)
        return 0;
    return (unsigned)(snd_seq_port_info_get_read_use(info) + snd_seq_port_info_get_write_use(info));
}

void port_find_listeners(snd_seq_t *seq, struct listeners *listeners)
{
    snd_seq_addr_t playback = {(unsigned char)snd_seq_client_id(seq), PORT_PLAYBACK};
    snd_seq_query_subscribe_t *query;

    snd_seq_query_subscribe_alloca(&query);
    snd_seq_query_subscribe_set_root(query, &playback);
    snd_seq_query_subscribe_set_type(query, SND_SEQ_QUERY_SUBS_READ);
    for (listeners->count = 0; listeners->count < MOST_LISTENERS; listeners->count++) {
        snd_seq_query_subscribe_set_index(query, (int)listeners->count);
        if (snd_seq_query_port_subscribers(seq, query) < 0)
            return;
        listeners->addresses[listeners->count] = *snd_seq_query_subscribe_get_addr(query);
    }
}

bool listeners_include(const struct listeners *listeners, snd_seq_addr_t address)
{
    for (size_t i = 0; i < listeners->count; i++) {
        if (listeners->addresses[i].client == address.client &&
            listeners->addresses[i].port == address.port)
            return true;
    }
    return false;
}

void port_name(snd_seq_t *seq, snd_seq_addr_t address, char name[PORT_NAME_SIZE])
{
    snd_seq_client_info_t *client;
    snd_seq_port_info_t *port;
    snd_seq_client_info_alloca(&client);
    snd_seq_port_info_alloca(&port);
    if (snd_seq_get_any_client_info(seq, address.client, client) < 0 ||
        snd_seq_get_any_port_info(seq, address.client, address.port, port) < 0)
        snprintf(name, PORT_NAME_SIZE, "%u:%u", address.client, address.port);
    else
        snprintf(name, PORT_NAME_SIZE, "%s:%s", snd_seq_client_info_get_name(client),
                 snd_seq_port_info_get_name(port));
}

bool port_feeds_synth(snd_seq_t *seq, snd_seq_addr_t sender)
{
    snd_seq_addr_t synth = {(unsigned char)snd_seq_client_id(seq), PORT_SYNTH};
    snd_seq_port_subscribe_t *subscription;

    snd_seq_port_subscribe_alloca(&subscription);
    snd_seq_port_subscribe_set_sender(subscription, &sender);
    snd_seq_port_subscribe_set_dest(subscription, &synth);
    return snd_seq_get_port_subscription(seq, subscription) >= 0;
}
