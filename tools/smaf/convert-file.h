/* Converts one file for smaf convert. */
#pragma once

#include "tools/smaf/convert-options.h"

struct convert_job {
    struct convert_options options;
    struct smaf_bank *bank; /* or NULL */
    bool is_many;
};

/* A batch's `run`, whose context is a convert_job. */
int convert_file(void *context, const struct batch_item *item);
