/* The MA-7's reverb, chorus and levels. */
#include "synth/kernels/kernel.h"
#include "tests/unit/synth-fixture.h"

/* Two seconds, a first reflection after 16 ms, and no filtering. */
static const struct effect_settings room = {
    .type = 2,
    .parameters = {17, 10, 10, 0, 60, [12] = 64, 10},
    .return_level = 127,
};

/* Wet alone, 5 ms late, with no swing. */
static const struct effect_settings echo = {
    .type = 0x41,
    .parameters = {0, 0, 64, 50, 0, 28, 64, 48, 64, 127},
    .return_level = 127,
};

static void start_with(enum chip generation, enum effect_unit unit,
                       const struct effect_settings *effect)
{
    start_chip(generation, 32, square());
    SEND(.type = EVENT_EFFECT, .number = (uint8_t)unit, .effect = effect);
    control(CONTROL_DRY_SEND, 0);
    control(unit == UNIT_REVERB ? CONTROL_REVERB_SEND : CONTROL_CHORUS_SEND, 127);
}

static size_t first_sound(size_t frames)
{
    size_t frame = 0;

    render(frames);
    while (frame < frames && abs(heard[2 * frame]) < 100)
        frame++;
    return frame;
}

static double power_db(size_t frames)
{
    double sum = 0;

    render(frames);
    for (size_t i = 0; i < 2 * frames; i++)
        sum += (double)heard[i] * heard[i];
    return db_of(sqrt(sum / (double)frames));
}

static void click(void)
{
    press(69);
    render(2 * MS);
    lift(69);
}

TEST(the_reverb_begins_after_its_delay_and_dies_away_in_its_time)
{
    start_with(CHIP_MA7, UNIT_REVERB, &room);
    click();
    assert_near(first_sound(200 * MS), (15.85 - 2) * SMAF_RATE / 1000, 6);

    double early = power_db(300 * MS);

    render(200 * MS);
    assert_near(early - power_db(300 * MS), 60 * 0.5 / 1.7, 2);
    for (int i = 0; i < 3; i++)
        render(LONGEST);
    assert_int_equal(first_sound(LONGEST), LONGEST);
    assert_int_equal(heard[0], 0);
}

/* The frame at which each echo of a click begins, at the reverb's own rate. */
static void find_echoes(unsigned side, uint8_t density, size_t *echoes, size_t count)
{
    struct effect_settings tail = room;

    tail.parameters[11] = density;
    tail.parameters[12] = 127;
    start_with(CHIP_MA7, UNIT_REVERB, &tail);
    press(69);
    render(3);
    control(CONTROL_SOUND_OFF, 0);
    render(200 * MS);
    for (size_t frame = 0, found = 0; found < count; frame++) {
        assert_true(frame < 200 * MS);
        if (abs(heard[2 * frame + side]) > 60) {
            echoes[found++] = frame / 3;
            frame += 30;
        }
    }
}

TEST(the_tail_has_the_emulators_combs_and_a_diffuser_for_each_step_of_density)
{
    static const struct {
        unsigned side;
        uint8_t density;
        size_t echoes[5];
    } cases[] = {
        {0, 0, {880, 1036, 1287, 1303, 880 + 601}},
        {1, 1, {822, 822 + 118, 822 + 2 * 118, 1079, 1143}},
        {1, 3, {822, 822 + 118, 822 + 176, 822 + 218, 822 + 2 * 118}},
    };

    for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
        size_t echoes[ARRAY_SIZE(cases[i].echoes)];

        find_echoes(cases[i].side, cases[i].density, echoes, ARRAY_SIZE(echoes));
        for (size_t k = 0; k < ARRAY_SIZE(echoes); k++)
            assert_near(echoes[k], cases[i].echoes[k], 1.5);
    }
}

TEST(the_power_of_a_send_follows_its_controller)
{
    start_with(CHIP_MA7, UNIT_REVERB, &room);
    click();

    double full = power_db(500 * MS);

    start_with(CHIP_MA7, UNIT_REVERB, &room);
    control(CONTROL_REVERB_SEND, 40);
    click();
    assert_near(power_db(500 * MS) - full, -5.1, 0.2);
}

TEST(the_chorus_delays_and_its_lfo_bends_the_pitch)
{
    struct effect_settings swinging = echo;

    start_with(CHIP_MA7, UNIT_CHORUS, &echo);
    press(69);
    render(MS);
    assert_true(db_at(MS - 1) < -40);
    render(4 * MS + 10);
    assert_true(db_at(4 * MS + 9) > -20);

    /* The delay grows by 254 frames in half a cycle of 0.84 Hz. */
    swinging.parameters[0] = 20;
    swinging.parameters[1] = 127;
    start_with(CHIP_MA7, UNIT_CHORUS, &swinging);
    press(69);
    render(20 * MS);
    assert_near(hertz(400 * MS), 439.45 * (1 - 254 * 2 * 0.8412 / SMAF_RATE), 0.3);
}

TEST(other_chips_have_no_effects_and_no_dry_send)
{
    start_with(CHIP_MA5, UNIT_REVERB, &room);
    click();
    assert_near(db_at(10), 0, 0.1);
    render(5 * MS);
    assert_int_equal(first_sound(500 * MS), 500 * MS);
}

TEST(headroom_is_9_db_until_a_song_sets_it)
{
    start_chip(CHIP_MA7, 32, square());
    press(69);
    assert_near(peak_db(0), -8.3, 0.4);
    SEND(.type = EVENT_HEADROOM, .value = 0);
    render(20 * MS);
    assert_near(peak_db(0), 0, 0.1);
}

static void play_in_blocks(const struct kernel *kernel, size_t block, int32_t *out, size_t frames)
{
    struct effect_settings short_room = room, sending = echo;

    short_room.parameters[0] = 0;
    sending.to_reverb = 80;
    start_with(CHIP_MA7, UNIT_CHORUS, &sending);
    SEND(.type = EVENT_EFFECT, .number = UNIT_REVERB, .effect = &short_room);
    synth_use_kernel(chip, kernel);
    /* The units fall asleep between the two clicks. */
    for (size_t part = 0; part < 2; part++, out += frames) {
        click();
        for (size_t done = 0; done < frames / 2; done += block)
            synth_render(chip, out + 2 * done, MIN(block, frames / 2 - done));
    }
}

TEST(the_samples_are_the_same_for_every_kernel_and_size_of_block)
{
    static int32_t expected[2 * LONGEST], played[2 * LONGEST];

    play_in_blocks(&kernel_c, LONGEST, expected, LONGEST);
    for (size_t i = 0; kernel_available(i); i++) {
        play_in_blocks(kernel_available(i), 101, played, LONGEST);
        assert_memory_equal(played, expected, sizeof(expected));
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_reverb_begins_after_its_delay_and_dies_away_in_its_time),
        cmocka_unit_test(the_tail_has_the_emulators_combs_and_a_diffuser_for_each_step_of_density),
        cmocka_unit_test(the_power_of_a_send_follows_its_controller),
        cmocka_unit_test(the_chorus_delays_and_its_lfo_bends_the_pitch),
        cmocka_unit_test(other_chips_have_no_effects_and_no_dry_send),
        cmocka_unit_test(headroom_is_9_db_until_a_song_sets_it),
        cmocka_unit_test(the_samples_are_the_same_for_every_kernel_and_size_of_block),
    };
    return cmocka_run_group_tests(tests, NULL, stop_chip);
}
