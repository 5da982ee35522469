#include "base/macros.h"
#include "daemon/midi/autoconnect.h"
#include "daemon/midi/senders.h"
#include "tests/support/unit.h"

/* Their client numbers. */
enum {
    KEYBOARD = 128,
    DAW
};

static struct senders senders;
static char heard[1024]; /* the events so far, as words */
static uint64_t now_ns;

static void on_message(void *context UNUSED, struct live_message message)
{
    static const char *const names[] = {"off", "on", "", "cc", "program"};
    const uint8_t *bytes = message.bytes;
    char *end = heard + strlen(heard);
    size_t room = sizeof(heard) - strlen(heard);

    if (message.exclusive)
        snprintf(end, room, "%02X..%02X ", message.exclusive[1],
                 message.exclusive[message.size - 2]);
    else if (bytes[0] == MIDI_CMD_BENDER)
        snprintf(end, room, "bend0=%d ", bytes[2] << 7 | bytes[1]);
    else
        snprintf(end, room, "%s%u=%u ", names[bytes[0] >> 4 & 7], bytes[1], bytes[2]);
    free(message.exclusive);
}

static void on_warning(void *context UNUSED, snd_seq_addr_t sender, const char *problem)
{
    snprintf(heard, sizeof(heard), "%u: %s", sender.client, problem);
}

static void start(void)
{
    senders_drop_exclusives(&senders);
    senders = (struct senders){.output = {on_message, on_warning, NULL}};
    heard[0] = '\0';
}

#define expect(words) (assert_string_equal(heard, words), heard[0] = '\0')

static void receive(int client, snd_seq_event_t event)
{
    event.source.client = (unsigned char)client;
    senders_receive(&senders, &event, ++now_ns);
}

static void note(int client, unsigned char key, unsigned char velocity)
{
    receive(client, (snd_seq_event_t){.type = SND_SEQ_EVENT_NOTEON,
                                      .data.note = {.note = key, .velocity = velocity}});
}

static void control(int client, snd_seq_event_type_t type, unsigned number, int value)
{
    receive(client,
            (snd_seq_event_t){.type = type, .data.control = {.param = number, .value = value}});
}

#define piece(client, text)                                                                        \
    receive(client, (snd_seq_event_t){.type = SND_SEQ_EVENT_SYSEX,                                 \
                                      .flags = SND_SEQ_EVENT_LENGTH_VARIABLE,                      \
                                      .data.ext = {sizeof(text) - 1, (void *)(text)}})

static void leave(int client)
{
    senders_remove(&senders, (snd_seq_addr_t){.client = (unsigned char)client});
}

TEST(a_sender_that_leaves_releases_its_own_notes_and_pedal)
{
    start();
    note(KEYBOARD, 60, 100);
    note(DAW, 64, 100);
    control(KEYBOARD, SND_SEQ_EVENT_CONTROLLER, MIDI_CTL_SUSTAIN, 127);
    expect("on60=100 on64=100 cc64=127 ");
    leave(KEYBOARD);
    expect("cc64=0 off60=0 ");
}

TEST(a_key_that_two_hold_is_released_by_the_last)
{
    start();
    note(KEYBOARD, 60, 100);
    note(DAW, 60, 90);
    note(KEYBOARD, 60, 0);
    leave(KEYBOARD);
    expect("on60=100 on60=90 ");
    note(DAW, 60, 0);
    expect("off60=0 ");
}

TEST(all_notes_off_ends_every_senders_claim)
{
    start();
    note(KEYBOARD, 60, 100);
    control(DAW, SND_SEQ_EVENT_CONTROLLER, MIDI_CTL_ALL_NOTES_OFF, 0);
    note(DAW, 60, 100);
    note(DAW, 60, 0);
    expect("on60=100 cc123=0 on60=100 off60=0 ");
}

TEST(one_sender_too_many_replaces_the_longest_idle)
{
    start();
    for (int i = 0; i < LIMIT_MIDI_SENDERS; i++)
        note(KEYBOARD + i, (unsigned char)i, 1);
    note(KEYBOARD, 0, 1);
    heard[0] = '\0';
    note(KEYBOARD + LIMIT_MIDI_SENDERS, 100, 1);
    expect("off1=0 on100=1 ");
}

TEST(exclusives_of_two_senders_may_interleave)
{
    start();
    piece(KEYBOARD, "\xF0\x7F\x7F\x04");
    piece(DAW, "\xF0\x7E\x7F");
    piece(KEYBOARD, "\x01\x00\x50\xF7");
    piece(DAW, "\x09\x01\xF7");
    expect("7F..50 7E..01 ");
}

TEST(a_broken_exclusive_is_reported_with_its_sender)
{
    start();
    piece(DAW, "\xF0\x43\x79\x06\x7F\x01\x7C\x01\x00\x00\x00\xF7");
    expect("129: its voice is too short");
}

TEST(wide_events_become_their_controllers)
{
    start();
    control(KEYBOARD, SND_SEQ_EVENT_CONTROL14, MIDI_CTL_MSB_MAIN_VOLUME, 100 << 7 | 5);
    expect("cc7=100 cc39=5 ");
    control(KEYBOARD, SND_SEQ_EVENT_REGPARAM, 0, 12 << 7);
    expect("cc101=0 cc100=0 cc6=12 cc38=0 ");
    control(KEYBOARD, SND_SEQ_EVENT_NONREGPARAM, 1 << 7 | 8, 3);
    expect("cc99=1 cc98=8 cc6=0 cc38=3 ");
}

TEST(values_beyond_midi_are_clamped_and_such_numbers_ignored)
{
    start();
    control(KEYBOARD, SND_SEQ_EVENT_PITCHBEND, 0, 8192);
    control(KEYBOARD, SND_SEQ_EVENT_PITCHBEND, 0, -9000);
    control(KEYBOARD, SND_SEQ_EVENT_CONTROLLER, MIDI_CTL_MSB_MAIN_VOLUME, 128);
    control(KEYBOARD, SND_SEQ_EVENT_CONTROLLER, 128 + MIDI_CTL_MSB_MAIN_VOLUME, 0);
    control(KEYBOARD, SND_SEQ_EVENT_PGMCHANGE, 0, -1);
    note(KEYBOARD, 200, 100);
    receive(KEYBOARD, (snd_seq_event_t){.type = SND_SEQ_EVENT_NOTEON, .data.note.channel = 16});
    expect("bend0=16383 bend0=0 cc7=127 ");
}

TEST(only_music_from_a_sender_that_is_present_counts_as_activity)
{
    start();
    note(KEYBOARD, 60, 100);
    uint64_t played_ns = now_ns;
    receive(KEYBOARD, (snd_seq_event_t){.type = SND_SEQ_EVENT_SENSING});
    receive(KEYBOARD, (snd_seq_event_t){.type = SND_SEQ_EVENT_CLOCK});
    assert_int_equal(senders_active_ns(&senders), played_ns);
    leave(KEYBOARD);
    assert_int_equal(senders_active_ns(&senders), 0);
}

TEST(a_pattern_matches_the_client_the_port_or_both)
{
    assert_true(autoconnect_matches("key*", "Keystation 49", "MIDI 1"));
    assert_true(autoconnect_matches("midi ?", "Keystation 49", "MIDI 1  "));
    assert_true(autoconnect_matches("Keystation 49:*1", "Keystation 49 ", "MIDI 1"));
    assert_true(autoconnect_matches("Keys [USB]", "Keys [USB]", "MIDI 1"));
    assert_false(autoconnect_matches("Key", "Keystation 49", "MIDI 1"));
    assert_false(autoconnect_matches("Keystation 49:*2", "Keystation 49", "MIDI 1"));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_sender_that_leaves_releases_its_own_notes_and_pedal),
        cmocka_unit_test(a_key_that_two_hold_is_released_by_the_last),
        cmocka_unit_test(all_notes_off_ends_every_senders_claim),
        cmocka_unit_test(one_sender_too_many_replaces_the_longest_idle),
        cmocka_unit_test(exclusives_of_two_senders_may_interleave),
        cmocka_unit_test(a_broken_exclusive_is_reported_with_its_sender),
        cmocka_unit_test(wide_events_become_their_controllers),
        cmocka_unit_test(values_beyond_midi_are_clamped_and_such_numbers_ignored),
        cmocka_unit_test(only_music_from_a_sender_that_is_present_counts_as_activity),
        cmocka_unit_test(a_pattern_matches_the_client_the_port_or_both),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
