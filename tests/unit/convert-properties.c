/* Random documents, from fixed seeds: reading what was written gives the same document. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include <smaf/writer.h>

#include "model/wave.h"
#include "tests/support/files.h"
#include "tests/support/unit.h"
#include "write/message.h"

#define SEEDS 200

static unsigned short random_state[3];

static uint8_t below(unsigned limit)
{
    return (uint8_t)(nrand48(random_state) % limit);
}

/* Mostly short, and now and then long enough for any form of a duration. */
static uint32_t random_ticks(void)
{
    return (uint32_t)nrand48(random_state) % (below(40) ? 1U << below(9) : 20000);
}

static void fill_envelope(struct patch_operator *op)
{
    op->ar = below(16), op->dr = below(16), op->sr = below(16), op->rr = below(16);
    op->sl = below(16), op->tl = below(64), op->ksl = below(4), op->ksr = below(2);
    op->xof = below(2), op->sus = below(2), op->eam = below(2), op->evb = below(2);
    op->dam = below(4), op->dvb = below(4);
}

/* Its padding stays zero, so patches compare as bytes. */
static struct patch *random_patch(struct smaf_document *document, uint8_t index)
{
    struct patch *patch = document_allocate(document, sizeof(*patch));

    patch->address = below(2) ? (struct patch_address){BANK_MELODIC, below(10), index, 0}
                              : (struct patch_address){BANK_DRUMS, 0, below(10), index};
    patch->is_pcm = below(3) == 0;
    patch->panpot = below(32), patch->pe = below(2), patch->lfo = below(4);
    if (patch->is_pcm) {
        fill_envelope(&patch->operators[0]);
        patch->bo = 1;
        patch->pcm.rate_hz = (uint16_t)(1500 + random_ticks());
        patch->pcm.start = below(256), patch->pcm.loop = (uint16_t)random_ticks();
        patch->pcm.end = (uint16_t)random_ticks();
        patch->pcm.wave = below(7), patch->pcm.rom = below(2);
        return patch;
    }
    patch->key = below(128), patch->bo = below(4), patch->alg = below(8);
    for (int i = 0; i < (patch->alg < 2 ? 2 : 4); i++) {
        struct patch_operator *op = &patch->operators[i];
        fill_envelope(op);
        op->multi = below(16), op->dt = below(8), op->ws = below(32), op->fb = below(8);
    }
    return patch;
}

static struct wave *random_wave(struct smaf_document *document, unsigned format, unsigned channels)
{
    uint8_t stored[256];
    size_t size = 12 * (size_t)(1 + below(20));

    for (size_t i = 0; i < size; i++)
        stored[i] = below(256);
    return wave_decode(document_allocate(document, wave_memory_size(format, size)), format,
                       channels, stored, size);
}

static void add_setup(struct smaf_document *document)
{
    static const uint8_t formats[] = {WAVE_ADPCM,     WAVE_OFFSET_8,  WAVE_SIGNED_8,
                                      WAVE_SIGNED_16, WAVE_OFFSET_12, WAVE_SIGNED_4};

    for (uint8_t i = 1, count = below(4); i <= count; i++) {
        struct wave *wave = random_wave(document, formats[below(6)], 1 + below(2U));
        wave->rate_hz = 4000 + random_ticks();
        document_add_setup(document,
                           &(struct event){.type = EVENT_STREAM_WAVE, .number = i, .wave = wave});
    }
    document_add_setup(document, &(struct event){.type = EVENT_RESET});
    for (uint8_t i = 0, count = below(12); i < count; i++)
        document_add_setup(
            document, &(struct event){.type = EVENT_PATCH, .patch = random_patch(document, i)});
    for (uint8_t i = 0, count = below(4); i < count; i++)
        document_add_setup(document,
                           &(struct event){.type = EVENT_WAVE,
                                           .number = i,
                                           .wave = random_wave(document, formats[below(3)], 1)});
    document_add_setup(document, &(struct event){.type = EVENT_STREAM_RESERVE, .value = below(3)});
}

static struct event random_score_event(uint32_t gate_tick_ms)
{
    struct event event = {.type = EVENT_NOTE_ON, .channel = below(16), .number = below(128)};

    switch (below(14)) {
    case 0:
        return (struct event){0, EVENT_CONTROL, event.channel, below(128), below(128), .data = 0};
    case 1:
        return (struct event){0, EVENT_CONTROL, event.channel, CONTROL_RESET, 0, .data = 0};
    case 2:
        return (struct event){0, EVENT_PROGRAM, event.channel, below(128), 0, .data = 0};
    case 3:
        return (struct event){0, EVENT_BEND, event.channel, 0, 0, .bend = random_ticks() % 16384};
    case 4:
        return (struct event){.type = EVENT_MASTER_VOLUME, .value = below(128)};
    case 5:
        return (struct event){.type = EVENT_USER, .number = below(16)};
    case 6:
        return (struct event){0, EVENT_STREAM_PAN, 0, 1 + below(32), 120 + below(10), .data = 0};
    case 7:
        return (struct event){
            0, EVENT_STREAM_PAIR + below(2), 0, 1 + below(9), 10 + below(9), .data = 0};
    default:
        event.value = below(2) ? 100 : 1 + below(127); /* so that velocities repeat */
        event.gate_ms = (1 + random_ticks()) * gate_tick_ms;
        return event;
    }
}

static struct event random_master_event(void)
{
    uint8_t root = (uint8_t)(below(7) << 3 | (1 + below(7)));

    switch (below(6)) {
    case 0:
        return (struct event){0,    EVENT_CHORD, 0,
                              root, below(35),   .data = below(2) ? root * 256U : 0};
    case 1:
        return (struct event){0,        EVENT_KEY_SIGNATURE, 0, (uint8_t)(below(15) - 7), below(2),
                              .data = 0};
    case 2:
        return (struct event){.type = EVENT_TIME_SIGNATURE,
                              .number = 1 + below(64),
                              .value = (uint8_t)(2 << below(5))};
    case 3:
        return (struct event){.type = EVENT_TEMPO, .data = (1 + random_ticks()) << below(12)};
    case 4:
        return (struct event){.type = EVENT_BAR};
    default:
        return (struct event){.type = EVENT_REHEARSAL, .number = below(16)};
    }
}

static void add_sequence(struct smaf_document *document)
{
    uint32_t tick_ms = document->duration_tick_ms, now = 0;

    for (unsigned i = 0, count = 20 + below(200U); i < count; i++) {
        struct event event = random_score_event(document->gate_tick_ms);
        /* The chip ignores these after a channel's first note, so no document has them there. */
        if (event.type == EVENT_CONTROL && event.number >= CONTROL_MONO && i > 0)
            continue;
        event.time_ms = now += random_ticks() * tick_ms;
        document_add_event(document, &event);
    }
    uint32_t ticks = now / tick_ms + 2;
    document->start_ms = below(2) ? 0 : (uint32_t)nrand48(random_state) % (ticks / 2) * tick_ms;
    document->stop_ms = (ticks - below(2) * ticks / 3) * tick_ms;
    for (uint8_t i = 0, count = below(5); i < count; i++) {
        uint32_t start_ms = random_ticks() * tick_ms;
        document_add_phrase(
            document,
            &(struct phrase){{'P', "ABSK"[i]}, start_ms, start_ms + random_ticks() * tick_ms});
    }
    for (now = 0; below(20) && (now += random_ticks() * tick_ms) <= document->stop_ms;) {
        struct event event = random_master_event();
        event.time_ms = now;
        document_add_event(document, &event);
    }
}

static struct smaf_document *random_document(unsigned seed)
{
    static const uint8_t ticks_ms[] = {4, 5, 10, 20};
    static const char *const texts[] = {"Plain",        "a, b: \\c", "Été",
                                        "着信メロディ", "벨 ♪",      "Ёлка"};
    static const char *const names[] = {"ST", "AN", "CR"};
    struct smaf_document *document = document_new();

    memcpy(random_state, (unsigned short[]){0x330E, (unsigned short)seed, 0}, sizeof(random_state));
    document->fm_voices = 16U << below(2);
    document->duration_tick_ms = ticks_ms[below(4)];
    document->gate_tick_ms = ticks_ms[below(4)];
    for (unsigned i = 0; i < MIDI_CHANNELS; i++)
        document->channels[i] = (struct channel_status){below(3), below(4), below(2), below(2)};
    for (uint8_t i = 0, count = below(4); i < count; i++)
        document_add_tag(document, names[i], texts[below(ARRAY_SIZE(texts))]);
    add_setup(document);
    add_sequence(document);
    assert_int_equal(document_finish(document), 0);
    return document;
}

static void assert_same_wave(const struct wave *a, const struct wave *b)
{
    assert_int_equal(a->format, b->format);
    assert_int_equal(a->rate_hz, b->rate_hz);
    assert_int_equal(a->channels, b->channels);
    assert_int_equal(a->frames, b->frames);
    assert_memory_equal(a->samples, b->samples, a->frames * a->channels * sizeof(int16_t));
}

static void assert_same_event(const struct event *a, const struct event *b)
{
    assert_int_equal(a->time_ms, b->time_ms);
    assert_int_equal(a->type, b->type);
    assert_int_equal(a->channel, b->channel);
    assert_int_equal(a->number, b->number);
    assert_int_equal(a->value, b->value);
    if (a->type == EVENT_PATCH)
        assert_memory_equal(a->patch, b->patch, sizeof(*a->patch));
    else if (a->type == EVENT_WAVE || a->type == EVENT_STREAM_WAVE)
        assert_same_wave(a->wave, b->wave);
    else
        assert_int_equal(a->data, b->data);
}

static void assert_same_tags(const struct smaf_document *a, const struct smaf_document *b)
{
    assert_int_equal(a->tag_count, b->tag_count);
    for (size_t i = 0; i < a->tag_count; i++)
        assert_string_equal(a->tags[i].text, smaf_document_tag(b, a->tags[i].name));
}

static void assert_same_document(const struct smaf_document *a, const struct smaf_document *b)
{
    assert_null(smaf_document_warning(b, 0));
    assert_int_equal(a->chip, b->chip);
    assert_int_equal(a->fm_voices, b->fm_voices);
    assert_int_equal(a->duration_tick_ms, b->duration_tick_ms);
    assert_int_equal(a->gate_tick_ms, b->gate_tick_ms);
    assert_int_equal(a->start_ms, b->start_ms);
    assert_int_equal(a->stop_ms, b->stop_ms);
    assert_memory_equal(a->channels, b->channels, sizeof(a->channels));
    assert_same_tags(a, b);
    assert_int_equal(a->phrase_count, b->phrase_count);
    for (size_t i = 0; i < a->phrase_count; i++) {
        assert_string_equal(a->phrases[i].name, b->phrases[i].name);
        assert_int_equal(a->phrases[i].start_ms, b->phrases[i].start_ms);
        assert_int_equal(a->phrases[i].stop_ms, b->phrases[i].stop_ms);
    }
    assert_int_equal(a->setup_count, b->setup_count);
    assert_int_equal(a->event_count, b->event_count);
    for (size_t i = 0; i < a->event_count; i++)
        assert_same_event(&a->events[i], &b->events[i]);
}

static const struct smaf_document *load_written(const struct smaf_writer *writer)
{
    struct bytes file;

    file.data = smaf_writer_data(writer, &file.size);
    return load(file);
}

static int make_writer(void **writer)
{
    return smaf_writer_new((struct smaf_writer **)writer);
}

static int free_writer(void **writer)
{
    smaf_writer_free(*writer);
    return 0;
}

TEST(a_smaf_file_reads_as_the_document_that_was_written)
{
    for (unsigned seed = 0; seed < 2 * SEEDS; seed++) {
        struct smaf_document *document = random_document(seed / 2);
        assert_int_equal(smaf_writer_set(*state, SMAF_WRITER_COMPRESS, seed % 2), 0);
        assert_int_equal(smaf_writer_export_smaf(*state, document, NULL), 0);
        assert_same_document(document, load_written(*state));
        smaf_document_free(document);
    }
}

static const struct event *next_common_note(const struct smaf_document *document,
                                            const struct event *event)
{
    for (; event < document->events + document->event_count; event++)
        if (event->type == EVENT_NOTE_ON && event->number >= 24 && event->number <= 84 &&
            event->time_ms >= document->start_ms && event->time_ms < document->stop_ms)
            return event;
    return NULL;
}

/* At the slowest tempo a MIDI tick is 17 ms, and half of one may be lost. */
TEST(a_midi_file_keeps_notes_voices_and_tags_through_any_tempo_changes)
{
    assert_int_equal(smaf_writer_set(*state, SMAF_WRITER_KEEP_VOICES, 1), 0);
    for (unsigned seed = 0; seed < SEEDS; seed++) {
        struct smaf_document *before = random_document(seed);
        int result = smaf_writer_export_midi(*state, before, NULL);
        if (result == -ENOTSUP && !next_common_note(before, before->events)) {
            smaf_document_free(before); /* it has only streams */
            continue;
        }
        assert_int_equal(result, 0);
        const struct smaf_document *after = load_written(*state);
        assert_same_tags(before, after);
        assert_int_equal(before->fm_voices, after->fm_voices);
        assert_true(count_events(after, EVENT_PATCH) >= count_events(before, EVENT_PATCH));

        const struct event *a = before->events, *b = after->events;
        for (; (a = next_common_note(before, a)); a++, b++) {
            while (b->type != EVENT_NOTE_ON || b->number < 24 || b->number > 84)
                assert_true(++b < after->events + after->event_count);
            assert_int_equal(a->channel, b->channel);
            assert_int_equal(a->number, b->number);
            assert_int_equal(a->value, b->value);
            assert_in_range(before->start_ms + b->time_ms + 9 - a->time_ms, 0, 18);
        }
        assert_null(next_common_note(after, b));
        smaf_document_free(before);
    }
}

TEST(a_failure_leaves_no_file_and_a_wrong_setting_is_refused)
{
    struct smaf_error error;
    size_t size;

    assert_int_equal(smaf_writer_set(*state, SMAF_WRITER_FM_VOICES, 24), -EINVAL);
    assert_int_equal(smaf_writer_set(*state, (enum smaf_writer_option)99, 0), -EINVAL);
    assert_int_equal(smaf_writer_set_tag(*state, "title", "x"), -EINVAL);
    assert_int_equal(smaf_writer_import_sound(*state, (float[]){0.5F}, 1, 8000, NULL), 0);
    assert_non_null(smaf_writer_data(*state, &size));
    assert_int_equal(smaf_writer_import_midi(*state, "MThd", 4, &error), -EBADMSG);
    assert_non_null(strstr(error.message, "cut short"));
    assert_null(smaf_writer_data(*state, &size));
    assert_int_equal(size, 0);
}

#define WITH_WRITER(test) cmocka_unit_test_setup_teardown(test, make_writer, free_writer)

int main(void)
{
    const struct CMUnitTest tests[] = {
        WITH_WRITER(a_smaf_file_reads_as_the_document_that_was_written),
        WITH_WRITER(a_midi_file_keeps_notes_voices_and_tags_through_any_tempo_changes),
        WITH_WRITER(a_failure_leaves_no_file_and_a_wrong_setting_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
