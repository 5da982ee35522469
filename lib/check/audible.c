/* Whether any of a document would be heard. */
#include <errno.h>
#include <string.h>

#include <smaf/check.h>

#include "base/error.h"
#include "player/usage.h"
#include "read/exclusive.h"

static bool has_speech(const struct smaf_document *document)
{
    for (size_t i = 0; i < document->unplayed_count; i++)
        if (strcmp(document->unplayed[i], UNPLAYED_SPEECH) == 0)
            return true;
    return false;
}

int smaf_check_audible(const struct smaf_document *document, struct smaf_error *error)
{
    struct usage usage;

    if (document->unplayed_count == 0 && document->warning_count == 0)
        return 0;
    if (usage_measure(&usage, document) < 0)
        return error_out_of_memory(error);
    if (usage.fm.held.most || usage.pcm.held.most || usage.streams.most || usage.writes_registers ||
        (usage.missing_stream < 0 && !has_speech(document)))
        return 0;
    return error_set(error, -ENOTSUP, "none of its sound can be played: %s",
                     document->unplayed_count ? document->unplayed[0] : document->warnings[0].text);
}
