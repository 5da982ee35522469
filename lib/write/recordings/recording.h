/* Recorded sound as a document: an MA-3 stream or an MA-2 audio track. */
#pragma once

#include "base/remarks.h"
#include "model/document.h"

#define RECORDING_LOWEST_RATE_HZ 4000
#define RECORDING_HIGHEST_RATE_HZ 16000

struct recording {
    const float *samples; /* one channel; full scale is 1 */
    size_t count;
    unsigned rate_hz;
};

struct recording_options {
    enum chip chip;
    unsigned rate_hz; /* 0 for the highest that a handset takes */
    uint8_t volume;
    size_t tag_bytes; /* that will share the file */
};

/* Fills in and finishes a new document. Failures go to the document. */
int recording_import(struct smaf_document *document, const struct recording *recording,
                     const struct recording_options *options, struct remarks *remarks);
