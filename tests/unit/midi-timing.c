#include "daemon/midi/timing.h"
#include "tests/support/unit.h"

#define MS(ms) ((uint64_t)((ms)*1e6))
#define BLOCK_MS 2
#define QUEUE_MS 8
#define FRAMES_PER_MS 48

/* It is topped up a block at a time, and has a delay of its own after the queue. */
struct fake_device {
    struct timing timing;
    uint64_t now_ns, delay_ns;
    struct audio_block block;
};

static void next_block(struct fake_device *device)
{
    device->now_ns += MS(BLOCK_MS);
    device->block = (struct audio_block){
        .frames = BLOCK_MS * FRAMES_PER_MS,
        .heard_ns = device->now_ns + MS(QUEUE_MS - BLOCK_MS) + device->delay_ns,
        .queue_ns = MS(QUEUE_MS),
    };
    timing_follow(&device->timing, &device->block, device->now_ns);
}

static double heard_ms(struct fake_device *device, double arrived_ms)
{
    for (;; next_block(device)) {
        if (device->now_ns < MS(arrived_ms) || device->block.frames == 0)
            continue;
        size_t frame = timing_place(&device->timing, &device->block, MS(arrived_ms));
        if (frame < device->block.frames)
            return (double)device->block.heard_ns / 1e6 + (double)frame / FRAMES_PER_MS;
    }
}

static void assert_latency(struct fake_device *device, double from_ms, double latency_ms)
{
    for (int i = 0; i < 50; i++) {
        double arrived_ms = from_ms + i * 0.37;
        assert_float_equal((heard_ms(device, arrived_ms) - arrived_ms), latency_ms,
                           (1.01 / FRAMES_PER_MS));
    }
}

TEST(every_event_is_heard_one_latency_after_it_arrived)
{
    assert_latency(&(struct fake_device){0}, 100, QUEUE_MS + 1);
}

TEST(the_latency_follows_the_devices_own_delay)
{
    struct fake_device device = {.delay_ns = MS(150)};
    assert_latency(&device, 100, QUEUE_MS + 151);
    device.delay_ns = MS(20);
    assert_latency(&device, 9000, QUEUE_MS + 21);
}

TEST(a_note_that_waited_for_the_device_keeps_a_length_and_later_ones_are_on_time)
{
    struct fake_device device = {.now_ns = MS(300)};
    double on_ms = heard_ms(&device, 100);
    assert_float_equal((heard_ms(&device, 140) - on_ms), 20, 0.1);
    assert_latency(&device, 600, QUEUE_MS + 1);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_event_is_heard_one_latency_after_it_arrived),
        cmocka_unit_test(the_latency_follows_the_devices_own_delay),
        cmocka_unit_test(
            a_note_that_waited_for_the_device_keeps_a_length_and_later_ones_are_on_time),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
