/*
 * Makes SMAF and MIDI files in memory. One thread at a time may use a writer. It keeps its
 * settings from one file to the next, and each file until the next is made.
 */
#pragma once

#include <stddef.h>

#include <smaf/bank.h>
#include <smaf/base.h>
#include <smaf/document.h>

struct smaf_writer;

/* Each starts at 0, which is "no", or leaves the choice to the writer. */
enum smaf_writer_option {
    SMAF_WRITER_COMPRESS = 0,     /* 1: Huffman-code an MA-3 sequence */
    SMAF_WRITER_FM_VOICES = 1,    /* from MIDI: 16 or 32 */
    SMAF_WRITER_TIME_BASE_MS = 2, /* from MIDI: 4, 5, 10 or 20 */
    SMAF_WRITER_KARAOKE = 3,      /* from MIDI, 1: lyrics become a graphics track */
    SMAF_WRITER_VOLUME = 4,       /* from MIDI or sound: the master volume, 1-127 */
    SMAF_WRITER_MAX_MS = 5,       /* from MIDI or sound: take no more than this */
    SMAF_WRITER_CHIP = 6,         /* from sound: 3 for an MA-3 stream, 2 for an MA-2 audio track */
    SMAF_WRITER_RATE_HZ = 7,      /* from sound: 4000-16000; the MA-2 has 4000 and 8000 */
    SMAF_WRITER_KEEP_VOICES = 8,  /* to MIDI, 1: voices and waves go as MA-3 exclusives */
    SMAF_WRITER_START_MS = 9,     /* from MIDI: leave out this much of the head */
    SMAF_WRITER_RING_OUT = 10,    /* from MIDI, 1: lengthen the song by its last notes' decay */
};

SMAF_API int smaf_writer_new(struct smaf_writer **writer);

/* NULL is allowed. */
SMAF_API void smaf_writer_free(struct smaf_writer *writer);

/* -EINVAL for an unknown option or a value that it does not take. */
SMAF_API int smaf_writer_set(struct smaf_writer *writer, enum smaf_writer_option option,
                             unsigned value);

/* Replaces a two-letter tag of the source, such as "ST". An empty text removes it. */
SMAF_API int smaf_writer_set_tag(struct smaf_writer *writer, const char *name, const char *utf8);

/* From MIDI: embeds the loaded voices that the song uses. The bank is borrowed, or NULL. */
SMAF_API void smaf_writer_set_bank(struct smaf_writer *writer, const struct smaf_bank *bank);

/*
 * From MIDI: reads the song's text in this iconv encoding; NULL guesses it. -EINVAL if it is
 * unknown.
 */
SMAF_API int smaf_writer_set_encoding(struct smaf_writer *writer, const char *encoding);

/*
 * These five each make a file. They fail with -EBADMSG (the source is unfit), -ENOTSUP, -EINVAL,
 * -EFBIG or -ENOMEM. A file that is made may still be too much for a handset.
 */

/* A Standard MIDI File as SMAF for the MA-3. */
SMAF_API int smaf_writer_import_midi(struct smaf_writer *writer, const void *data, size_t size,
                                     struct smaf_error *error);

/* Sound of one channel, whose full scale is 1, as SMAF. */
SMAF_API int smaf_writer_import_sound(struct smaf_writer *writer, const float *samples,
                                      size_t count, unsigned rate_hz, struct smaf_error *error);

/* A document that was loaded from an MA-3 file as SMAF again, without its graphics. */
SMAF_API int smaf_writer_export_smaf(struct smaf_writer *writer,
                                     const struct smaf_document *document,
                                     struct smaf_error *error);

/* Any document, from its start point to its stop point, as a Standard MIDI File. */
SMAF_API int smaf_writer_export_midi(struct smaf_writer *writer,
                                     const struct smaf_document *document,
                                     struct smaf_error *error);

enum smaf_bank_format {
    SMAF_BANK_FORMAT_TEXT = 0,   /* .ini, to read and edit; it alone loses nothing */
    SMAF_BANK_FORMAT_VM3 = 1,    /* for Yamaha's MA-3 authoring tool */
    SMAF_BANK_FORMAT_SYX = 2,    /* MA-3 exclusives, for a sequencer to send */
    SMAF_BANK_FORMAT_MIDNAM = 3, /* only the names; the tag "ST" is added to the model's */
};

/* The patches and waves that were loaded into a bank, or with a NULL bank the built-in patches. */
SMAF_API int smaf_writer_export_bank(struct smaf_writer *writer, const struct smaf_bank *bank,
                                     enum smaf_bank_format format, struct smaf_error *error);

/* The file that was made last. NULL and 0 after a failure. */
SMAF_API const void *smaf_writer_data(const struct smaf_writer *writer, size_t *size);

/* Something that it dropped or changed, or NULL when `index` is past the last. */
SMAF_API const char *smaf_writer_remark(const struct smaf_writer *writer, size_t index);
