/*
 * Random MIDI, from fixed seeds: once each key has had a last note-off and the pedals are up, no
 * note is left sounding, in the live synthesiser, in a MIDI file or in its conversion.
 */
#include <stdlib.h>

#include <smaf/player.h>
#include <smaf/synth.h>
#include <smaf/writer.h>

#include "base/buffer.h"
#include "base/macros.h"
#include "read/midi/message.h"
#include "tests/support/unit.h"
#include "write/message.h"

#define SEEDS 400
#define MESSAGES 120
#define FRAMES_PER_MS (SMAF_RATE / 1000)
#define SETTLING_MS 100 /* far longer than the patches here take to stop */

#define PICK(array) (array)[below(ARRAY_SIZE(array))]
#define SEND(...) send((const uint8_t[]){__VA_ARGS__}, sizeof((const uint8_t[]){__VA_ARGS__}))

/* So few that messages meet. Keys 43 and 86 share a drum, and transposed keys share others. */
static const uint8_t channels[] = {0, 9};
static const uint8_t keys[] = {43, 44, 45, 86, 126};
static const uint8_t pedals[] = {CONTROL_DAMPER, CONTROL_SOSTENUTO, CONTROL_SOFT};

static unsigned short random_state[3];
static struct smaf_synth *synth; /* takes the messages, or else the track does */
static struct buffer track;
static uint32_t waited_ms;

static uint8_t below(unsigned limit)
{
    return (uint8_t)(nrand48(random_state) % limit);
}

static void send(const uint8_t *message, size_t size)
{
    if (synth) {
        assert_int_equal(smaf_synth_send(synth, 0, message, size, NULL), 0);
        return;
    }
    buffer_varint(&track, waited_ms);
    message_store(&track, message, size);
    waited_ms = 0;
}

static void wait_ms(uint32_t ms)
{
    float samples[2 * FRAMES_PER_MS];

    waited_ms += ms;
    for (uint32_t i = 0; synth && i < ms; i++)
        smaf_synth_render(synth, samples, FRAMES_PER_MS);
}

/* It sounds for as long as its key or the damper is down, so no decay hides a hanging note. */
static void send_organ(struct patch_address address)
{
    struct patch_operator carrier = {.ar = 15, .rr = 15, .multi = 1, .sus = 1};
    struct patch patch = {.address = address, .key = 60, .bo = 1, .operators = {carrier, carrier}};
    struct buffer message = {0};

    message_write(&message, &(struct event){.type = EVENT_PATCH, .patch = &patch});
    send(message.data, message.size);
    buffer_free(&message);
}

/* Every sound that the random messages can reach. A file takes General MIDI's from bank 0 too. */
static void send_organs(void)
{
    send_organ((struct patch_address){BANK_MELODIC, 0, 0, 0});
    send_organ((struct patch_address){BANK_MELODIC, 0, 124, 0});
    for (uint8_t key = 43; key <= 45; key++)
        send_organ((struct patch_address){BANK_DRUMS, 0, 0, key});
}

static void send_random_exclusive(uint8_t channel)
{
    switch (below(7)) {
    case 0:
        SEND(0xF0, 0x7E, 0x7F, 0x09, below(2) ? 0x01 : 0x03, 0xF7);
        break;
    case 1:
        SEND(0xF0, 0x43, 0x10, 0x4C, 0x00, 0x00, 0x7E, 0x00, 0xF7);
        break;
    case 2:
        SEND(0xF0, 0x7F, 0x7F, 0x04, 0x03 + below(2), 0, 63 + below(3), 0xF7);
        break;
    case 3:
    case 4:
        SEND(0xF0, 0x43, 0x10, 0x4C, 0x08, channel, 0x07, below(2), 0xF7);
        break;
    default:
        SEND(0xF0, 0x41, 0x10, 0x42, 0x12, 0x40, channel ? 0x10 : 0x11, 0x15, below(2), 0, 0xF7);
    }
}

static void send_random_setting(uint8_t channel)
{
    static const uint8_t banks[] = {0, 120, 121, 124, 125, 127};
    static const uint8_t modes[] = {120, 121, 123, 124, 126, 126, 126, 127};
    uint8_t control = MIDI_CONTROL | channel, bank = PICK(banks);
    bool vibrates = bank == 121 && below(2);

    switch (below(6)) {
    case 0:
        SEND(control, CONTROL_BANK_MSB, bank);
        SEND(control, CONTROL_BANK_LSB, vibrates ? 6 : 0);
        SEND(MIDI_PROGRAM | channel, vibrates ? 124 : 0);
        break;
    case 1:
        SEND(control, CONTROL_RPN_MSB, 0);
        SEND(control, CONTROL_RPN_LSB, below(3));
        SEND(control, CONTROL_DATA_MSB, 62 + below(5));
        break;
    case 2:
        SEND(control, PICK(modes), 0);
        break;
    case 3:
        send_random_exclusive(channel);
        break;
    default:
        SEND(control, PICK(pedals), below(2) * 127);
    }
}

static void send_song(unsigned short seed)
{
    random_state[0] = random_state[1] = random_state[2] = seed;
    send_organs();
    SEND(MIDI_NOTE_ON, keys[0], 100);
    wait_ms(8);
    for (unsigned i = 0, count = below(MESSAGES); i < count; i++) {
        uint8_t channel = PICK(channels), kind = below(8);
        if (kind < 3)
            SEND(MIDI_NOTE_ON | channel, PICK(keys), 100);
        else if (kind < 5)
            SEND((below(2) ? MIDI_NOTE_OFF : MIDI_NOTE_ON) | channel, PICK(keys), 0);
        else
            send_random_setting(channel);
        wait_ms(below(2) * below(6U));
    }
    /* The keys first on some seeds, and the pedals on others. */
    for (unsigned step = 0; step < 2; step++) {
        for (size_t c = 0; c < ARRAY_SIZE(channels); c++) {
            for (size_t i = 0; step == seed % 2U && i < ARRAY_SIZE(keys); i++)
                SEND(MIDI_NOTE_OFF | channels[c], keys[i], 0);
            for (size_t i = 0; step != seed % 2U && i < ARRAY_SIZE(pedals); i++)
                SEND(MIDI_CONTROL | channels[c], pedals[i], 0);
        }
    }
    wait_ms(SETTLING_MS);
}

/* A tick is 1 ms. */
static struct buffer make_file(unsigned short seed)
{
    struct buffer file = {0};

    waited_ms = 0;
    send_song(seed);
    buffer_varint(&track, waited_ms + SETTLING_MS);
    buffer_append(&track, "\xFF\x2F\0", 3);
    buffer_append(&file, "MThd\0\0\0\6\0\0\0\1\1\xF4MTrk", 18);
    buffer_u32(&file, (uint32_t)track.size);
    buffer_append(&file, track.data, track.size);
    buffer_free(&track);
    return file;
}

/* It must have sounded, and be silent well before its end, which would stop a hanging note. */
static void assert_falls_silent(const void *data, size_t size, unsigned seed)
{
    struct smaf_document *document;
    struct smaf_player *player;
    float samples[2 * FRAMES_PER_MS];
    unsigned most = 0, last = 0;

    assert_int_equal(smaf_document_load(&document, data, size, NULL), 0);
    assert_int_equal(smaf_player_new(&player, document, NULL), 0);
    for (uint32_t ms = SETTLING_MS; ms < smaf_document_length_ms(document); ms++) {
        smaf_player_render_float(player, samples, FRAMES_PER_MS);
        last = smaf_player_voices(player);
        most = MAX(most, last);
    }
    if (most == 0 || last > 0)
        fail_msg("seed %u: %u voices at most, and %u at the end", seed, most, last);
    smaf_player_free(player);
    smaf_document_free(document);
}

TEST(no_live_note_hangs)
{
    assert_int_equal(smaf_synth_new(&synth, SMAF_RATE), 0);
    for (unsigned short seed = 0; seed < 4 * SEEDS; seed++) {
        smaf_synth_reset(synth);
        assert_int_equal(smaf_synth_set_chip(synth, seed % 3 ? 3 : 5, seed % 5 ? 16 : 32), 0);
        send_song(seed);
        if (smaf_synth_voices(synth) > 0)
            fail_msg("seed %u leaves %u voices", seed, smaf_synth_voices(synth));
    }
    smaf_synth_free(synth);
    synth = NULL;
}

TEST(no_note_of_a_file_hangs)
{
    for (unsigned short seed = 0; seed < SEEDS; seed++) {
        struct buffer file = make_file(seed);
        assert_falls_silent(file.data, file.size, seed);
        buffer_free(&file);
    }
}

TEST(no_note_of_a_converted_file_hangs)
{
    struct smaf_writer *writer;
    size_t size;

    assert_int_equal(smaf_writer_new(&writer), 0);
    assert_int_equal(smaf_writer_set(writer, SMAF_WRITER_VOLUME, 60), 0);
    for (unsigned short seed = 0; seed < SEEDS; seed++) {
        struct buffer file = make_file(seed);
        assert_int_equal(smaf_writer_import_midi(writer, file.data, file.size, NULL), 0);
        const void *data = smaf_writer_data(writer, &size);
        assert_falls_silent(data, size, seed);
        buffer_free(&file);
    }
    smaf_writer_free(writer);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(no_note_of_a_file_hangs),
        cmocka_unit_test(no_note_of_a_converted_file_hangs),
        cmocka_unit_test(no_live_note_hangs),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
