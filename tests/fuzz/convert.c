/* Every conversion of a SMAF or MIDI file, and the check. What is written must read again. */
#include <errno.h>
#include <stdlib.h>

#include <smaf/check.h>
#include <smaf/writer.h>

#include "tests/fuzz/fuzz.h"

static void read_again(const struct smaf_writer *writer, int result)
{
    struct smaf_document *document;
    size_t size;
    const void *data = smaf_writer_data(writer, &size);

    if (result < 0)
        return;
    result = smaf_document_load(&document, data, size, NULL);
    if (result < 0 && result != -EFBIG)
        abort();
    smaf_document_free(document);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct smaf_document *document;
    struct smaf_writer *writer;
    struct smaf_check *check;

    smaf_check_new(&check, data, size, NULL, NULL);
    smaf_check_free(check);
    if (smaf_writer_new(&writer) < 0)
        return 0;
    smaf_writer_set(writer, SMAF_WRITER_VOLUME, 100); /* choosing one would play it all */
    smaf_writer_set(writer, SMAF_WRITER_KARAOKE, 1);
    smaf_writer_set(writer, SMAF_WRITER_COMPRESS, size & 1);
    smaf_writer_set(writer, SMAF_WRITER_KEEP_VOICES, size >> 1 & 1);
    read_again(writer, smaf_writer_import_midi(writer, data, size, NULL));
    if (smaf_document_load(&document, data, size, NULL) == 0) {
        read_again(writer, smaf_writer_export_smaf(writer, document, NULL));
        read_again(writer, smaf_writer_export_midi(writer, document, NULL));
    }
    smaf_document_free(document);
    smaf_writer_free(writer);
    return 0;
}
