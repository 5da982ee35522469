/* The public face of the conversions. */
#include <smaf/writer.h>

#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "base/limits.h"
#include "base/text.h"
#include "model/wave.h"
#include "player/load.h"
#include "player/loudness.h"
#include "read/charset.h"
#include "read/midi/import.h"
#include "read/midi/message.h"
#include "write/banks/banks.h"
#include "write/midi/smf.h"
#include "write/recordings/recording.h"
#include "write/smaf/container.h"
#include "write/smaf/ending.h"
#include "write/smaf/karaoke.h"

#define OPTIONS (SMAF_WRITER_RING_OUT + 1)
#define DEFAULT_TIME_BASE_MS 4
#define UNREMARKED_ENDING_MS 250 /* the release of an ordinary last note is shorter */

struct smaf_writer {
    unsigned options[OPTIONS];
    const struct smaf_bank *bank;
    struct charset encoding;         /* with an empty name to guess */
    struct smaf_document *overrides; /* only for its tags */
    struct tag tags[2 * LIMIT_TAGS]; /* those of the file that is being made */
    struct buffer file;
    struct remarks remarks;
};

int smaf_writer_new(struct smaf_writer **writer)
{
    *writer = calloc(1, sizeof(**writer));
    if (*writer && ((*writer)->overrides = document_new()))
        return 0;
    free(*writer);
    *writer = NULL;
    return -ENOMEM;
}

static void forget_file(struct smaf_writer *writer)
{
    buffer_free(&writer->file);
    remarks_free(&writer->remarks);
}

void smaf_writer_free(struct smaf_writer *writer)
{
    if (!writer)
        return;
    forget_file(writer);
    smaf_document_free(writer->overrides);
    free(writer);
}

static bool is_allowed(enum smaf_writer_option option, unsigned value)
{
    switch (option) {
    case SMAF_WRITER_COMPRESS:
    case SMAF_WRITER_KARAOKE:
    case SMAF_WRITER_KEEP_VOICES:
    case SMAF_WRITER_RING_OUT:
        return value == 1;
    case SMAF_WRITER_FM_VOICES:
        return value == 16 || value == 32;
    case SMAF_WRITER_TIME_BASE_MS:
        return value == 4 || value == 5 || value == 10 || value == 20;
    case SMAF_WRITER_VOLUME:
        return value <= 127;
    case SMAF_WRITER_MAX_MS:
    case SMAF_WRITER_START_MS:
        return true;
    case SMAF_WRITER_CHIP:
        return value == 2 || value == 3;
    case SMAF_WRITER_RATE_HZ:
        return value >= RECORDING_LOWEST_RATE_HZ && value <= RECORDING_HIGHEST_RATE_HZ;
    }
    return false;
}

int smaf_writer_set(struct smaf_writer *writer, enum smaf_writer_option option, unsigned value)
{
    if ((unsigned)option >= OPTIONS || (value != 0 && !is_allowed(option, value)))
        return -EINVAL;
    writer->options[option] = value;
    return 0;
}

int smaf_writer_set_tag(struct smaf_writer *writer, const char *name, const char *utf8)
{
    if (strlen(name) != 2 || !ascii_is_word(name, 2) || strlen(utf8) > UINT16_MAX)
        return -EINVAL;
    return document_add_tag(writer->overrides, name, utf8);
}

void smaf_writer_set_bank(struct smaf_writer *writer, const struct smaf_bank *bank)
{
    writer->bank = bank;
}

int smaf_writer_set_encoding(struct smaf_writer *writer, const char *encoding)
{
    if (encoding && !charset_is_known(encoding))
        return -EINVAL;
    writer->encoding = charset_named(encoding ? encoding : "");
    return 0;
}

/* A0 to A2 name the authoring tool that wrote a file, so they are not true of a copy. */
static bool names_a_tool(const struct tag *tag)
{
    return tag->name[0] == 'A' && tag->name[1] >= '0' && tag->name[1] <= '2';
}

/* A view of the document with the writer's tags over its own. */
static struct smaf_document with_tags(struct smaf_writer *writer,
                                      const struct smaf_document *document)
{
    const struct smaf_document *overrides = writer->overrides;
    struct smaf_document view = *document;

    view.tags = writer->tags;
    view.tag_count = 0;
    for (size_t i = 0; i < overrides->tag_count; i++)
        if (*overrides->tags[i].text)
            view.tags[view.tag_count++] = overrides->tags[i];
    for (size_t i = 0; i < document->tag_count; i++)
        if (!smaf_document_tag(overrides, document->tags[i].name) &&
            !names_a_tool(&document->tags[i]))
            view.tags[view.tag_count++] = document->tags[i];
    return view;
}

static void write_smaf(struct smaf_writer *writer, const struct smaf_document *document,
                       struct smaf_extras extras)
{
    struct smaf_document view = with_tags(writer, document);

    extras.compress = writer->options[SMAF_WRITER_COMPRESS];
    smaf_write(&writer->file, &view, &extras);
}

/* Ends each conversion. `made` is the document that it built, if any, and is freed. */
static int conclude(struct smaf_writer *writer, struct smaf_document *made,
                    struct smaf_error *error)
{
    int result = made ? document_error(made, error) : 0;

    smaf_document_free(made);
    if (result == 0 && (writer->file.failed || writer->remarks.lines.failed))
        result = error_out_of_memory(error);
    if (result < 0)
        forget_file(writer);
    return result;
}

/* A song that was cut on purpose is expected to end abruptly. */
static void end_song(struct smaf_writer *writer, struct smaf_document *document)
{
    uint32_t tick_ms = document->duration_tick_ms;
    uint32_t max_ms = writer->options[SMAF_WRITER_MAX_MS];
    bool was_cut = max_ms && smaf_document_length_ms(document) + tick_ms > max_ms;
    struct ending ending;

    writer->file.failed |= ending_measure(&ending, document) < 0;
    if (writer->options[SMAF_WRITER_RING_OUT])
        document->stop_ms += (ending.audible_ms + tick_ms - 1) / tick_ms * tick_ms;
    else if (ending.loud_ms > UNREMARKED_ENDING_MS && !was_cut)
        remarks_add(&writer->remarks,
                    "dropped the last %.1f s of the closing notes: ring-out was not asked for",
                    ending.audible_ms / 1000.0);
}

static void make_karaoke(struct smaf_writer *writer, struct buffer *graphics, const struct smf *smf,
                         const struct smaf_document *document)
{
    bool has_lyrics = karaoke_write(graphics, smf, document);

    writer->file.failed |= graphics->failed;
    if (has_lyrics && !writer->options[SMAF_WRITER_KARAOKE]) {
        remarks_add(&writer->remarks, "dropped the lyrics: karaoke was not asked for");
        buffer_free(graphics);
    } else if (!has_lyrics && writer->options[SMAF_WRITER_KARAOKE]) {
        remarks_add(&writer->remarks, "made no karaoke track: the MIDI file has no lyrics");
    }
}

static void convert_song(struct smaf_writer *writer, struct smaf_document *document,
                         const struct smf *smf)
{
    const unsigned *options = writer->options;
    struct midi_import_result result = {.remarks = &writer->remarks};
    struct midi_import_options import = {
        .tick_ms = MAX(options[SMAF_WRITER_TIME_BASE_MS], DEFAULT_TIME_BASE_MS),
        .fm_voices = options[SMAF_WRITER_FM_VOICES],
        .bank = writer->bank,
        .for_handset = true,
    };
    struct buffer graphics = {0};

    for (size_t i = 0; i < document->warning_count; i++)
        remarks_add(&writer->remarks, "%s", document->warnings[i].text);
    if (midi_import(document, smf, &import, &result) < 0 || load_choose_voice_mode(document) < 0)
        return;
    if (result.notes == 0) {
        document_fail(document, -EBADMSG, "the MIDI file has no notes that the MA-3 can play");
        return;
    }
    if (options[SMAF_WRITER_VOLUME])
        loudness_set(document, options[SMAF_WRITER_VOLUME]);
    else if (!result.made_for_chip && loudness_fit(document) < 0)
        writer->file.failed = true;
    end_song(writer, document);
    make_karaoke(writer, &graphics, smf, document);
    write_smaf(
        writer, document,
        (struct smaf_extras){.guide_channels = result.guide_channels, .graphics = &graphics});
    buffer_free(&graphics);
}

int smaf_writer_import_midi(struct smaf_writer *writer, const void *data, size_t size,
                            struct smaf_error *error)
{
    forget_file(writer);
    if (size > LIMIT_FILE_BYTES)
        return error_too_large(error, LIMIT_FILE_BYTES);

    struct smaf_document *document = document_new();
    struct smf smf = {0};
    uint64_t start_us = writer->options[SMAF_WRITER_START_MS] * (uint64_t)1000;

    if (!document)
        return error_out_of_memory(error);
    document->options.encoding = writer->encoding.name[0] ? writer->encoding.name : NULL;
    if (smf_read(&smf, reader_of(data, size), document) == 0) {
        if (start_us && !smf_cut_head(&smf, start_us))
            document_fail(document, -EINVAL,
                          "it ends at %.1f s, before the start that was asked for",
                          (double)smf.events[smf.count - 1].time_us / 1e6);
        if (writer->options[SMAF_WRITER_MAX_MS])
            smf_cut_tail(&smf, writer->options[SMAF_WRITER_MAX_MS] * (uint64_t)1000);
        convert_song(writer, document, &smf);
    }
    smf_free(&smf);
    return conclude(writer, document, error);
}

int smaf_writer_import_sound(struct smaf_writer *writer, const float *samples, size_t count,
                             unsigned rate_hz, struct smaf_error *error)
{
    const unsigned *options = writer->options;
    struct smaf_document *document = document_new();
    struct recording recording = {samples, count, rate_hz};
    struct recording_options import = {
        .chip = options[SMAF_WRITER_CHIP] == 2 ? CHIP_MA2 : CHIP_MA3,
        .rate_hz = options[SMAF_WRITER_RATE_HZ],
        .volume = (uint8_t)(options[SMAF_WRITER_VOLUME] ? options[SMAF_WRITER_VOLUME] : 127),
    };

    forget_file(writer);
    if (!document)
        return error_out_of_memory(error);
    if (options[SMAF_WRITER_MAX_MS])
        recording.count =
            (size_t)MIN(count, (uint64_t)options[SMAF_WRITER_MAX_MS] * rate_hz / 1000);
    for (size_t i = 0; i < writer->overrides->tag_count; i++)
        import.tag_bytes += sizeof("ST:,") + strlen(writer->overrides->tags[i].text);
    if (recording_import(document, &recording, &import, &writer->remarks) == 0)
        write_smaf(writer, document, (struct smaf_extras){0});
    return conclude(writer, document, error);
}

static void remark_on_copy_status(struct smaf_writer *writer, unsigned status)
{
    static const char *const forbidden[] = {
        [SMAF_COPY_NO_TRANSFER] = "sending",
        [SMAF_COPY_NO_SAVE] = "saving",
        [SMAF_COPY_NO_TRANSFER | SMAF_COPY_NO_SAVE] = "sending and saving",
        [SMAF_COPY_NO_EDIT] = "editing",
        [SMAF_COPY_NO_TRANSFER | SMAF_COPY_NO_EDIT] = "sending and editing",
        [SMAF_COPY_NO_SAVE | SMAF_COPY_NO_EDIT] = "saving and editing",
        [SMAF_COPY_NO_TRANSFER | SMAF_COPY_NO_SAVE | SMAF_COPY_NO_EDIT] =
            "sending, saving and editing",
    };

    if (status)
        remarks_add(&writer->remarks, "its author's copy status forbids %s it",
                    forbidden[status % ARRAY_SIZE(forbidden)]);
}

static void remark_on_source(struct smaf_writer *writer, const struct smaf_document *document)
{
    remark_on_copy_status(writer, (unsigned)smaf_document_get(document, SMAF_DOCUMENT_COPY_STATUS));
    if (document->graphics)
        remarks_add(&writer->remarks, "dropped the graphics track");
    for (size_t i = 0; i < document->unplayed_count; i++)
        remarks_add(&writer->remarks, "dropped %s", document->unplayed[i]);
}

int smaf_writer_export_smaf(struct smaf_writer *writer, const struct smaf_document *document,
                            struct smaf_error *error)
{
    bool has_foreign_sound = false;

    forget_file(writer);
    for (size_t i = 0; i < document->event_count; i++)
        has_foreign_sound |=
            document->events[i].type == EVENT_STREAM_WAVE &&
            (!document->events[i].wave->stored || document->events[i].wave->format == WAVE_MP3);
    if (document->chip != CHIP_MA3 || has_foreign_sound ||
        document->duration_tick_ms < DEFAULT_TIME_BASE_MS)
        return error_set(error, -ENOTSUP, "only an MA-3 file can be written as SMAF again");
    remark_on_source(writer, document);
    write_smaf(writer, document, (struct smaf_extras){0});
    return conclude(writer, NULL, error);
}

int smaf_writer_export_midi(struct smaf_writer *writer, const struct smaf_document *document,
                            struct smaf_error *error)
{
    struct smaf_document view = with_tags(writer, document);

    forget_file(writer);
    remark_on_source(writer, document);
    size_t notes =
        smf_write(&writer->file, &view,
                  writer->options[SMAF_WRITER_KEEP_VOICES] ? MIDI_FLAVOUR_VOICES : MIDI_FLAVOUR_GM,
                  &writer->remarks);
    if (notes == 0 && !writer->file.failed &&
        smaf_document_get(document, SMAF_DOCUMENT_STREAMS) > 0) {
        forget_file(writer);
        return error_set(error, -ENOTSUP,
                         "it holds only recorded sound, which MIDI cannot carry: use smaf render");
    }
    if (notes == 0)
        remarks_add(&writer->remarks, "the MIDI file is silent: the source has no notes");
    return conclude(writer, NULL, error);
}

int smaf_writer_export_bank(struct smaf_writer *writer, const struct smaf_bank *bank,
                            enum smaf_bank_format format, struct smaf_error *error)
{
    int result = 0;

    forget_file(writer);
    if (format == SMAF_BANK_FORMAT_MIDNAM)
        bank_write_midnam(&writer->file, bank, smaf_document_tag(writer->overrides, "ST"));
    else if (bank && bank->patch_count == 0)
        result = error_set(error, -EBADMSG, "the bank has no voices of its own");
    else if (format == SMAF_BANK_FORMAT_TEXT)
        bank_write_text(&writer->file, bank);
    else if (format == SMAF_BANK_FORMAT_SYX)
        bank_write_exclusives(&writer->file, bank, &writer->remarks);
    else if (format == SMAF_BANK_FORMAT_VM3)
        result = bank_write_vm3(&writer->file, bank, &writer->remarks, error);
    else
        result = error_set(error, -EINVAL, "the bank format %d is unknown", (int)format);
    if (result < 0)
        forget_file(writer);
    return result < 0 ? result : conclude(writer, NULL, error);
}

const void *smaf_writer_data(const struct smaf_writer *writer, size_t *size)
{
    *size = writer->file.size;
    return writer->file.data;
}

const char *smaf_writer_remark(const struct smaf_writer *writer, size_t index)
{
    return remarks_get(&writer->remarks, index);
}
