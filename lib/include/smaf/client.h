/*
 * The client side of smafd's socket; smafd-protocol(7) has the requests and their fields.
 *
 * Nothing here waits unless it is given a timeout. In an event loop, poll smaf_client_fd for
 * smaf_client_events, then call smaf_client_receive until it returns 0. Each request gets one
 * message of the kind "ok" or "error", in order; "item" and "event" messages come between them.
 * One thread at a time may use a client.
 */
#pragma once

#include <stdbool.h>
#include <stddef.h>

#include <smaf/base.h>

struct smaf_client;
struct smaf_message;

/* A NULL path means $SMAFD_SOCKET, else the user's daemon, else the system's. */
SMAF_API int smaf_client_connect(struct smaf_client **client, const char *path,
                                 struct smaf_error *error);

/* Ends the client's playbacks, but for those that were detached. NULL is allowed. */
SMAF_API void smaf_client_free(struct smaf_client *client);

SMAF_API int smaf_client_fd(const struct smaf_client *client);

/* POLLIN, with POLLOUT while a request is not wholly sent. Ask again before each poll. */
SMAF_API short smaf_client_events(const struct smaf_client *client);

/*
 * Sends a request. `fields` is NULL, or names and values by turns and then NULL, such as
 * { "tone", "call", "loops", "forever", NULL }. A value may hold any text. Fails with -EINVAL for
 * a verb or name that is not a plain word, and with -E2BIG for a request that is too long.
 */
SMAF_API int smaf_client_send(struct smaf_client *client, const char *verb,
                              const char *const *fields);

/* Send `play` with a file. The descriptor, or the data, is not needed afterwards. */
SMAF_API int smaf_client_play_fd(struct smaf_client *client, int fd, const char *const *fields);
SMAF_API int smaf_client_play_data(struct smaf_client *client, const void *data, size_t size,
                                   const char *const *fields);

/*
 * Returns 1 and the next message, which lasts until the next call; or 0 if none has come within
 * `timeout_ms`, where 0 does not wait and -1 waits for ever. Fails with -ECONNRESET when the
 * daemon has gone, -EPROTO when it cannot be understood, and -EINTR when a signal ends the wait.
 */
SMAF_API int smaf_client_receive(struct smaf_client *client, const struct smaf_message **message,
                                 int timeout_ms);

/* The next descriptor that came with a reply, now the caller's to close; or -EBADF. */
SMAF_API int smaf_client_take_fd(struct smaf_client *client);

/* "ok", "error", "item" or "event". Pass over any other kind. */
SMAF_API const char *smaf_message_kind(const struct smaf_message *message);

/* The value of a field, or NULL. */
SMAF_API const char *smaf_message_get(const struct smaf_message *message, const char *name);

/* The name of a field, or NULL when `index` is past the last. */
SMAF_API const char *smaf_message_name(const struct smaf_message *message, size_t index);

/* Whether a field came as quoted text, and so is no number or word, whatever it looks like. */
SMAF_API bool smaf_message_is_text(const struct smaf_message *message, size_t index);
