/* The public face of the handset check. */
#include "check/check.h"

#include <errno.h>
#include <stdlib.h>

#include "base/error.h"

static void judge_warning(struct smaf_check *check, const struct warning *warning)
{
    if (warning->kind == WARNING_HARMLESS)
        remarks_add(&check->advice, "%s", warning->text);
    else
        remarks_add(&check->faults, "%s: %s", warning->kind == WARNING_CRC ? "CRC" : "structure",
                    warning->text);
}

static bool check_document(struct smaf_check *check, const struct smaf_document *document,
                           struct reader file)
{
    for (size_t i = 0; i < document->warning_count; i++)
        judge_warning(check, &document->warnings[i]);
    if (check_container(check, document, file) < 0 ||
        check_limits(check, document, reader_left(&file)) < 0)
        return false;
    check_patches(check, document);
    return check_playing(check, document) == 0 && check_pictures(check, document) == 0;
}

static int check_file(struct smaf_check *check, const void *data, size_t size,
                      const struct smaf_load_options *options, struct smaf_error *error)
{
    struct smaf_document *document = NULL;
    struct smaf_error cause = {"a MIDI file, not SMAF: smaf convert makes SMAF of it"};
    int result = smaf_probe(data, size, NULL) == SMAF_FORMAT_MIDI
                     ? -EBADMSG
                     : smaf_document_load_with(&document, data, size, options, &cause);

    if (result == -EBADMSG || result == -EFBIG) {
        check->is_unreadable = true;
        remarks_add(&check->faults, "structure: %s", cause.message);
        return 0;
    }
    if (result < 0)
        return error_set(error, result, "%s", cause.message);
    bool is_done = check_document(check, document, reader_of(data, size));
    smaf_document_free(document);
    return is_done ? 0 : error_out_of_memory(error);
}

int smaf_check_new(struct smaf_check **check, const void *data, size_t size,
                   const struct smaf_load_options *options, struct smaf_error *error)
{
    struct smaf_check *made = calloc(1, sizeof(*made));
    int result = made ? check_file(made, data, size, options, error) : error_out_of_memory(error);

    if (made && result == 0 && (made->faults.lines.failed || made->advice.lines.failed))
        result = error_out_of_memory(error);
    *check = result < 0 ? NULL : made;
    if (result < 0)
        smaf_check_free(made);
    return result;
}

void smaf_check_free(struct smaf_check *check)
{
    if (!check)
        return;
    remarks_free(&check->faults);
    remarks_free(&check->advice);
    free(check);
}

enum smaf_verdict smaf_check_verdict(const struct smaf_check *check)
{
    if (check->is_unreadable)
        return SMAF_VERDICT_UNREADABLE;
    return smaf_check_fault(check, 0) ? SMAF_VERDICT_FAILS : SMAF_VERDICT_PASSES;
}

const char *smaf_check_fault(const struct smaf_check *check, size_t index)
{
    return remarks_get(&check->faults, index);
}

const char *smaf_check_remark(const struct smaf_check *check, size_t index)
{
    return remarks_get(&check->advice, index);
}
