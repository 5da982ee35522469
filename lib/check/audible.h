#pragma once

#include "model/document.h"

/*
 * Fails with -ENOTSUP if all of a document's sound is of a kind that is not played, or is damaged,
 * and with -ENOMEM. A file that is silent by design passes.
 */
int audible_check(const struct smaf_document *document, struct smaf_error *error);
