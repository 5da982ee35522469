/* A parsed file. It never changes, so any number of threads and players may share one. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include <smaf/base.h>

struct smaf_document;

enum smaf_format {
    SMAF_FORMAT_UNKNOWN = 0,
    SMAF_FORMAT_SMAF = 1,
    SMAF_FORMAT_MIDI = 2,  /* a Standard MIDI File, bare or in RIFF */
    SMAF_FORMAT_BANK = 3,  /* one of Yamaha's voice banks, for smaf_bank_load */
    SMAF_FORMAT_OTHER = 4, /* something that libsmaf can name but not read */
};

/* smaf_probe looks at no more than this. */
#define SMAF_PROBE_BYTES 16

/*
 * Tells a file's format from its first bytes. `name`, if not NULL, gets words for a message, such
 * as "a ZIP archive", or NULL for an unknown format. Real-time safe.
 */
SMAF_API enum smaf_format smaf_probe(const void *data, size_t size, const char **name);

/*
 * Parses a SMAF or Standard MIDI file; `data` is not needed afterwards. Fails with -EBADMSG (it
 * cannot be played), -EFBIG (it is past a limit) or -ENOMEM.
 */
SMAF_API int smaf_document_load(struct smaf_document **document, const void *data, size_t size,
                                struct smaf_error *error);

/* Later versions add members at the end. Zero is the default of each. */
struct smaf_load_options {
    size_t size;          /* sizeof(struct smaf_load_options) */
    const char *encoding; /* of the file's text, whatever it declares: an iconv name */

    /*
     * Is asked, on the loading thread, before `bytes` more memory is taken, and may refuse. Once
     * the load is over, all but SMAF_DOCUMENT_MEMORY_BYTES of what it granted is free again.
     */
    bool (*reserve)(void *context, size_t bytes);
    void *context;
};

/*
 * The same with options, which may be NULL. It also fails with -EINVAL (an unknown encoding or
 * option), and with -ENOBUFS when `reserve` refuses.
 */
SMAF_API int smaf_document_load_with(struct smaf_document **document, const void *data, size_t size,
                                     const struct smaf_load_options *options,
                                     struct smaf_error *error);

/* Adds an owner, on any thread, and returns the document. NULL is allowed. */
SMAF_API struct smaf_document *smaf_document_ref(struct smaf_document *document);

/* Each owner calls this, and the last call frees the document. NULL is allowed. */
SMAF_API void smaf_document_free(struct smaf_document *document);

/* The functions from here to smaf_document_warning are real-time safe. */

/* From the start point to the stop point. */
SMAF_API uint32_t smaf_document_length_ms(const struct smaf_document *document);

enum smaf_document_property {
    SMAF_DOCUMENT_FORMAT = 0,       /* an enum smaf_format */
    SMAF_DOCUMENT_MEMORY_BYTES = 1, /* that the document holds */

    SMAF_DOCUMENT_START_MS = 2,    /* the start point, from the head of the sequence */
    SMAF_DOCUMENT_LEAD_IN_MS = 3,  /* silence before the first pass, outside the length */
    SMAF_DOCUMENT_RING_OUT_MS = 4, /* time to ring after the last pass, outside the length */

    SMAF_DOCUMENT_NOTES = 5,
    SMAF_DOCUMENT_PATCHES = 6,  /* the sounds that the file defines: Yamaha's "voices" */
    SMAF_DOCUMENT_WAVES = 7,    /* the samples that those patches play */
    SMAF_DOCUMENT_STREAMS = 8,  /* recordings that play whole */
    SMAF_DOCUMENT_CHANNELS = 9, /* bit n is set if channel n has notes; 32-35 are an audio track */
    SMAF_DOCUMENT_FM_VOICES = 10, /* the polyphony that it asks of the chip: 16 or 32 */

    SMAF_DOCUMENT_HAS_GRAPHICS = 11, /* 1 or 0 */
    SMAF_DOCUMENT_GRAPHICS_MS = 12,  /* from the start point to the end of that track */
    SMAF_DOCUMENT_SCREEN_WIDTH = 13, /* in pixels; 0 if the file states none */
    SMAF_DOCUMENT_SCREEN_HEIGHT = 14,

    SMAF_DOCUMENT_COPY_STATUS = 15, /* what its author forbids: SMAF_COPY_* bits */
    SMAF_DOCUMENT_COPY_COUNT = 16,  /* how often handsets have copied it */

    /* From the start point to the end of the longest track: the music, graphics or master track. */
    SMAF_DOCUMENT_DURATION_MS = 17,
};

#define SMAF_COPY_NO_TRANSFER 0x1
#define SMAF_COPY_NO_SAVE 0x2
#define SMAF_COPY_NO_EDIT 0x4

/* A property's value, which is never negative, or -EINVAL for one that this version lacks. */
SMAF_API int64_t smaf_document_get(const struct smaf_document *document,
                                   enum smaf_document_property property);

/* The chip that it plays as: "MA-1", "MA-2", "MA-3", "MA-5", "MA-7" or "Phrase". */
SMAF_API const char *smaf_document_chip(const struct smaf_document *document);

/* The UTF-8 text of a two-letter tag such as "ST" (title) or "AN" (artist), or NULL. */
SMAF_API const char *smaf_document_tag(const struct smaf_document *document, const char *name);

/* These four list things. Each returns NULL when `index` is past the last. */

/* The name of a tag, for smaf_document_tag. */
SMAF_API const char *smaf_document_tag_name(const struct smaf_document *document, size_t index);

/*
 * The name of a phrase, such as "PA". Its times count from the head of the sequence, as
 * SMAF_DOCUMENT_START_MS does. Either pointer may be NULL.
 */
SMAF_API const char *smaf_document_phrase(const struct smaf_document *document, size_t index,
                                          uint32_t *start_ms, uint32_t *stop_ms);

/* Something in the file that is not played, such as "speech". */
SMAF_API const char *smaf_document_unplayed(const struct smaf_document *document, size_t index);

/* A fault that the file plays in spite of. */
SMAF_API const char *smaf_document_warning(const struct smaf_document *document, size_t index);

/*
 * Makes UTF-8, which the caller frees, of text in an iconv encoding. With a NULL encoding it is
 * guessed, as for a MIDI file's text. Fails with -EINVAL (an unknown encoding) or -ENOMEM.
 */
SMAF_API int smaf_text_decode(char **utf8, const void *data, size_t size, const char *encoding);
