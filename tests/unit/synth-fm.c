#include "synth/shape.h"
#include "tests/unit/synth-fixture.h"

#define STEP_69 (9600 / 1048576.0) /* in cycles a frame */

/* The chip's sine has 1024 steps. */
static double stepped_sine(double cycles)
{
    return sin(2 * M_PI * floor(cycles * 1024) / 1024);
}

static double gain_of(const struct patch_operator *op)
{
    return pow(10, -0.75 * op->tl / 20);
}

TEST(each_family_has_its_variants)
{
    /* At the odd sixteenths of a cycle. */
    static const struct {
        unsigned ws;
        double values[8];
    } expected[] = {
        {0, {.383, .924, .924, .383, -.383, -.924, -.924, -.383}},
        {1, {.383, .924, .924, .383, 0, 0, 0, 0}},
        {2, {.383, .924, .924, .383, .383, .924, .924, .383}},
        {3, {.383, .924, 0, 0, .383, .924, 0, 0}},
        {4, {.707, .707, -.707, -.707, 0, 0, 0, 0}},
        {5, {.707, .707, .707, .707, 0, 0, 0, 0}},
        {6, {1, 1, 1, 1, -1, -1, -1, -1}},
        {7, {.25, .016, .001, 0, 0, -.001, -.016, -.253}},
        {8, {.541, 1, 1, .541, -.541, -1, -1, -.541}},
        {14, {1, 1, 1, 1, 0, 0, 0, 0}},
        {15, {0}},
        {16, {.25, .75, .75, .25, -.25, -.75, -.75, -.25}},
        {22, {1, 1, 0, 0, 1, 1, 0, 0}},
        {23, {0}},
        {24, {.125, .375, .625, .875, -.875, -.625, -.375, -.125}},
        {27, {.125, 0, 0, 0, .25, .75, 0, 0}},
        {30, {1, 1, 0, 0, 0, 0, 0, 0}},
        {31, {0}},
    };
    static struct shapes shapes;

    shapes_compute(&shapes);
    for (size_t i = 0; i < ARRAY_SIZE(expected); i++) {
        for (unsigned k = 0; k < 8; k++)
            assert_near(shapes.exact[expected[i].ws][64 + 128 * k] / 32768.0, expected[i].values[k],
                        0.001);
    }
}

TEST(negative_samples_of_the_sine_are_one_step_high)
{
    static struct shapes shapes;

    shapes_compute(&shapes);
    assert_int_equal(shapes.exact[0][128], 23170);
    assert_int_equal(shapes.exact[0][512 + 128], -23169);
}

TEST(a_modulator_at_full_level_moves_the_phase_four_cycles)
{
    struct patch patch = sine();

    patch.operators[0].ar = 15;
    start(patch);
    press(69);
    render(500);
    for (int i = 1; i < 500; i++)
        assert_near(heard[2 * i] / 32768.0,
                    stepped_sine(i * STEP_69 + 4 * stepped_sine(i * STEP_69)), 0.007);
}

TEST(feedback_is_the_mean_of_two_samples_and_doubles_each_step)
{
    struct patch patch = sine();

    patch.alg = 1;
    patch.operators[0].ar = 15;
    patch.operators[1].ar = 0;
    for (uint8_t fb = 1; fb < 8; fb++) {
        patch.operators[0].fb = fb;
        start(patch);
        press(69);
        render(500);
        for (int i = 2; i < 500; i++) {
            double mean = (heard[2 * i - 2] + heard[2 * i - 4]) / 65536.0;

            assert_near(heard[2 * i] / 32768.0, stepped_sine(i * STEP_69 + mean * (1 << fb) / 64),
                        0.007);
        }
    }
}

TEST(the_ma7_feeds_a_sine_back_in_coarser_steps)
{
    struct patch patch = sine();
    int before_last = 0, last = 0;

    patch.alg = 1;
    patch.operators[0] = (struct patch_operator){.ar = 15, .multi = 1, .fb = 7, .tl = 10};
    patch.operators[1].ar = 0;
    start_chip(CHIP_MA7, 16, patch);
    SEND(.type = EVENT_HEADROOM, .value = 0);
    render(50 * MS);
    press(69);
    render(500);
    for (int i = 1; i < 500; i++) {
        double steps = floor(i * STEP_69 * 1024) + 4 * floor((before_last + last) / 16.0);

        before_last = last;
        last = (int)floor(trunc(4094 * sin(M_PI * (steps + 0.5) / 512)) * 27 / 64);
        assert_near(heard[2 * i], 8 * last, 1);
    }
}

static double algorithm(const struct patch *patch, int frame)
{
#define OP(n, input)                                                                               \
    (gain_of(&patch->operators[(n)-1]) * stepped_sine(frame * STEP_69 * (n) + 4 * (input)))
    const double outputs[] = {
        OP(2, OP(1, 0)),
        OP(1, 0) + OP(2, 0),
        OP(1, 0) + OP(2, 0) + OP(3, 0) + OP(4, 0),
        OP(4, OP(1, 0) + OP(3, OP(2, 0))),
        OP(4, OP(3, OP(2, OP(1, 0)))),
        OP(2, OP(1, 0)) + OP(4, OP(3, 0)),
        OP(1, 0) + OP(4, OP(3, OP(2, 0))),
        OP(1, 0) + OP(3, OP(2, 0)) + OP(4, 0),
    };

    return outputs[patch->alg];
}

static struct patch four_sines(uint8_t alg)
{
    struct patch patch = sine();

    patch.alg = alg;
    for (uint8_t i = 0; i < PATCH_OPERATORS; i++)
        patch.operators[i] = (struct patch_operator){.ar = 15, .tl = 34 - i, .multi = i + 1};
    return patch;
}

TEST(the_eight_algorithms_connect_their_operators)
{
    for (uint8_t alg = 0; alg < 8; alg++) {
        struct patch patch = four_sines(alg);

        start(patch);
        press(69);
        render(500);
        for (int i = 1; i < 500; i++)
            assert_near(heard[2 * i] / 32768.0, algorithm(&patch, i), 0.002);
    }
}

TEST(operator_3_has_feedback_only_where_nothing_modulates_it)
{
    for (uint8_t alg = 2; alg < 8; alg++) {
        struct patch patch = four_sines(alg);
        double largest = 0;

        patch.operators[2].fb = 7;
        start(patch);
        press(69);
        render(500);
        for (int i = 1; i < 500; i++)
            largest = fmax(largest, fabs(heard[2 * i] / 32768.0 - algorithm(&patch, i)));
        assert_int_equal(largest > 0.002, alg == 2 || alg == 5);
    }
}

static struct patch with_tremolo(uint8_t lfo, uint8_t dam)
{
    struct patch patch = square();

    patch.lfo = lfo;
    patch.operators[1].eam = true;
    patch.operators[1].dam = dam;
    return patch;
}

TEST(tremolo_is_a_triangle_in_decibels)
{
    static const double rate_hz[] = {1.9, 4.2, 6.1, 7.2}, depth_db[] = {1.3, 2.8, 5.8, 11.8};

    for (uint8_t i = 0; i < 4; i++) {
        size_t quarter = (size_t)(SMAF_RATE / rate_hz[i] / 4);

        start(with_tremolo(i, i));
        press(69);
        render(SMAF_RATE);
        assert_near(db_at(quarter), -depth_db[i] / 2, 0.15);
        assert_near(db_at(2 * quarter), -depth_db[i], 0.15);
        assert_near(db_at(4 * quarter), 0, 0.15);
    }
}

TEST(key_on_does_not_restart_a_voices_lfo)
{
    start(with_tremolo(0, 3));
    press(69);
    render(263 * MS);
    press(69);
    render(MS);
    assert_near(db_at(10), -11.8, 0.1);
}

/* The mean over the first half of the LFO's cycle is half the depth. */
static double vibrato_cents(uint8_t dvb, bool evb, uint8_t wheel)
{
    struct patch patch = sine();

    patch.operators[1].evb = evb;
    patch.operators[1].dvb = dvb;
    start(patch);
    control(CONTROL_MODULATION, wheel);
    press(93);
    return 2 * 1200 * log2(hertz(263 * MS) / 1757.8125);
}

TEST(vibrato_needs_evb_and_the_wheel_whose_step_adds_to_dvb)
{
    assert_near(vibrato_cents(3, true, 0), 0, 0.1);
    assert_near(vibrato_cents(3, false, 127), 0, 0.1);
    assert_near(vibrato_cents(0, true, 31), 3.4, 0.2);
    assert_near(vibrato_cents(0, true, 32), 6.7, 0.2);
    assert_near(vibrato_cents(1, true, 32), 13.5, 0.2);
    assert_near(vibrato_cents(3, true, 127), 26.8, 0.3);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_family_has_its_variants),
        cmocka_unit_test(negative_samples_of_the_sine_are_one_step_high),
        cmocka_unit_test(a_modulator_at_full_level_moves_the_phase_four_cycles),
        cmocka_unit_test(feedback_is_the_mean_of_two_samples_and_doubles_each_step),
        cmocka_unit_test(the_ma7_feeds_a_sine_back_in_coarser_steps),
        cmocka_unit_test(the_eight_algorithms_connect_their_operators),
        cmocka_unit_test(operator_3_has_feedback_only_where_nothing_modulates_it),
        cmocka_unit_test(tremolo_is_a_triangle_in_decibels),
        cmocka_unit_test(key_on_does_not_restart_a_voices_lfo),
        cmocka_unit_test(vibrato_needs_evb_and_the_wheel_whose_step_adds_to_dvb),
    };
    return cmocka_run_group_tests(tests, NULL, stop_chip);
}
