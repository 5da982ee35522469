/* A MIDI file's text events to tags. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "read/decoder.h"
#include "read/midi/message.h"
#include "read/midi/song.h"
#include "read/midi/xf.h"

#define SURVEYED_BYTES 1024
#define MOST_XF_HEADERS 4 /* a file has one for each language */

/* All of a song's words tell more of their encoding than its title alone. */
static struct text_decoder survey(struct song *song, const struct smf *smf, uint8_t code_type)
{
    struct buffer all = {0};

    for (size_t i = 0; i < smf->count && all.size < SURVEYED_BYTES; i++) {
        const struct smf_event *event = &smf->events[i];
        if (event->status != MIDI_META || event->first < META_TEXT || event->first > META_CUE)
            continue;
        size_t size = MIN(event->size, SURVEYED_BYTES);
        if (!ascii_is_printable((const char *)event->data, size)) {
            buffer_append(&all, event->data, size);
            if (event->first != META_LYRIC) /* a lyric event is only part of a word */
                buffer_u8(&all, '\n');
        }
    }
    if (all.failed)
        document_out_of_memory(song->document);
    struct text_decoder decoder =
        text_decoder_of(song->document->options.encoding, code_type, reader_of(all.data, all.size));
    buffer_free(&all);
    return decoder;
}

static char *decode(struct song *song, const struct text_decoder *decoder, struct reader text)
{
    char *utf8 = text_decode(decoder, reader_of(text.at, reader_left(&text)), NULL);

    if (!utf8)
        document_out_of_memory(song->document);
    return utf8;
}

/* The first text for a tag stands. */
static void offer_tag(struct song *song, const char *name, char *text)
{
    size_t length = strlen(text);

    while (length > 0 && strchr(" \t\r\n", text[length - 1]))
        text[--length] = '\0';
    text += strspn(text, " \t\r\n");
    if (*text && !smaf_document_tag(song->document, name))
        document_add_tag(song->document, name, text);
}

static void offer_bytes(struct song *song, const char *name, const struct text_decoder *decoder,
                        struct reader text)
{
    char *utf8 = smaf_document_tag(song->document, name) ? NULL : decode(song, decoder, text);

    if (utf8)
        offer_tag(song, name, utf8);
    free(utf8);
}

static void read_own_tag(struct song *song, struct reader text)
{
    const char *name = (const char *)reader_bytes(&text, 2);
    struct text_decoder utf8 = text_decoder_of("UTF-8", CODE_UTF_8, text);

    if (name && ascii_is_word(name, 2))
        offer_bytes(song, (const char[]){name[0], name[1], '\0'}, &utf8, text);
}

/* Returns the header's code type. */
static uint8_t read_xf_header(struct song *song, struct reader text)
{
    static const char *const names[] = {XF_HEADER_TAGS};
    uint8_t code_type = reader_match(&text, LITERAL("JP"))   ? CODE_SHIFT_JIS
                        : reader_match(&text, LITERAL("KR")) ? CODE_EUC_KR
                                                             : CODE_LATIN_1;
    struct text_decoder decoder =
        text_decoder_of(song->document->options.encoding, code_type, text);
    char *utf8 = decode(song, &decoder, text);
    char *rest = utf8;

    strsep(&rest, ":"); /* the language */
    for (size_t i = 0; i < ARRAY_SIZE(names) && rest; i++)
        offer_tag(song, names[i], strsep(&rest, ":"));
    free(utf8);
    return code_type;
}

/* The name of a first track that has notes, among others, is an instrument's and not the song's. */
static bool first_track_names_song(const struct smf *smf)
{
    for (const struct smf_event *event = smf->events; event < smf->events + smf->count; event++)
        if (smf->format != 0 && event->track == 0 && (event->status & 0xF0) == MIDI_NOTE_ON)
            return false;
    return true;
}

void song_read_text(struct song *song, const struct smf *smf)
{
    const struct smf_event *end = smf->events + smf->count, *name = NULL;
    uint8_t code_type = CODE_LATIN_1;
    unsigned headers = 0;

    for (const struct smf_event *event = smf->events; event < end; event++) {
        struct reader text = reader_of(event->data, event->size);
        /* The guideline prints the header's small L so that it reads as a capital I. */
        if (smf_is_meta(event, META_TEXT) &&
            (reader_match(&text, LITERAL(XF_HEADER)) || reader_match(&text, LITERAL("XFIn:"))) &&
            ++headers <= MOST_XF_HEADERS)
            code_type = read_xf_header(song, text);
    }
    struct text_decoder decoder = survey(song, smf, code_type);
    for (const struct smf_event *event = smf->events; event < end; event++) {
        struct reader text = reader_of(event->data, event->size);
        if (smf_is_meta(event, META_COPYRIGHT))
            offer_bytes(song, "CR", &decoder, text);
        else if (smf_is_meta(event, META_TEXT) && reader_match(&text, LITERAL("@T")))
            offer_bytes(song, "ST", &decoder, text); /* a .kar file's title */
        else if (smf_is_meta(event, META_SEQUENCER) && reader_match(&text, LITERAL(OWN_TAG)))
            read_own_tag(song, text);
        else if (smf_is_meta(event, META_TRACK_NAME) && event->track == 0 && !name)
            name = event;
    }
    if (name && first_track_names_song(smf))
        offer_bytes(song, "ST", &decoder, reader_of(name->data, name->size));
    offer_bytes(song, "ST", &decoder, smf->title);
    offer_bytes(song, "AN", &decoder, smf->artist);
    offer_bytes(song, "CR", &decoder, smf->copyright);
}
