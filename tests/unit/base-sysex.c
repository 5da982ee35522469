#include <errno.h>
#include <string.h>

#include "base/macros.h"
#include "base/sysex.h"
#include "tests/support/unit.h"

struct outcome {
    struct sysex sysex;
    unsigned messages;
    int error;
    uint8_t last[64];
    size_t last_size;
};

static void feed_bytes(struct outcome *outcome, const void *bytes, size_t size)
{
    struct sysex_piece piece = {bytes, size, 0};
    const struct buffer *message = &outcome->sysex.message;
    int result;

    while ((result = sysex_read(&outcome->sysex, &piece)) != 0) {
        if (result < 0) {
            outcome->error = result;
            continue;
        }
        outcome->messages++;
        outcome->last_size = message->size;
        memcpy(outcome->last, message->data, MIN(message->size, sizeof(outcome->last)));
    }
}

#define feed(outcome, text) feed_bytes(outcome, text, sizeof(text) - 1)

static void finish_with(struct outcome *outcome, const char *last, int error)
{
    assert_int_equal(outcome->last_size, strlen(last));
    assert_memory_equal(outcome->last, last, strlen(last));
    assert_int_equal(outcome->error, error);
    sysex_clear(&outcome->sysex);
}

TEST(a_message_may_come_in_pieces_of_any_size)
{
    static const char whole[] = "\xF0\x43\x79\x06\x7F\x01\x02\x03\xF7";

    for (size_t step = 1; step < sizeof(whole); step++) {
        struct outcome outcome = {0};
        for (size_t at = 0; at < strlen(whole); at += step)
            feed_bytes(&outcome, whole + at, MIN(step, strlen(whole) - at));
        assert_int_equal(outcome.messages, 1);
        finish_with(&outcome, "\x43\x79\x06\x7F\x01\x02\x03", 0);
    }
}

TEST(a_piece_may_hold_several_messages)
{
    struct outcome outcome = {0};
    feed(&outcome, "\xF0\x01\xF7\xF0\x02\xF7\xF0\x03");
    feed(&outcome, "\x04\xF7");
    assert_int_equal(outcome.messages, 3);
    finish_with(&outcome, "\x03\x04", 0);
}

TEST(clock_bytes_within_a_message_are_left_out)
{
    struct outcome outcome = {0};
    feed(&outcome, "\xF0\x01\xF8\x02\xFE\xF7");
    finish_with(&outcome, "\x01\x02", 0);
}

TEST(a_piece_with_no_start_is_ignored)
{
    struct outcome outcome = {0};
    feed(&outcome, "\x01\x02\xF7");
    finish_with(&outcome, "", 0);
}

TEST(a_new_start_drops_an_unfinished_message)
{
    struct outcome outcome = {0};
    feed(&outcome, "\xF0\x01\x02");
    feed(&outcome, "\xF0\x03\xF7");
    assert_int_equal(outcome.messages, 1);
    finish_with(&outcome, "\x03", -EBADMSG);
}

TEST(an_ma5_message_keeps_its_high_bytes)
{
    struct outcome outcome = {0};
    feed(&outcome, "\xF0\x43\x79\x07\xF7\xF8");
    feed(&outcome, "\xF0\x90\xF7");
    assert_int_equal(outcome.messages, 1);
    finish_with(&outcome, "\x43\x79\x07\xF7\xF8\xF0\x90", 0);
}

TEST(an_ma5_message_goes_on_after_a_piece_that_happens_to_end_in_f7)
{
    struct outcome outcome = {0};
    feed(&outcome, "\xF0\x43\x79\x07\x01\xF7");
    feed(&outcome, "\x02\xF7");
    finish_with(&outcome, "\x43\x79\x07\x01\xF7\x02", 0);
}

TEST(an_unfinished_ma5_message_does_not_swallow_a_reset)
{
    struct outcome outcome = {0};
    feed(&outcome, "\xF0\x43\x79\x07\x01");
    feed(&outcome, "\xF0\x7E\x7F\x09\x01\xF7");
    finish_with(&outcome, "\x7E\x7F\x09\x01", -EBADMSG);
}

static void feed_zeros(struct outcome *outcome, size_t count)
{
    static const uint8_t zeros[LIMIT_SYSEX_BYTES + 1];
    feed(outcome, "\xF0");
    feed_bytes(outcome, zeros, count);
    feed(outcome, "\xF7");
}

TEST(a_message_past_the_limit_is_dropped_and_the_next_is_not)
{
    struct outcome outcome = {0};
    feed_zeros(&outcome, LIMIT_SYSEX_BYTES);
    assert_int_equal(outcome.last_size, LIMIT_SYSEX_BYTES);
    feed_zeros(&outcome, LIMIT_SYSEX_BYTES + 1);
    feed(&outcome, "\xF0\x05\xF7");
    assert_int_equal(outcome.messages, 2);
    finish_with(&outcome, "\x05", -EMSGSIZE);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_message_may_come_in_pieces_of_any_size),
        cmocka_unit_test(a_piece_may_hold_several_messages),
        cmocka_unit_test(clock_bytes_within_a_message_are_left_out),
        cmocka_unit_test(a_piece_with_no_start_is_ignored),
        cmocka_unit_test(a_new_start_drops_an_unfinished_message),
        cmocka_unit_test(an_ma5_message_keeps_its_high_bytes),
        cmocka_unit_test(an_ma5_message_goes_on_after_a_piece_that_happens_to_end_in_f7),
        cmocka_unit_test(an_unfinished_ma5_message_does_not_swallow_a_reset),
        cmocka_unit_test(a_message_past_the_limit_is_dropped_and_the_next_is_not),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
