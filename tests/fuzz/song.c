/* A SMAF or MIDI file: to sound, to frames, through the check, and through every conversion. */
#include <errno.h>
#include <stdlib.h>

#include <smaf/check.h>
#include <smaf/smaf.h>
#include <smaf/writer.h>

#include "model/document.h"
#include "model/master.h"
#include "synth/synth.h"
#include "tests/fuzz/fuzz.h"

#define PLAYED_FRAMES 256
#define SENT_EVENTS 128
#define FRAMES_BETWEEN_EVENTS 16
#define DRAWN_FRAMES 8
#define SCREEN_SIDE 37

static void check_document(const struct smaf_document *document)
{
    assert(document->start_ms <= document->stop_ms);
    for (size_t i = 0; i < document->warning_count; i++)
        fuzz_check_line(document->warnings[i].text);
    for (size_t i = 0; i < document->tag_count; i++)
        assert(utf8_is_valid(document->tags[i].text, strlen(document->tags[i].text)));
    for (size_t i = 0; i < document->event_count; i++) {
        char name[MASTER_NAME_BYTES];
        master_name(&document->events[i], name);
        assert(document->events[i].channel < EVENT_CHANNELS);
        assert(i == 0 || document->events[i - 1].time_ms <= document->events[i].time_ms);
    }
}

static void play(const struct smaf_document *document)
{
    struct smaf_player *player;
    int16_t samples[PLAYED_FRAMES * 2];
    if (smaf_player_new(&player, document, NULL) < 0)
        return;
    uint32_t length_ms = smaf_document_length_ms(document);
    smaf_player_set_loops(player, SMAF_LOOP_FOREVER, 0);
    smaf_player_render(player, samples, PLAYED_FRAMES);
    smaf_player_set_speed(player, 400);
    smaf_player_set_key(player, 12);
    smaf_player_seek(player, length_ms / 2);
    smaf_player_render(player, samples, PLAYED_FRAMES);
    smaf_player_seek(player, length_ms - MIN(length_ms, 1));
    smaf_player_render(player, samples, PLAYED_FRAMES);
    if (document->phrase_count && smaf_player_set_phrase(player, document->phrases[0].name) == 0)
        smaf_player_render(player, samples, PLAYED_FRAMES);
    smaf_player_free(player);
}

/* With the waits left out, so that a short run reaches all that the events can do to the chip. */
static void send_events(const struct smaf_document *document)
{
    struct smaf_bank *bank;
    if (smaf_bank_new(&bank) < 0)
        return;
    struct synth *synth = synth_new(&(struct synth_config){
        .chip = document->chip, .fm_voices = document->fm_voices, .bank = bank});
    for (size_t i = 0; synth && i < MIN(document->event_count, SENT_EVENTS); i++) {
        int32_t samples[FRAMES_BETWEEN_EVENTS * 2];
        synth_send(synth, &document->events[i]);
        synth_render(synth, samples, FRAMES_BETWEEN_EVENTS);
    }
    synth_free(synth);
    smaf_bank_free(bank);
}

static void draw(const struct smaf_document *document, unsigned flags)
{
    static uint32_t pixels[SCREEN_SIDE * SCREEN_SIDE];
    static bool has_module;
    struct smaf_graphics *graphics;

    has_module = has_module || smaf_graphics_init(NULL) == 0;
    assert(has_module == HAVE_GRAPHICS); /* or else no picture would be fuzzed */
    if (smaf_graphics_new(&graphics, document, SCREEN_SIDE, SCREEN_SIDE,
                          flags | SMAF_GRAPHICS_FORCE_SIZE, NULL, NULL) < 0)
        return;
    for (size_t i = 0; smaf_graphics_warning(graphics, i); i++)
        fuzz_check_line(smaf_graphics_warning(graphics, i));
    uint32_t length_ms = smaf_graphics_length_ms(graphics);
    for (uint32_t i = 0; i < DRAWN_FRAMES; i++)
        smaf_graphics_draw(graphics, length_ms * i / DRAWN_FRAMES, pixels,
                           SCREEN_SIDE * sizeof(pixels[0]));
    smaf_graphics_free(graphics);
}

static void check_rules(const uint8_t *data, size_t size)
{
    struct smaf_check *check;
    if (smaf_check_new(&check, data, size, NULL, NULL) < 0)
        return;
    for (size_t i = 0; smaf_check_fault(check, i); i++)
        fuzz_check_line(smaf_check_fault(check, i));
    for (size_t i = 0; smaf_check_remark(check, i); i++)
        fuzz_check_line(smaf_check_remark(check, i));
    smaf_check_free(check);
}

/* What is written must read again. */
static void read_again(const struct smaf_writer *writer, int result)
{
    struct smaf_document *document;
    size_t size;
    const void *data = smaf_writer_data(writer, &size);

    if (result < 0)
        return;
    result = smaf_document_load(&document, data, size, NULL);
    assert(result == 0 || result == -EFBIG);
    smaf_document_free(document);
}

static void convert(const struct smaf_document *document, const uint8_t *data, size_t size)
{
    struct smaf_writer *writer;
    if (smaf_writer_new(&writer) < 0)
        return;
    smaf_writer_set(writer, SMAF_WRITER_VOLUME, 100); /* choosing one would play it all */
    smaf_writer_set(writer, SMAF_WRITER_KARAOKE, 1);
    smaf_writer_set(writer, SMAF_WRITER_COMPRESS, size & 1);
    smaf_writer_set(writer, SMAF_WRITER_KEEP_VOICES, size >> 1 & 1);
    smaf_writer_set(writer, SMAF_WRITER_START_MS, size >> 2 & 1 ? 10 : 0);
    read_again(writer, smaf_writer_import_midi(writer, data, size, NULL));
    read_again(writer, smaf_writer_export_smaf(writer, document, NULL));
    read_again(writer, smaf_writer_export_midi(writer, document, NULL));
    smaf_writer_free(writer);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct smaf_document *document;
    struct smaf_error error;

    check_rules(data, size);
    if (smaf_document_load(&document, data, size, &error) < 0) {
        fuzz_check_line(error.message);
        return 0;
    }
    check_document(document);
    play(document);
    send_events(document);
    draw(document, size % 2 ? SMAF_GRAPHICS_256_COLORS : 0);
    convert(document, data, size);
    smaf_document_free(document);
    return 0;
}
