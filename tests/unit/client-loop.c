/* The client in a caller's own loop. The test plays the daemon, so as to be slow when it likes. */
#include "tests/support/unit.h"

#include <errno.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include <smaf/client.h>

#include "base/protocol/address.h"
#include "base/protocol/wire.h"

static struct smaf_client *client;
static struct wire server;
static const struct smaf_message *message;

static int connect_pair(void **state __attribute__((unused)))
{
    char folder[] = "/tmp/smaf-client-XXXXXX";
    struct sockaddr_un address = {.sun_family = AF_UNIX};
    int listener = socket(AF_UNIX, SOCK_STREAM, 0);

    assert_non_null(mkdtemp(folder));
    snprintf(address.sun_path, sizeof(address.sun_path), "%s/socket", folder);
    assert_int_equal(smaf_client_connect(&client, address.sun_path, NULL), -ENOENT);
    assert_int_equal(bind(listener, (struct sockaddr *)&address, sizeof(address)), 0);
    assert_int_equal(listen(listener, 1), 0);
    assert_int_equal(smaf_client_connect(&client, address.sun_path, NULL), 0);
    server = (struct wire){.fd = accept(listener, NULL, NULL)};
    close(listener);
    unlink(address.sun_path);
    return rmdir(folder);
}

static int disconnect_pair(void **state __attribute__((unused)))
{
    smaf_client_free(client);
    wire_close(&server);
    return 0;
}

static void say(const char *text)
{
    assert_int_equal(write(server.fd, text, strlen(text)), strlen(text));
}

TEST(a_message_comes_once_its_line_is_whole)
{
    say("hello protocol=1\nevent type=started title=\"a \\\"b");
    assert_int_equal(smaf_client_receive(client, &message, 0), 0);
    say("\\\"\\x0a\"\nok\n");

    assert_int_equal(smaf_client_receive(client, &message, 0), 1);
    assert_string_equal(smaf_message_kind(message), "event");
    assert_string_equal(smaf_message_name(message, 1), "title");
    assert_null(smaf_message_name(message, 2));
    assert_string_equal(smaf_message_get(message, "title"), "a \"b\"\n");
    assert_null(smaf_message_get(message, "id"));
    assert_int_equal(smaf_client_receive(client, &message, 0), 1);
    assert_int_equal(smaf_client_receive(client, &message, 1), 0);
}

TEST(a_callers_text_cannot_add_a_field_or_a_request)
{
    size_t size;

    assert_int_equal(smaf_client_send(client, "list\nstop", NULL), -EINVAL);
    assert_int_equal(smaf_client_send(client, "play", (const char *[]){"a b", "c", NULL}), -EINVAL);
    assert_int_equal(smaf_client_send(client, "play", (const char *[]){"tone", "\"\nx", NULL}), 0);
    wire_receive(&server);
    assert_string_equal(wire_take_line(&server, false, &size), "play tone=\"\\\"\\x0ax\"");
    assert_int_equal(wire_unread(&server), 0);
}

TEST(a_large_file_never_blocks_and_a_later_descriptor_keeps_its_place)
{
    static const char file[4 * MIB];
    const size_t first_request = strlen("play size=4194304\n") + sizeof(file);
    size_t received = 0;

    assert_int_equal(smaf_client_play_data(client, file, sizeof(file), NULL), 0);
    assert_int_equal(smaf_client_play_fd(client, STDERR_FILENO, NULL), 0);
    assert_int_equal(smaf_client_events(client), POLLIN | POLLOUT);

    while (!server.fd_count) {
        assert_true(received <= first_request);
        assert_int_equal(smaf_client_receive(client, &message, 0), 0);
        server.input_start = server.input_end;
        ssize_t size = wire_receive(&server);
        assert_true(size > 0);
        received += (size_t)size;
    }
    assert_true(received > first_request);
    assert_int_equal(smaf_client_events(client), POLLIN);
}

TEST(the_daemons_last_words_come_before_its_going)
{
    say("error code=busy\n");
    shutdown(server.fd, SHUT_RDWR);
    assert_int_equal(smaf_client_send(client, "list", NULL), 0);
    assert_int_equal(smaf_client_receive(client, &message, -1), 1);
    assert_string_equal(smaf_message_get(message, "code"), "busy");
    assert_int_equal(smaf_client_receive(client, &message, -1), -ECONNRESET);
}

TEST(another_version_of_the_protocol_is_refused)
{
    say("hello protocol=2\n");
    assert_int_equal(smaf_client_receive(client, &message, -1), -EPROTO);
}

#define CONNECTED(test) cmocka_unit_test_setup_teardown(test, connect_pair, disconnect_pair)

int main(void)
{
    const struct CMUnitTest tests[] = {
        CONNECTED(a_message_comes_once_its_line_is_whole),
        CONNECTED(a_callers_text_cannot_add_a_field_or_a_request),
        CONNECTED(a_large_file_never_blocks_and_a_later_descriptor_keeps_its_place),
        CONNECTED(the_daemons_last_words_come_before_its_going),
        CONNECTED(another_version_of_the_protocol_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
