/* Whether a file would play on a handset, and whether it makes any sound here. */
#pragma once

#include <stddef.h>

#include <smaf/base.h>
#include <smaf/document.h>

struct smaf_check;

enum smaf_verdict {
    SMAF_VERDICT_PASSES = 0,
    SMAF_VERDICT_FAILS = 1,      /* a handset would refuse it, or not play it as written */
    SMAF_VERDICT_UNREADABLE = 2, /* not SMAF, or too damaged even for libsmaf */
};

/*
 * Checks a file against Yamaha's rules; `data` is not needed afterwards, and `options` may be NULL.
 * A bad file is a verdict, not a failure. Fails with -EINVAL or -ENOBUFS (see the options) or
 * -ENOMEM.
 */
SMAF_API int smaf_check_new(struct smaf_check **check, const void *data, size_t size,
                            const struct smaf_load_options *options, struct smaf_error *error);

/* NULL is allowed. */
SMAF_API void smaf_check_free(struct smaf_check *check);

SMAF_API enum smaf_verdict smaf_check_verdict(const struct smaf_check *check);

/* Why it fails, as "kind: words", or NULL when `index` is past the last. */
SMAF_API const char *smaf_check_fault(const struct smaf_check *check, size_t index);

/* Something that a handset plays it in spite of, or NULL when `index` is past the last. */
SMAF_API const char *smaf_check_remark(const struct smaf_check *check, size_t index);

/*
 * Fails with -ENOTSUP if all of a document's sound is damaged or of a kind that is not played, and
 * with -ENOMEM. A file that is silent by design passes.
 */
SMAF_API int smaf_check_audible(const struct smaf_document *document, struct smaf_error *error);
