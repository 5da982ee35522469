/* Tells a file's format by its first bytes, and hands it to that format's loader. */
#include "read/formats.h"

#include <errno.h>
#include <string.h>

#include "base/error.h"
#include "base/limits.h"
#include "read/charset.h"

struct file_format {
    const char *magic;
    size_t offset;    /* of the magic */
    const char *name; /* with its article */
    enum smaf_format kind;
};

/* The first match counts. */
static const struct file_format formats[] = {
    {"MMMD", 0, "a SMAF file", SMAF_FORMAT_SMAF},
    {"MThd", 0, "a MIDI file", SMAF_FORMAT_MIDI},
    {"RMID", 8, "a MIDI file", SMAF_FORMAT_MIDI},
    {"melo", 0, "an MFi (i-melody) file", SMAF_FORMAT_OTHER},
    {"cmid", 0, "a CMX (.pmd) file", SMAF_FORMAT_OTHER},
    {"BEGIN:IMELODY", 0, "an iMelody file", SMAF_FORMAT_OTHER},
    {"XMF_", 0, "an XMF file", SMAF_FORMAT_OTHER},
    {"FMM3", 0, "a .vm3 voice bank", SMAF_FORMAT_BANK},
    {"VOM5", 0, "a .vm5 voice bank", SMAF_FORMAT_BANK},
    {"FM  ", 0, "a .vma voice bank", SMAF_FORMAT_BANK},
    {"WAVE", 8, "a RIFF WAVE file", SMAF_FORMAT_OTHER},
    {"RIFF", 0, "a RIFF file", SMAF_FORMAT_OTHER},
    {"PK\3\4", 0, "a ZIP archive", SMAF_FORMAT_OTHER},
    {"\x1F\x8B", 0, "a gzip file", SMAF_FORMAT_OTHER},
    {"Rar!", 0, "a RAR archive", SMAF_FORMAT_OTHER},
    {"7z\xBC\xAF", 0, "a 7-Zip archive", SMAF_FORMAT_OTHER},
    {"ID3", 0, "an MP3 file", SMAF_FORMAT_OTHER},
    {"\xFF\xFB", 0, "an MP3 file", SMAF_FORMAT_OTHER},
    {"OggS", 0, "an Ogg file", SMAF_FORMAT_OTHER},
    {"fLaC", 0, "a FLAC file", SMAF_FORMAT_OTHER},
    {"#!AMR", 0, "an AMR file", SMAF_FORMAT_OTHER},
    {"ftyp", 4, "an MP4 or 3GP file", SMAF_FORMAT_OTHER},
    {"\x89PNG", 0, "a PNG image", SMAF_FORMAT_OTHER},
    {"\xFF\xD8\xFF", 0, "a JPEG image", SMAF_FORMAT_OTHER},
    {"GIF8", 0, "a GIF image", SMAF_FORMAT_OTHER},
    {"<!DOCTYPE", 0, "a web page", SMAF_FORMAT_OTHER},
    {"<!doctype", 0, "a web page", SMAF_FORMAT_OTHER},
    {"<html", 0, "a web page", SMAF_FORMAT_OTHER},
};

static const struct file_format *find_format(struct reader file)
{
    for (size_t i = 0; i < ARRAY_SIZE(formats); i++) {
        struct reader head = file;
        reader_bytes(&head, formats[i].offset);
        if (reader_match(&head, formats[i].magic, strlen(formats[i].magic)))
            return &formats[i];
    }
    return NULL;
}

enum smaf_format smaf_probe(const void *data, size_t size, const char **name)
{
    const struct file_format *format = find_format(reader_of(data, size));

    if (name)
        *name = format ? format->name : NULL;
    return format ? format->kind : SMAF_FORMAT_UNKNOWN;
}

/* Copies a caller's options, which may be from an older or a newer version than this one. */
static int copy_options(struct smaf_load_options *copy, const struct smaf_load_options *options,
                        struct smaf_error *error)
{
    *copy = (struct smaf_load_options){0};
    if (!options)
        return 0;
    if (options->size < sizeof(*copy))
        return error_set(error, -EINVAL, "the load options do not state their size");
    for (size_t i = sizeof(*copy); i < options->size; i++)
        if (((const uint8_t *)options)[i] != 0)
            return error_set(error, -EINVAL, "a load option needs a newer libsmaf");
    *copy = *options;
    if (copy->encoding && !charset_is_known(copy->encoding))
        return error_set(error, -EINVAL, "the encoding %s is unknown; iconv -l lists them",
                         copy->encoding);
    return 0;
}

int formats_read(struct smaf_document **document, const void *data, size_t size,
                 const struct smaf_load_options *options, struct smaf_error *error)
{
    struct smaf_load_options copy;

    *document = NULL;
    if (copy_options(&copy, options, error) < 0)
        return -EINVAL;
    if (size == 0)
        return error_set(error, -EBADMSG, "the file is empty");
    if (size > LIMIT_FILE_BYTES)
        return error_too_large(error, LIMIT_FILE_BYTES);
    struct reader file = reader_of(data, size);
    const struct file_format *format = find_format(file);
    if (!format)
        return error_set(error, -EBADMSG, "not a SMAF or MIDI file: no MMMD or MThd at byte 0");
    if (format->kind != SMAF_FORMAT_SMAF && format->kind != SMAF_FORMAT_MIDI)
        return error_set(error, -EBADMSG, "not a SMAF or MIDI file: byte %zu marks it as %s",
                         format->offset, format->name);

    struct smaf_document *loaded = document_new();
    if (!loaded)
        return error_out_of_memory(error);
    loaded->format = format->kind;
    int result = document_set_options(loaded, &copy);
    if (result == 0)
        result =
            (format->kind == SMAF_FORMAT_SMAF ? container_load : smf_load)(loaded, file, error);
    if (result >= 0 && !loaded->events)
        result = document_finish(loaded);
    if (document_error(loaded, NULL))
        result = document_error(loaded, error);
    if (result < 0) {
        smaf_document_free(loaded);
        return result;
    }
    loaded->options = (struct smaf_load_options){0};
    *document = loaded;
    return 0;
}
