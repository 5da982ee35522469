/* What a handset takes, by Yamaha's authoring guideline. */
#pragma once

#define HANDSET_FILE_BYTES 256000
#define HANDSET_SHORTEST_MS 20 /* a file must be longer */
#define HANDSET_PCM_VOICES 8
#define HANDSET_MEMORY_BYTES 8176
#define HANDSET_STREAM_MEMORY_BYTES 1024 /* of that, for each reserved stream */
#define HANDSET_STREAM_BYTES_PER_SECOND 8000
#define HANDSET_USER_EVENT_GAP_MS 100
