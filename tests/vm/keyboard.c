/*
 * A sequencer client that a test scripts:   keyboard NAME WORD...
 *
 *     to=CLIENT          connects
 *     type=CLIENT        prints the port's type bits
 *     wait               waits until someone else has connected it
 *     90457f             raw MIDI; running status is not kept
 *     piece=f04379       one SysEx event of exactly these bytes
 *     control14=N,VALUE  rpn=N,VALUE  nrpn=N,VALUE    the sequencer's own events, on channel 1
 *     sleep=MS           counted from the end of the last sleep, so that small errors do not add up
 *     time               prints the time, as bash's EPOCHREALTIME has it
 */
#include <alsa/asoundlib.h>
#include <ctype.h>
#include <err.h>
#include <stdbool.h>

#include "base/macros.h"
#include "daemon/base/clock.h"

#define MAX_BYTES 4096
#define MAX_CATCH_UP_NS (2 * NS_PER_MS)

struct keyboard {
    snd_seq_t *seq;
    int port;
    uint64_t woken_ns;
};

static int check(int result, const char *what)
{
    if (result < 0)
        errx(1, "%s: %s", what, snd_strerror(result));
    return result;
}

static const char *value_of(const char *word, const char *prefix)
{
    return strncmp(word, prefix, strlen(prefix)) == 0 ? word + strlen(prefix) : NULL;
}

static void send_event(struct keyboard *keyboard, snd_seq_event_t *event)
{
    event->source.port = (unsigned char)keyboard->port;
    snd_seq_ev_set_subs(event);
    snd_seq_ev_set_direct(event);
    check(snd_seq_event_output_direct(keyboard->seq, event), "send");
}

static unsigned read_hex(const char *text, unsigned char *bytes)
{
    unsigned size = 0;
    for (; *text; text += 2) {
        if (size == MAX_BYTES || !isxdigit(text[0]) || !isxdigit(text[1]))
            errx(2, "not hexadecimal bytes: %s", text);
        bytes[size++] = (unsigned char)strtoul((char[]){text[0], text[1], '\0'}, NULL, 16);
    }
    return size;
}

static void send_midi(struct keyboard *keyboard, const char *hex)
{
    unsigned char bytes[MAX_BYTES];
    unsigned size = read_hex(hex, bytes);
    snd_midi_event_t *parser;
    check(snd_midi_event_new(MAX_BYTES, &parser), "parser");
    for (unsigned i = 0; i < size; i++) {
        snd_seq_event_t event = {0};
        if (snd_midi_event_encode_byte(parser, bytes[i], &event) == 1)
            send_event(keyboard, &event);
    }
    snd_midi_event_free(parser);
}

static void send_piece(struct keyboard *keyboard, const char *hex)
{
    unsigned char bytes[MAX_BYTES];
    snd_seq_event_t event = {.type = SND_SEQ_EVENT_SYSEX, .flags = SND_SEQ_EVENT_LENGTH_VARIABLE};
    event.data.ext = (snd_seq_ev_ext_t){read_hex(hex, bytes), bytes};
    send_event(keyboard, &event);
}

static void send_wide(struct keyboard *keyboard, snd_seq_event_type_t type, const char *numbers)
{
    snd_seq_event_t event = {.type = type};
    if (sscanf(numbers, "%u,%d", &event.data.control.param, &event.data.control.value) != 2)
        errx(2, "not two numbers: %s", numbers);
    send_event(keyboard, &event);
}

static snd_seq_addr_t address_of(struct keyboard *keyboard, const char *name)
{
    snd_seq_addr_t address;
    check(snd_seq_parse_address(keyboard->seq, &address, name), name);
    return address;
}

static void connect_to(struct keyboard *keyboard, const char *name)
{
    snd_seq_addr_t to = address_of(keyboard, name);
    check(snd_seq_connect_to(keyboard->seq, keyboard->port, to.client, to.port), name);
}

static void print_type(struct keyboard *keyboard, const char *name)
{
    snd_seq_addr_t address = address_of(keyboard, name);
    snd_seq_port_info_t *info;
    snd_seq_port_info_alloca(&info);
    check(snd_seq_get_any_port_info(keyboard->seq, address.client, address.port, info), name);
    printf("%u\n", snd_seq_port_info_get_type(info));
}

static void wait_for_listener(struct keyboard *keyboard)
{
    snd_seq_port_info_t *info;
    snd_seq_port_info_alloca(&info);
    do {
        usleep(10000);
        check(snd_seq_get_port_info(keyboard->seq, keyboard->port, info), "wait");
    } while (snd_seq_port_info_get_read_use(info) == 0);
}

static void sleep_ms(struct keyboard *keyboard, double ms)
{
    uint64_t from_ns = MAX(keyboard->woken_ns, clock_now_ns() - MAX_CATCH_UP_NS);
    keyboard->woken_ns = from_ns + (uint64_t)(ms * NS_PER_MS);
    struct timespec until = clock_timespec(keyboard->woken_ns);
    clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &until, NULL);
}

static void print_time(void)
{
    struct timespec now;
    clock_gettime(CLOCK_REALTIME, &now);
    printf("%lld.%09ld\n", (long long)now.tv_sec, now.tv_nsec);
}

static void obey(struct keyboard *keyboard, const char *word)
{
    const char *value;
    if ((value = value_of(word, "to=")))
        connect_to(keyboard, value);
    else if ((value = value_of(word, "type=")))
        print_type(keyboard, value);
    else if (strcmp(word, "wait") == 0)
        wait_for_listener(keyboard);
    else if ((value = value_of(word, "piece=")))
        send_piece(keyboard, value);
    else if ((value = value_of(word, "control14=")))
        send_wide(keyboard, SND_SEQ_EVENT_CONTROL14, value);
    else if ((value = value_of(word, "rpn=")))
        send_wide(keyboard, SND_SEQ_EVENT_REGPARAM, value);
    else if ((value = value_of(word, "nrpn=")))
        send_wide(keyboard, SND_SEQ_EVENT_NONREGPARAM, value);
    else if ((value = value_of(word, "sleep=")))
        sleep_ms(keyboard, strtod(value, NULL));
    else if (strcmp(word, "time") == 0)
        print_time();
    else
        send_midi(keyboard, word);
}

int main(int argc, char **argv)
{
    if (argc < 2)
        errx(2, "usage: keyboard NAME WORD...");
    setlinebuf(stdout);
    struct keyboard keyboard;
    check(snd_seq_open(&keyboard.seq, "hw", SND_SEQ_OPEN_OUTPUT, 0), "open");
    check(snd_seq_set_client_name(keyboard.seq, argv[1]), "name");
    keyboard.port =
        check(snd_seq_create_simple_port(keyboard.seq, "keys",
                                         SND_SEQ_PORT_CAP_READ | SND_SEQ_PORT_CAP_SUBS_READ,
                                         SND_SEQ_PORT_TYPE_MIDI_GENERIC),
              "port");
    keyboard.woken_ns = clock_now_ns();
    for (int i = 2; i < argc; i++)
        obey(&keyboard, argv[i]);
    snd_seq_close(keyboard.seq);
    return snd_config_update_free_global();
}
