#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "base/macros.h"
#include "daemon/base/clock.h"
#include "daemon/midi/live.h"
#include "tests/support/unit.h"
#include "tests/unit/exclusives.h"

static const struct live_config ma3 = {.model = 3, .fm_voices = 16};
static const struct live_message note_on = {.size = 3, .bytes = {0x90, 69, 127}};

/* Renders a block, in which all that has been sent is due. Returns its peak, or -1 if asleep. */
static int render(struct live *live)
{
    const struct audio_source *source = live_source(live);
    struct audio_block block = {.frames = AUDIO_BLOCK_FRAMES, .heard_ns = clock_now_ns()};
    float samples[2 * AUDIO_BLOCK_FRAMES];
    int peak = 0;

    if (!source->render(source->context, samples, &block))
        return -1;
    for (size_t i = 0; i < ARRAY_SIZE(samples); i++)
        peak = MAX(peak, abs((int)(samples[i] * 32768)));
    return peak;
}

static uint64_t sent_ns;

static struct live *start(void)
{
    sent_ns = clock_now_ns() - 10 * NS_PER_MS;
    return live_new(&ma3);
}

static int send(struct live *live, struct live_message message)
{
    return live_send(live, message, sent_ns);
}

static void send_copy(struct live *live, const char *bytes, uint32_t size)
{
    uint8_t *copy = malloc(size);

    assert_non_null(copy);
    send(live, (struct live_message){.exclusive = memcpy(copy, bytes, size), .size = size});
}

#define send_exclusive(live, text) send_copy(live, text, sizeof(text) - 1)

static int peak_of_sine(struct live *live)
{
    send_exclusive(live, SINE_AS_PROGRAM_0);
    send(live, note_on);
    for (int i = 0; i < 10; i++)
        render(live);
    return render(live);
}

TEST(the_first_event_wakes_it_and_it_sleeps_once_all_is_silent)
{
    struct live *live = start();
    struct live_message program = {.size = 2, .bytes = {0xC0}};

    assert_int_equal(send(live, program), 1);
    assert_int_equal(send(live, program), 0);
    assert_int_equal(render(live), 0);
    live_stay_awake(live, UINT64_MAX);
    assert_int_equal(render(live), 0);
    live_stay_awake(live, 0);
    assert_int_equal(render(live), -1);
    assert_int_equal(send(live, program), 1);
    live_free(live);
}

TEST(with_no_device_notes_are_dropped_and_controllers_kept)
{
    struct live *live = start();

    send(live, live_message_of(0xB0, 0, 7, 0));
    send(live, live_message_of(0x90, 1, 60, 127));
    (live_source(live)->skip)(live_source(live)->context);
    assert_false(live_is_awake(live));
    assert_int_equal(peak_of_sine(live), 0);
    assert_int_equal(live_read_meters(live).voices, 1);
    live_free(live);
}

TEST(a_reset_brings_back_the_level_that_does_not_clip)
{
    struct live *live = start();
    int usual = peak_of_sine(live);

    send_exclusive(live, "\xF0\x43\x79\x06\x7F\x00\x7F\xF7");
    assert_true(peak_of_sine(live) > 4 * usual);
    send(live, (struct live_message){.size = 1, .bytes = {0xFF}});
    assert_in_range(peak_of_sine(live), usual - usual / 50, usual + usual / 50);
    live_free(live);
}

TEST(a_full_queue_refuses_an_event_and_takes_it_later)
{
    struct live *live = start();
    int result;

    while ((result = send(live, note_on)) >= 0)
        continue;
    assert_int_equal(result, -EAGAIN);
    render(live);
    assert_int_equal(send(live, note_on), 0);
    live_free(live);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_first_event_wakes_it_and_it_sleeps_once_all_is_silent),
        cmocka_unit_test(with_no_device_notes_are_dropped_and_controllers_kept),
        cmocka_unit_test(a_reset_brings_back_the_level_that_does_not_clip),
        cmocka_unit_test(a_full_queue_refuses_an_event_and_takes_it_later),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
