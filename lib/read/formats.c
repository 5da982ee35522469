/* Tells a file's format by its first bytes, and hands it to that format's loader. */
#include "read/formats.h"

#include <errno.h>
#include <string.h>

#include "base/error.h"
#include "base/limits.h"

struct format {
    const char *magic;
    size_t offset;    /* of the magic */
    const char *name; /* with its article */
    loader *load;     /* NULL if it is only named */
};

/* The first match counts. */
static const struct format formats[] = {
    {"MMMD", 0, "a SMAF file", container_load},
    {"MThd", 0, "a MIDI file", smf_load},
    {"RMID", 8, "a MIDI file", smf_load},
    {"melo", 0, "an MFi (i-melody) file", NULL},
    {"cmid", 0, "a CMX (.pmd) file", NULL},
    {"BEGIN:IMELODY", 0, "an iMelody file", NULL},
    {"XMF_", 0, "an XMF file", NULL},
    {"FMM3", 0, "a .vm3 voice bank", NULL},
    {"WAVE", 8, "a RIFF WAVE file", NULL},
    {"RIFF", 0, "a RIFF file", NULL},
    {"PK\3\4", 0, "a ZIP archive", NULL},
    {"\x1F\x8B", 0, "a gzip file", NULL},
    {"Rar!", 0, "a RAR archive", NULL},
    {"7z\xBC\xAF", 0, "a 7-Zip archive", NULL},
    {"ID3", 0, "an MP3 file", NULL},
    {"\xFF\xFB", 0, "an MP3 file", NULL},
    {"OggS", 0, "an Ogg file", NULL},
    {"fLaC", 0, "a FLAC file", NULL},
    {"#!AMR", 0, "an AMR file", NULL},
    {"ftyp", 4, "an MP4 or 3GP file", NULL},
    {"\x89PNG", 0, "a PNG image", NULL},
    {"\xFF\xD8\xFF", 0, "a JPEG image", NULL},
    {"GIF8", 0, "a GIF image", NULL},
    {"<!DOCTYPE", 0, "a web page", NULL},
    {"<!doctype", 0, "a web page", NULL},
    {"<html", 0, "a web page", NULL},
};

static const struct format *find_format(struct reader file)
{
    for (size_t i = 0; i < ARRAY_SIZE(formats); i++) {
        struct reader head = file;
        reader_bytes(&head, formats[i].offset);
        if (reader_match(&head, formats[i].magic, strlen(formats[i].magic)))
            return &formats[i];
    }
    return NULL;
}

const char *load_format_name(struct reader file)
{
    const struct format *format = find_format(file);

    return format ? format->name : NULL;
}

int formats_read(struct smaf_document **document, const void *data, size_t size,
                 struct smaf_error *error)
{
    *document = NULL;
    if (size == 0)
        return error_set(error, -EBADMSG, "the file is empty");
    if (size > LIMIT_FILE_BYTES)
        return error_too_large(error, LIMIT_FILE_BYTES);
    struct reader file = reader_of(data, size);
    const struct format *format = find_format(file);
    if (!format)
        return error_set(error, -EBADMSG, "not a SMAF or MIDI file: no MMMD or MThd at byte 0");
    if (!format->load)
        return error_set(error, -EBADMSG, "not a SMAF or MIDI file: byte %zu marks it as %s",
                         format->offset, format->name);

    struct smaf_document *loaded = document_new();
    if (!loaded)
        return error_out_of_memory(error);
    int result = format->load(loaded, file, error);
    if (result >= 0 && !loaded->events)
        result = document_finish(loaded);
    if (document_error(loaded, NULL))
        result = document_error(loaded, error);
    if (result < 0) {
        smaf_document_free(loaded);
        return result;
    }
    *document = loaded;
    return 0;
}
