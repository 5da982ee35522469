#include "tests/fuzz/fuzz.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

#include <smaf/smaf.h>

#include "base/text.h"
#include "model/document.h"
#include "model/master.h"
#include "synth/synth.h"

#define PLAYED_FRAMES 256
#define SENT_EVENTS 128
#define FRAMES_BETWEEN_EVENTS 16
#define DRAWN_FRAMES 8
#define SCREEN_SIDE 37

void fuzz_check_line(const char *text)
{
    char safe[1024];
    text_copy_safe(safe, sizeof(safe), text);
    assert(*text && strcmp(safe, text) == 0);
}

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
    struct smaf_graphics *graphics;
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

void fuzz_document(const char *magic, const uint8_t *data, size_t size)
{
    if (size < strlen(magic) || memcmp(data, magic, strlen(magic)) != 0)
        return;
    struct smaf_document *document;
    struct smaf_error error;
    if (smaf_document_load(&document, data, size, &error) < 0) {
        fuzz_check_line(error.message);
        return;
    }
    check_document(document);
    play(document);
    send_events(document);
    draw(document, size % 2 ? SMAF_GRAPHICS_256_COLORS : 0);
    smaf_document_free(document);
}
