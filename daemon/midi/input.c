#include "daemon/midi/input.h"

#include <stdatomic.h>
#include <sys/eventfd.h>

#include "daemon/base/clock.h"
#include "daemon/base/log.h"
#include "daemon/base/threads.h"
#include "daemon/midi/port.h"
#include "daemon/midi/senders.h"

/* Under a flood the thread must still rest, or it starves the others and outruns RLIMIT_RTTIME. */
#define MAX_BUSY_NS (5 * NS_PER_MS)
#define REST_NS NS_PER_MS

#define WARNING_INTERVAL_NS NS_PER_SECOND

struct midi_input {
    snd_seq_t *seq;
    struct live *live;
    struct autoconnect *autoconnect;
    int request_fd, news_fd;
    pthread_t thread;
    pid_t thread_id;
    atomic_bool quit, panic;
    _Atomic uint64_t idle_ns;
    atomic_uint overflows;

    /* The thread's own. */
    struct senders senders;
    uint64_t arrived_ns;
    uint64_t next_exclusive_warning_ns, next_overflow_warning_ns;
};

static void rest(void)
{
    struct timespec delay = clock_timespec(REST_NS);
    nanosleep(&delay, NULL);
}

static bool may_warn(uint64_t *next_ns, uint64_t now_ns)
{
    if (now_ns < *next_ns)
        return false;
    *next_ns = now_ns + WARNING_INTERVAL_NS;
    return true;
}

static void warn_of_exclusive(void *context, snd_seq_addr_t sender, const char *problem)
{
    struct midi_input *input = context;
    char name[PORT_NAME_SIZE];

    if (!may_warn(&input->next_exclusive_warning_ns, input->arrived_ns))
        return;
    port_name(input->seq, sender, name);
    log_warning("ignored a system exclusive message from %s: %s", name, problem);
}

/* While this waits, events gather in the kernel, which says so if it has to drop any. */
static void send_to_synth(void *context, struct live_message message)
{
    struct midi_input *input = context;
    int result;

    while ((result = live_send(input->live, message, input->arrived_ns)) < 0 && !input->quit)
        rest();
    if (result < 0)
        free(message.exclusive);
    else if (result > 0)
        eventfd_write(input->news_fd, 1);
}

static void recover_from_overflow(struct midi_input *input)
{
    input->overflows++;
    if (may_warn(&input->next_overflow_warning_ns, input->arrived_ns))
        log_warning("MIDI input overflowed and events were lost: all live notes are ended");
    senders_drop_exclusives(&input->senders);
    senders_silence(&input->senders);
    autoconnect_all(input->autoconnect);
    eventfd_write(input->news_fd, 1);
}

static void follow_announcement(struct midi_input *input, const snd_seq_event_t *event)
{
    switch (event->type) {
    case SND_SEQ_EVENT_PORT_START:
    case SND_SEQ_EVENT_PORT_CHANGE:
        autoconnect_port_appeared(input->autoconnect, event->data.addr);
        break;
    case SND_SEQ_EVENT_PORT_EXIT:
        senders_remove(&input->senders, event->data.addr);
        eventfd_write(input->news_fd, 1);
        break;
    case SND_SEQ_EVENT_PORT_UNSUBSCRIBED:
        /* The port itself is not told of a connection that its own client removes. */
        if (event->data.connect.dest.client == event->dest.client &&
            event->data.connect.dest.port == PORT_SYNTH)
            senders_remove(&input->senders, event->data.connect.sender);
        eventfd_write(input->news_fd, 1);
        break;
    case SND_SEQ_EVENT_PORT_SUBSCRIBED:
        eventfd_write(input->news_fd, 1);
        break;
    default:
        break;
    }
}

static void receive(struct midi_input *input, const snd_seq_event_t *event)
{
    bool from_kernel = event->source.client == SND_SEQ_CLIENT_SYSTEM;

    if (event->dest.port == PORT_SYNTH && !from_kernel)
        senders_receive(&input->senders, event, input->arrived_ns);
    else if (event->dest.port == PORT_SYNTH && event->type == SND_SEQ_EVENT_PORT_UNSUBSCRIBED)
        senders_remove(&input->senders, event->data.connect.sender);
    else if (event->dest.port == PORT_ANNOUNCE && from_kernel)
        follow_announcement(input, event);
}

/* Returns false if there was nothing to read. */
static bool read_event(struct midi_input *input)
{
    snd_seq_event_t *event;
    int result = snd_seq_event_input(input->seq, &event);

    input->arrived_ns = clock_now_ns();
    if (result >= 0)
        receive(input, event);
    else if (result == -ENOSPC)
        recover_from_overflow(input);
    return result != -EAGAIN;
}

static void read_for_a_while(struct midi_input *input)
{
    uint64_t start_ns = clock_now_ns();

    while (read_event(input)) {
        if (input->arrived_ns - start_ns > MAX_BUSY_NS) {
            rest();
            return;
        }
    }
}

/* Asleep, it has no notes, and the events would only open the device. */
static void silence(struct midi_input *input)
{
    input->arrived_ns = clock_now_ns();
    if (live_is_awake(input->live))
        senders_silence(&input->senders);
}

static void *run(void *argument)
{
    struct midi_input *input = argument;
    struct pollfd fds[2] = {{.fd = input->request_fd, .events = POLLIN}};
    eventfd_t count;

    pthread_setname_np(pthread_self(), "smafd-midi");
    snd_seq_poll_descriptors(input->seq, &fds[1], 1, POLLIN);

    while (!input->quit) {
        read_for_a_while(input);
        if (atomic_exchange(&input->panic, false))
            silence(input);

        uint64_t active_ns = senders_active_ns(&input->senders);
        live_stay_awake(input->live, active_ns ? active_ns + input->idle_ns : 0);

        if (snd_seq_event_input_pending(input->seq, false) == 0 &&
            poll(fds, ARRAY_SIZE(fds), -1) > 0 && fds[0].revents)
            eventfd_read(input->request_fd, &count);
    }
    silence(input);
    live_stay_awake(input->live, 0);
    return NULL;
}

int midi_input_new(struct midi_input **made, snd_seq_t *seq, struct live *live,
                   struct autoconnect *autoconnect)
{
    struct midi_input *input = calloc(1, sizeof(*input));
    if (!input)
        return -ENOMEM;

    input->seq = seq;
    input->live = live;
    input->autoconnect = autoconnect;
    input->senders.output = (struct senders_output){send_to_synth, warn_of_exclusive, input};
    input->request_fd = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK);
    input->news_fd = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK);

    int result = input->request_fd < 0 || input->news_fd < 0
                     ? -errno
                     : thread_start_with_id(&input->thread, &input->thread_id, run, input);
    if (result < 0) {
        midi_input_free(input);
        return result;
    }
    *made = input;
    return 0;
}

void midi_input_free(struct midi_input *input)
{
    if (!input)
        return;
    if (input->thread_id) {
        input->quit = true;
        eventfd_write(input->request_fd, 1);
        pthread_join(input->thread, NULL);
    }
    senders_drop_exclusives(&input->senders);
    if (input->request_fd >= 0)
        close(input->request_fd);
    if (input->news_fd >= 0)
        close(input->news_fd);
    free(input);
}

pid_t midi_input_thread_id(const struct midi_input *input)
{
    return input->thread_id;
}

int midi_input_news_fd(const struct midi_input *input)
{
    return input->news_fd;
}

void midi_input_set_idle_time(struct midi_input *input, uint64_t idle_ns)
{
    input->idle_ns = idle_ns;
    eventfd_write(input->request_fd, 1);
}

void midi_input_panic(struct midi_input *input)
{
    input->panic = true;
    eventfd_write(input->request_fd, 1);
}

unsigned midi_input_overflows(const struct midi_input *input)
{
    return input->overflows;
}
