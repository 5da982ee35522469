#include <errno.h>
#include <stdlib.h>

#include "base/macros.h"
#include "daemon/base/clock.h"
#include "daemon/midi/live.h"
#include "tests/support/unit.h"

static const struct synth_config ma3 = {.chip = CHIP_MA3, .fm_voices = 16};
static const struct event note_on = {.type = EVENT_NOTE_ON, .number = 69, .value = 127};

/* Renders a block, in which all that has been sent is due. Returns its peak, or -1 if asleep. */
static int render(struct live *live)
{
    const struct audio_source *source = live_source(live);
    struct audio_block block = {.frames = AUDIO_BLOCK_FRAMES, .heard_ns = clock_now_ns()};
    int32_t samples[2 * AUDIO_BLOCK_FRAMES];
    int peak = 0;

    if (!source->render(source->context, samples, &block))
        return -1;
    for (size_t i = 0; i < ARRAY_SIZE(samples); i++)
        peak = MAX(peak, abs(samples[i]));
    return peak;
}

static uint64_t sent_ns;

static struct live *start(void)
{
    sent_ns = clock_now_ns() - 10 * NS_PER_MS;
    return live_new(&ma3);
}

static int send(struct live *live, struct event event)
{
    return live_send(live, &event, sent_ns);
}

static int peak_of_sine(struct live *live)
{
    struct patch *patch = malloc(sizeof(*patch));

    assert_non_null(patch);
    *patch = (struct patch){.address.bank_msb = BANK_MELODIC, .bo = 1};
    patch->operators[1] = (struct patch_operator){.ar = 15, .rr = 15, .multi = 1};
    send(live, (struct event){.type = EVENT_PATCH, .patch = patch});
    send(live, note_on);
    for (int i = 0; i < 10; i++)
        render(live);
    return render(live);
}

TEST(the_first_event_wakes_it_and_it_sleeps_once_all_is_silent)
{
    struct live *live = start();
    struct event program = {.type = EVENT_PROGRAM};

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

    send(live, (struct event){.type = EVENT_CONTROL, .number = CONTROL_VOLUME, .value = 0});
    send(live, (struct event){.type = EVENT_NOTE_ON, .channel = 1, .number = 60, .value = 127});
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

    send(live, (struct event){.type = EVENT_MASTER_VOLUME, .value = 127});
    assert_true(peak_of_sine(live) > 4 * usual);
    send(live, (struct event){.type = EVENT_RESET, .number = RESET_GM});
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
