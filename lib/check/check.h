/* The parts of the handset check. Each adds what it finds to the check's two lists. */
#pragma once

#include <smaf/check.h>

#include "base/reader.h"
#include "base/remarks.h"
#include "model/document.h"

struct smaf_check {
    bool is_unreadable;
    struct remarks faults; /* why a handset would not play it, or not as written */
    struct remarks advice; /* what it plays in spite of */
};

/* Ends a line with the section of Yamaha's documents that has the rule. */
#define BY_SMAF(section) " (SMAF specification " section ")"
#define BY_MA2(section) " (MA-1/MA-2 specification " section ")"
#define BY_GUIDELINE(section) " (MA-3 guideline " section ")"

/* A format and its arguments for a time after the start point. */
#define AT_TIME "at %u:%02u.%03u"
#define TIME_OF(time_ms) (time_ms) / 60000, (time_ms) / 1000 % 60, (time_ms) % 1000

/* Those that return a number return 0 or -ENOMEM. */

/* The file's chunks and track headers, also of the tracks that do not play here. */
int check_container(struct smaf_check *check, const struct smaf_document *document,
                    struct reader file);

/* Size, length, memory, polyphony and streams. */
int check_limits(struct smaf_check *check, const struct smaf_document *document, size_t file_size);

/* The patches that the file defines. */
void check_patches(struct smaf_check *check, const struct smaf_document *document);

/* What the guideline advises against in the notes and controllers. */
int check_playing(struct smaf_check *check, const struct smaf_document *document);

/* Whether the images can be decoded. */
int check_pictures(struct smaf_check *check, const struct smaf_document *document);
