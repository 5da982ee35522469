/* The plug-in in a host. test_lv2.py runs this in an empty folder, with the audio guard loaded. */
#include <pthread.h>
#include <stdatomic.h>
#include <stdio.h>
#include <unistd.h>

#include "tests/support/lv2-host.h"
#include "tests/unit/live-fixture.h"

#define SONG_FRAMES 20000
#define NOTE "\x90\x45\x7F"
#define BANK_TEXT "[program 0]\nALG = 1\nWS = 6 24\nTL = 10 20\n"

#define host_send_now(host, text) host_send(host, 0, text, sizeof(text) - 1)

/* Its nth message, which is due at frame 97 n. Returns the size. */
static size_t song_message(size_t n, uint8_t message[64])
{
    static const char *const setup[] = {SINE_AS_PROGRAM_0, SAW_WAVE_0, WAVE_0_AS_PROGRAM_1};
    static const size_t sizes[] = {sizeof(SINE_AS_PROGRAM_0), sizeof(SAW_WAVE_0),
                                   sizeof(WAVE_0_AS_PROGRAM_1)};
    static const uint8_t statuses[] = {0xC0, 0x90, 0xE0, 0x90, 0xB0, 0x80, 0x90};

    if (n < ARRAY_SIZE(setup)) {
        memcpy(message, setup[n], sizes[n] - 1);
        return sizes[n] - 1;
    }
    message[0] = (uint8_t)(statuses[n % ARRAY_SIZE(statuses)] | n % 16);
    message[1] = (uint8_t)(message[0] >> 4 == 0xC   ? n % 3
                           : message[0] >> 4 == 0xB ? 10
                                                    : 36 + n % 5);
    message[2] = (uint8_t)(40 + n % 80);
    return message[0] >> 4 == 0xC ? 2 : 3;
}

/* A block of 0 stands for sizes that keep changing. */
static void play_song(struct host *host, uint32_t block, float *samples)
{
    uint8_t message[64];
    size_t next = 0;

    for (size_t done = 0, frames = 0, turn = 0; done < SONG_FRAMES; done += frames, turn++) {
        frames = MIN(block ? block : turn * 37 % 500, SONG_FRAMES - done);
        for (; next * 97 < done + frames; next++)
            host_send(host, (uint32_t)(next * 97 - done), message, song_message(next, message));
        host_run(host, samples + 2 * done, (uint32_t)frames);
    }
}

static float expected[2 * SONG_FRAMES], heard[2 * SONG_FRAMES];

TEST(a_song_matches_the_live_synthesiser_at_any_rate_and_block_size)
{
    static const unsigned rates[] = {44100, 48000, 96000};
    static const uint32_t blocks[] = {0, 1, 2, 63, 64, 1000, 4096, 8192};
    uint8_t message[64];

    for (size_t i = 0; i < ARRAY_SIZE(rates); i++) {
        struct smaf_synth *synth = synth_at(rates[i]);

        for (size_t n = 0; n * 97 < SONG_FRAMES; n++)
            smaf_synth_send(synth, n * 97, message, song_message(n, message), NULL);
        smaf_synth_render(synth, expected, SONG_FRAMES);
        assert_true(smaf_synth_voices(synth) > 8);
        for (size_t j = 0; j < ARRAY_SIZE(blocks); j++) {
            struct host *host = host_new(rates[i], false);

            play_song(host, blocks[j], heard);
            assert_memory_equal(heard, expected, sizeof(heard));
            assert_int_equal(host_get(host, "latency"), smaf_synth_latency(synth));
            host_free(host);
        }
        smaf_synth_free(synth);
    }
}

/* Plays a note on the first two channels of each, and frees them. */
static void assert_plays_as(struct host *host, struct smaf_synth *synth)
{
    static struct live_take ours, theirs;

    host_send_now(host, NOTE);
    host_send_now(host, "\x91\x40\x7F");
    send_now(synth, NOTE "\x91\x40\x7F");
    host_run(host, ours.samples, TAKE_FRAMES);
    smaf_synth_render(synth, theirs.samples, TAKE_FRAMES);
    assert_true(take_peak(&theirs, 0, TAKE_FRAMES) > 0.001F);
    assert_memory_equal(&ours, &theirs, sizeof(ours));
    host_free(host);
    smaf_synth_free(synth);
}

TEST(the_controls_set_the_chip_the_gain_and_the_patch_of_the_chosen_channel)
{
    struct host *host = host_new(SMAF_RATE, false);
    struct smaf_synth *synth = synth_at(SMAF_RATE);

    host_set(host, "chip", 5);
    host_set(host, "polyphony", 32);
    host_set(host, "gain", 20);
    host_set(host, "channel", 2);
    host_set(host, "op1_ws", 24);
    host_set(host, "op2_multi", 1000);
    host_set(host, "op2_tl", NAN);
    host_send_now(host, "\xC1\x13");
    smaf_synth_set_chip(synth, 5, 32);
    smaf_synth_set_volume(synth, 10, 0);
    send_now(synth, "\xC1\x13");
    smaf_synth_set_parameter(synth, 1, 1, "WS", 24);
    smaf_synth_set_parameter(synth, 1, 2, "MULTI", 15);
    assert_plays_as(host, synth);
}

TEST(each_preset_sounds_as_its_program)
{
    for (uint8_t program = 0; program < 128; program++) {
        struct host *host = host_new(SMAF_RATE, false);
        struct smaf_synth *synth = synth_at(SMAF_RATE);

        host_set(host, "op1_ws", 9);
        host_run(host, heard, 0);
        host_choose_preset(host, program + 1u);
        smaf_synth_send(synth, 0, (uint8_t[]){0xC0, program}, 2, NULL);
        assert_plays_as(host, synth);
    }
}

static void write_bank(const char *path, const char *text)
{
    FILE *file = fopen(path, "w");

    assert_non_null(file);
    fputs(text, file);
    assert_int_equal(fclose(file), 0);
}

/* Returns the bank that it then reports. No time passes. */
static const char *choose_bank(struct host *host, const char *path)
{
    host_choose_bank(host, path);
    for (int turn = 0; turn < 2; turn++) {
        host_run(host, heard, 0);
        host_work(host);
    }
    host_run(host, heard, 0);
    return host_reported_bank(host);
}

static struct smaf_bank *bank;

static struct smaf_synth *synth_with_bank(void)
{
    struct smaf_synth *synth = synth_at(SMAF_RATE);

    smaf_synth_set_bank(synth, bank);
    return synth;
}

TEST(the_worker_loads_a_bank_and_a_bad_file_leaves_it)
{
    struct host *host = host_new(SMAF_RATE, true);

    write_bank("bank.ini", BANK_TEXT);
    write_bank("bad.ini", "[program 0]\nALG = 9\n");
    assert_string_equal(choose_bank(host, "bank.ini"), "bank.ini");
    assert_string_equal(choose_bank(host, ""), "");
    assert_string_equal(choose_bank(host, "bank.ini"), "bank.ini");
    assert_string_equal(choose_bank(host, "bad.ini"), "bank.ini");
    assert_string_equal(choose_bank(host, "missing.ini"), "bank.ini");
    assert_plays_as(host, synth_with_bank());
}

TEST(neither_a_preset_nor_an_undone_edit_hides_a_bank)
{
    struct host *preset = host_new(SMAF_RATE, true), *undone = host_new(SMAF_RATE, true);

    write_bank("bank.ini", BANK_TEXT);
    host_choose_preset(preset, 1);
    choose_bank(preset, "bank.ini");
    assert_plays_as(preset, synth_with_bank());
    host_set(undone, "op1_tl", 63);
    choose_bank(undone, "bank.ini");
    host_set(undone, "undo", 1);
    assert_plays_as(undone, synth_with_bank());
}

TEST(two_instances_do_not_touch)
{
    struct host *quiet = host_new(SMAF_RATE, false), *busy = host_new(44100, true);

    write_bank("bank.ini", BANK_TEXT);
    choose_bank(busy, "bank.ini");
    host_set(busy, "op1_ws", 9);
    host_set(busy, "chip", 5);
    play_song(busy, 64, heard);
    assert_plays_as(quiet, synth_at(SMAF_RATE));
    host_free(busy);
}

TEST(the_state_keeps_patches_waves_edits_and_a_bank_whose_file_has_gone)
{
    struct host *first = host_new(SMAF_RATE, true), *second = host_new(SMAF_RATE, false);
    struct smaf_synth *synth = synth_with_bank();
    char *folder = getcwd(NULL, 0), *path;

    assert_true(asprintf(&path, "%s/gone.ini", folder) > 0);
    write_bank(path, BANK_TEXT);
    choose_bank(first, path);
    host_set(first, "op1_multi", 5);
    host_send_now(first, SAW_WAVE_0);
    host_send_now(first, WAVE_0_AS_PROGRAM_1);
    host_send_now(first, "\xC1\x01");
    host_run(first, heard, 64);
    /* The knob that has moved is not this channel's. */
    host_set(first, "channel", 3);
    host_save(first, folder);
    host_free(first);
    assert_int_equal(unlink(path), 0);

    host_load(second, folder);
    host_send_now(second, "\x92\x30\x7F");
    send_now(synth, SAW_WAVE_0 WAVE_0_AS_PROGRAM_1 "\xC1\x01\x92\x30\x7F");
    smaf_synth_set_parameter(synth, 0, 1, "MULTI", 5);
    assert_plays_as(second, synth);
    free(path);
    free(folder);
}

static atomic_bool may_stop, has_played, has_differed;

/* The guard ends the program if a thread of this name allocates or locks. */
static void *play_guarded(void *context)
{
    struct host **hosts = context;

    pthread_setname_np(pthread_self(), "smafd-audio");
    do {
        play_song(hosts[0], 64, heard);
        play_song(hosts[1], 64, expected);
        for (size_t i = 0; i < ARRAY_SIZE(heard); i++) {
            if (heard[i] != expected[i])
                has_differed = true;
        }
        has_played = true;
    } while (!may_stop);
    return NULL;
}

TEST(run_never_allocates_or_locks_and_a_save_meanwhile_is_not_heard)
{
    struct host *hosts[] = {host_new(44100, true), host_new(44100, true)};
    char *folder = getcwd(NULL, 0);
    pthread_t thread;

    write_bank("bank.ini", BANK_TEXT);
    for (size_t i = 0; i < ARRAY_SIZE(hosts); i++) {
        choose_bank(hosts[i], "bank.ini");
        host_choose_bank(hosts[i], "bank.ini");
        host_run(hosts[i], heard, 0);
        host_work(hosts[i]);
        host_choose_preset(hosts[i], 20);
        host_set(hosts[i], "chip", 5);
    }
    assert_int_equal(pthread_create(&thread, NULL, play_guarded, hosts), 0);
    while (!has_played)
        usleep(1000);
    for (int i = 0; i < 10; i++)
        host_save(hosts[0], folder);
    may_stop = true;
    pthread_join(thread, NULL);
    assert_false(has_differed);
    host_free(hosts[0]);
    host_free(hosts[1]);
    free(folder);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_song_matches_the_live_synthesiser_at_any_rate_and_block_size),
        cmocka_unit_test(the_controls_set_the_chip_the_gain_and_the_patch_of_the_chosen_channel),
        cmocka_unit_test(each_preset_sounds_as_its_program),
        cmocka_unit_test(the_worker_loads_a_bank_and_a_bad_file_leaves_it),
        cmocka_unit_test(neither_a_preset_nor_an_undone_edit_hides_a_bank),
        cmocka_unit_test(two_instances_do_not_touch),
        cmocka_unit_test(the_state_keeps_patches_waves_edits_and_a_bank_whose_file_has_gone),
        cmocka_unit_test(run_never_allocates_or_locks_and_a_save_meanwhile_is_not_heard),
    };

    if (smaf_bank_new(&bank) < 0 || smaf_bank_load(bank, BANK_TEXT, strlen(BANK_TEXT), NULL) < 0)
        return EXIT_FAILURE;
    hosts_begin();

    int failures = cmocka_run_group_tests(tests, NULL, NULL);

    hosts_end();
    smaf_bank_free(bank);
    return failures;
}
