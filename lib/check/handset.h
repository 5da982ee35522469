/* What a handset takes, by Yamaha's authoring guideline, and the check of a file against it. */
#pragma once

#include "base/remarks.h"

#define HANDSET_FILE_BYTES 256000
#define HANDSET_SHORTEST_MS 20 /* a file must be longer */
#define HANDSET_PCM_VOICES 8
#define HANDSET_MEMORY_BYTES 8176
#define HANDSET_STREAM_MEMORY_BYTES 1024 /* of that, for each reserved stream */
#define HANDSET_STREAM_BYTES_PER_SECOND 8000
#define HANDSET_USER_EVENT_GAP_MS 100

struct verdict {
    bool unreadable;       /* even here */
    struct remarks faults; /* why it would not play, or not as written */
    struct remarks advice; /* what it plays in spite of */
};

/* Fills in a zeroed verdict; each line starts with its kind. Returns 0 or -ENOMEM. */
int handset_check(struct verdict *verdict, const void *data, size_t size);
void verdict_free(struct verdict *verdict);
