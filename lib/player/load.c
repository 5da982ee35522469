/* Loads a document: reads it, then makes the choices that need knowledge of the chip. */
#include "player/load.h"

#include "player/loudness.h"
#include "player/usage.h"
#include "read/formats.h"

/* Four operators sound better, so 32 voices of two are taken only when 16 are too few. */
int load_choose_voice_mode(struct smaf_document *document)
{
    struct usage usage;

    if (document->fm_voices)
        return 0;
    document->fm_voices = 16;
    if (usage_measure(&usage, document) < 0)
        return document_out_of_memory(document);
    if (usage.fm.held.most > 16 && usage.four_operator_voices == 0)
        document->fm_voices = 32;
    return 0;
}

int smaf_document_load(struct smaf_document **document, const void *data, size_t size,
                       struct smaf_error *error)
{
    return smaf_document_load_with(document, data, size, NULL, error);
}

int smaf_document_load_with(struct smaf_document **document, const void *data, size_t size,
                            const struct smaf_load_options *options, struct smaf_error *error)
{
    int result = formats_read(document, data, size, options, error);

    if (result < 0)
        return result;
    struct smaf_document *loaded = *document;
    if (load_choose_voice_mode(loaded) == 0 && loaded->needs_master_volume &&
        loudness_estimate(loaded) < 0)
        document_out_of_memory(loaded);
    result = document_error(loaded, error);
    if (result < 0) {
        smaf_document_free(loaded);
        *document = NULL;
    }
    return result;
}
