#include "daemon/socket/play.h"

#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>

#include "base/reader.h"
#include "daemon/core/core.h"
#include "daemon/core/load.h"
#include "daemon/core/playback.h"

static void load_free(struct load *load)
{
    struct connection *connection = load->connection;

    if (load->fd >= 0)
        workers_discard_fd(&connection->daemon->workers, load->fd);
    timer_cancel(&connection->load_timer);
    connection->load = NULL;
    load_drop_content(load);
    smaf_player_free(load->player);
    smaf_document_free(load->document);
    settings_unref(load->settings);
    free(load);
}

static void refuse(struct load *load)
{
    struct connection *connection = load->connection;

    connection_refuse(connection, load->refusal.code, "%s", load->refusal.error.message);
    /* Where the rest of the file ends, and the next request starts, can no longer be trusted. */
    if (load->receiving)
        connection->closing = true;
    load_free(load);
}

static void on_loaded(struct job *job)
{
    struct load *load = (struct load *)job;

    if (load->refusal.code == REFUSAL_NONE && playback_admit(load) == 0)
        load_free(load);
    else
        refuse(load);
}

static void start_worker(struct load *load)
{
    load->receiving = false;
    load->job = (struct job){.run = load_run, .done = on_loaded};
    if (job_start(&load->connection->daemon->workers, &load->job) == 0)
        return;
    refusal_set(&load->refusal, REFUSAL_NO_RESOURCES, "cannot start a thread");
    refuse(load);
}

static struct load *load_new(struct connection *connection, const struct play_options *options)
{
    struct daemon *daemon = connection->daemon;
    struct load *load = calloc(1, sizeof(*load));

    if (!load) {
        connection_refuse(connection, REFUSAL_NO_RESOURCES, "out of memory");
        connection->closing = true;
        return NULL;
    }
    load->connection = connection;
    load->settings = settings_ref(daemon->settings);
    load->options = *options;
    load->fd = -1;
    connection->load = load;
    timer_set_after(&connection->load_timer, daemon->config->load_timeout_ms);
    return load;
}

static int take_tone(struct load *load, const char *name)
{
    load->tone = config_find_tone(load->settings->config, name);
    if (!load->tone)
        return refusal_set(&load->refusal, REFUSAL_NO_SUCH_TONE, "there is no tone \"%.60s\"",
                           name);
    play_options_fill(&load->options, &load->tone->options);
    return 0;
}

static int take_descriptor(struct load *load)
{
    struct wire *wire = &load->connection->wire;

    load->fd = wire_take_fd(wire);
    if (load->fd >= 0)
        return 0;
    if (wire->fd_lost)
        return refusal_set(&load->refusal, REFUSAL_NO_RESOURCES, "out of descriptors");
    return refusal_set(&load->refusal, REFUSAL_BAD_REQUEST, "no descriptor came with fd=yes");
}

static int expect_bytes(struct load *load, size_t size)
{
    load->receiving = true;
    load->expected_bytes = size;
    if (size > LIMIT_FILE_BYTES)
        return refusal_set(&load->refusal, REFUSAL_TOO_LARGE, "a file may have %zu MiB at most",
                           LIMIT_FILE_BYTES / MIB);
    return 0;
}

void play_begin(struct connection *connection, const struct request *request)
{
    struct load *load = load_new(connection, &request->options);
    if (!load)
        return;

    int result = request->tone     ? take_tone(load, request->tone)
                 : request->has_fd ? take_descriptor(load)
                                   : expect_bytes(load, (size_t)request->size);
    load->detach = request->detach;
    play_options_fill(&load->options, &play_options_default);
    if (result < 0)
        refuse(load);
    else if (!load->receiving)
        start_worker(load);
}

void play_begin_bare(struct connection *connection)
{
    struct load *load = load_new(connection, &play_options_default);

    /* The likes of `socat - UNIX:... <file` hang up as soon as they have sent it. */
    if (load)
        load->detach = load->bare = load->receiving = true;
}

bool play_is_receiving(const struct connection *connection)
{
    return connection->load && connection->load->receiving;
}

/* A SMAF file states its size, but not always rightly, so whatever has already come is taken too.
 */
static bool bare_file_is_whole(const struct load *load)
{
    struct reader reader = reader_of(load->content.data, load->content.size);
    int waiting = 0;

    if (!reader_match(&reader, "MMMD", 4))
        return false;
    uint32_t size = reader_u32(&reader);
    ioctl(load->connection->wire.fd, FIONREAD, &waiting);
    return !reader.failed && reader_left(&reader) >= size && waiting == 0;
}

size_t play_receive(struct connection *connection, const char *bytes, size_t size)
{
    struct load *load = connection->load;

    if (!load->bare)
        size = MIN(size, load->expected_bytes - load->content.size);
    if (size && load_append(load, bytes, size) < 0) {
        refuse(load);
    } else if (load->bare ? connection->input_ended || bare_file_is_whole(load)
                          : load->content.size == load->expected_bytes) {
        start_worker(load);
    } else if (connection->input_ended) {
        refusal_set(&load->refusal, REFUSAL_BAD_REQUEST, "only %zu of %zu bytes came",
                    load->content.size, load->expected_bytes);
        refuse(load);
    }
    return size;
}

static void interrupt(struct load *load)
{
    if (!load->receiving) {
        load->interrupted = true;
        return;
    }
    refusal_set(&load->refusal, REFUSAL_TIMEOUT, "the file did not all arrive in time");
    refuse(load);
}

void play_time_out(void *connection)
{
    interrupt(((struct connection *)connection)->load);
}

void play_abandon(struct connection *connection)
{
    if (connection->load && !connection->load->detach)
        connection->load->interrupted = true;
}

void play_cancel(struct connection *connection)
{
    if (connection->load)
        interrupt(connection->load);
}
