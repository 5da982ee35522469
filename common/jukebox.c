#include "common/jukebox.h"

#include <ctype.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include <smaf/player.h>

#include "base/limits.h"
#include "base/protocol/message.h"
#include "common/cli.h"
#include "common/duration.h"
#include "common/input.h"

#define REPLY_PATIENCE_MS 30000 /* a `play` is answered only once the device is open */
#define POSITION_AGE_MS 250     /* for so long the position is worked out from the clock */
#define SEEK_STEP_MS 5000

static const char *file_name(const struct jukebox *jukebox)
{
    return input_name(jukebox->files.files[MIN(jukebox->index, jukebox->files.count - 1)].path);
}

static const char *text_of(const struct smaf_message *message, const char *field)
{
    const char *text = smaf_message_get(message, field);
    return text ? text : "";
}

static void give_up(struct jukebox *jukebox)
{
    jukebox->is_over = jukebox->has_failed = true;
}

static void lose_daemon(struct jukebox *jukebox, int result)
{
    if (!jukebox->is_over)
        cli_error("lost the daemon: %s", strerror(-result));
    give_up(jukebox);
}

static void take_end(struct jukebox *jukebox, const struct smaf_message *event)
{
    const char *cause = smaf_message_get(event, "message");

    jukebox->id[0] = '\0';
    if (message_has(event, "reason", "finished")) {
        jukebox->index++;
    } else if (message_has(event, "reason", "stopped")) {
        jukebox->is_over = true;
    } else {
        cli_error("%s: ended early: %s", file_name(jukebox),
                  cause ? cause : text_of(event, "reason"));
        give_up(jukebox);
    }
}

static void take_news(struct jukebox *jukebox, const struct smaf_message *message)
{
    if (strcmp(smaf_message_kind(message), "item") == 0 && smaf_message_get(message, "warning"))
        cli_warning("%s: %s", file_name(jukebox), text_of(message, "warning"));
    if (!message_has(message, "id", jukebox->id))
        return;
    if (message_has(message, "type", "ended"))
        take_end(jukebox, message);
    else if (message_has(message, "type", "device-lost"))
        cli_warning("%s: %s", file_name(jukebox), text_of(message, "message"));
}

static int receive(const struct jukebox *jukebox, const struct smaf_message **message)
{
    int result;

    do
        result = smaf_client_receive(jukebox->client, message, REPLY_PATIENCE_MS);
    while (result == -EINTR && !(jukebox->is_interrupted && *jukebox->is_interrupted));
    return result;
}

/* Takes the result of sending a request. Returns its "ok" or "error", or NULL. */
static const struct smaf_message *await_reply(struct jukebox *jukebox, int result)
{
    const struct smaf_message *message;

    while (result >= 0 && (result = receive(jukebox, &message)) > 0) {
        const char *kind = smaf_message_kind(message);
        if (strcmp(kind, "ok") == 0 || strcmp(kind, "error") == 0)
            return message;
        take_news(jukebox, message);
    }
    if (result == -EINTR)
        jukebox->is_over = true;
    else
        lose_daemon(jukebox, result == 0 ? -ETIMEDOUT : result);
    return NULL;
}

/* Returns NULL if it fails, as it does when it crosses the playback's end. */
static const struct smaf_message *steer(struct jukebox *jukebox, const char *verb,
                                        const char *field, const char *value)
{
    const char *const fields[] = {"id", jukebox->id, field, value, NULL};

    if (!jukebox->id[0] || jukebox->is_over)
        return NULL;
    const struct smaf_message *reply =
        await_reply(jukebox, smaf_client_send(jukebox->client, verb, fields));
    return reply && strcmp(smaf_message_kind(reply), "ok") == 0 ? reply : NULL;
}

static void set_position(struct jukebox *jukebox, uint32_t position_ms)
{
    jukebox->position_ms = position_ms;
    jukebox->position_time_ms = duration_now_ms();
}

static void take_status(struct jukebox *jukebox, const struct smaf_message *status)
{
    set_position(jukebox, (uint32_t)message_number(status, "position_ms"));
    jukebox->is_paused = message_has(status, "state", "paused");
    jukebox->is_moving =
        message_has(status, "state", "playing") || message_has(status, "state", "ducked");
}

static void take_play_reply(struct jukebox *jukebox, const struct smaf_message *reply)
{
    if (strcmp(smaf_message_kind(reply), "error") == 0) {
        cli_error("%s: %s", file_name(jukebox), text_of(reply, "message"));
        /* The next file would fare no better. */
        if (message_has(reply, "code", "no-device") || message_has(reply, "code", "denied"))
            give_up(jukebox);
        return;
    }
    if (message_has(reply, "muted", "yes"))
        cli_warning("%s: it is silent, by the profile or by its role's volume", file_name(jukebox));
    snprintf(jukebox->id, sizeof(jukebox->id), "%s", text_of(reply, "id"));
    jukebox->length_ms =
        (uint32_t)MAX(message_number(reply, "length_ms"), message_number(reply, "duration_ms"));
    take_status(jukebox, reply);
    jukebox->on_song(jukebox->context);
}

static void play_content(struct jukebox *jukebox, const struct buffer *content)
{
    char loops[16] = "forever", start[16];
    const char *const fields[] = {"role", "media", "loops", loops, "start_ms", start, NULL};

    if (jukebox->loops != SMAF_LOOP_FOREVER)
        snprintf(loops, sizeof(loops), "%u", jukebox->loops);
    snprintf(start, sizeof(start), "%u", jukebox->start_ms);
    const struct smaf_message *reply = await_reply(
        jukebox, smaf_client_play_data(jukebox->client, content->data, content->size, fields));
    if (reply)
        take_play_reply(jukebox, reply);
}

static bool play_file(struct jukebox *jukebox)
{
    const char *path = jukebox->files.files[jukebox->index].path;
    struct smaf_document *document;
    struct buffer content = {0};
    struct smaf_error error;

    if (input_read(path, LIMIT_FILE_BYTES, &content, &error) < 0 ||
        input_parse(&content, &document, &error) < 0) {
        cli_error("%s: %s", input_name(path), error.message);
    } else {
        smaf_document_free(jukebox->document);
        jukebox->document = document;
        play_content(jukebox, &content);
    }
    buffer_free(&content);
    jukebox->has_failed |= !jukebox->id[0];
    return jukebox->id[0];
}

void jukebox_update(struct jukebox *jukebox)
{
    private_daemon_hide(&jukebox->daemon);
    while (!jukebox->is_over) {
        const struct smaf_message *message;
        int result = smaf_client_receive(jukebox->client, &message, 0);

        if (result < 0)
            lose_daemon(jukebox, result);
        else if (result > 0)
            take_news(jukebox, message);
        else if (jukebox->id[0])
            return;
        else if (jukebox->index >= jukebox->files.count)
            jukebox->is_over = true;
        else if (!play_file(jukebox))
            jukebox->index++;
    }
}

uint32_t jukebox_position_ms(struct jukebox *jukebox)
{
    if (duration_now_ms() - jukebox->position_time_ms > POSITION_AGE_MS) {
        const struct smaf_message *status = steer(jukebox, "status", NULL, NULL);
        if (status)
            take_status(jukebox, status);
    }
    uint64_t age_ms = jukebox->is_moving ? duration_now_ms() - jukebox->position_time_ms : 0;
    return (uint32_t)MIN(jukebox->position_ms + age_ms, jukebox->length_ms);
}

/* Going back passes over the files that cannot be played, as going on does. */
static void leave_song(struct jukebox *jukebox, bool goes_back)
{
    const char *const fields[] = {"id", jukebox->id, NULL};
    int result = smaf_client_send(jukebox->client, "stop", fields);

    jukebox->id[0] = '\0';
    await_reply(jukebox, result);
    if (!goes_back)
        jukebox->index++;
    while (goes_back && jukebox->index > 0 && !jukebox->is_over) {
        jukebox->index--;
        goes_back = !play_file(jukebox);
    }
}

static void seek_by(struct jukebox *jukebox, int64_t step_ms)
{
    int64_t now_ms = jukebox_position_ms(jukebox);
    uint32_t target_ms = (uint32_t)MAX(now_ms + step_ms, 0);
    char text[16];

    snprintf(text, sizeof(text), "%u", target_ms);
    if (target_ms >= jukebox->length_ms && jukebox->id[0])
        leave_song(jukebox, false);
    else if (steer(jukebox, "seek", "position_ms", text))
        set_position(jukebox, target_ms);
}

static void toggle_pause(struct jukebox *jukebox)
{
    set_position(jukebox, jukebox_position_ms(jukebox));
    if (steer(jukebox, jukebox->is_paused ? "resume" : "pause", NULL, NULL)) {
        jukebox->is_moving = jukebox->is_paused;
        jukebox->is_paused = !jukebox->is_paused;
    }
}

void jukebox_act(struct jukebox *jukebox, enum jukebox_action action)
{
    if (action == JUKEBOX_QUIT)
        jukebox->is_over = true;
    if (jukebox->is_over || !jukebox->id[0])
        return;
    if (action == JUKEBOX_PAUSE)
        toggle_pause(jukebox);
    else if (action == JUKEBOX_REWIND || action == JUKEBOX_FORWARD)
        seek_by(jukebox, action == JUKEBOX_REWIND ? -SEEK_STEP_MS : SEEK_STEP_MS);
    else if (action == JUKEBOX_PREVIOUS || action == JUKEBOX_NEXT)
        leave_song(jukebox, action == JUKEBOX_PREVIOUS);
    jukebox_update(jukebox);
}

enum jukebox_action jukebox_action_of(int character)
{
    switch (isascii(character) ? tolower(character) : 0) {
    case ' ':
    case 'p':
        return JUKEBOX_PAUSE;
    case 'b':
        return JUKEBOX_PREVIOUS;
    case 'n':
        return JUKEBOX_NEXT;
    case 'q':
        return JUKEBOX_QUIT;
    default:
        return JUKEBOX_NOTHING;
    }
}

const char *jukebox_title(const struct jukebox *jukebox)
{
    const char *title = input_tag(jukebox->document, "ST");
    return title ? title : basename(file_name(jukebox));
}

const char *jukebox_socket(const struct jukebox *jukebox)
{
    return jukebox->daemon.process ? jukebox->daemon.address.sun_path : jukebox->socket;
}

static int connect_daemon(struct jukebox *jukebox, struct smaf_error *error)
{
    if (!jukebox->device) {
        int result = smaf_client_connect(&jukebox->client, jukebox->socket, error);
        if (result == 0 || jukebox->socket)
            return result;
    }
    int result = private_daemon_start(&jukebox->daemon, jukebox->device, error);
    return result < 0 ? result
                      : smaf_client_connect(&jukebox->client, jukebox_socket(jukebox), error);
}

bool jukebox_open(struct jukebox *jukebox, char *const *arguments, int count)
{
    struct smaf_error error;

    jukebox->has_failed =
        !file_list_collect(&jukebox->files, arguments, count, FILE_KIND_SONG, NULL);
    if (jukebox->files.count > 0 && connect_daemon(jukebox, &error) < 0)
        cli_error("%s", error.message);
    if (!jukebox->client)
        give_up(jukebox);
    return jukebox->client != NULL;
}

int jukebox_close(struct jukebox *jukebox)
{
    smaf_client_free(jukebox->client);
    private_daemon_stop(&jukebox->daemon);
    smaf_document_free(jukebox->document);
    file_list_free(&jukebox->files);
    return jukebox->has_failed ? EXIT_FAILURE : EXIT_SUCCESS;
}
