/*
 * What every part of libsmaf shares.
 *
 * A function that can fail returns a negative errno. The library has no global mutable state,
 * starts no thread and prints nothing. "Real-time safe" marks a function that does not allocate,
 * lock or make a system call.
 */
#pragma once

#ifdef __cplusplus
#define SMAF_API extern "C" __attribute__((visibility("default")))
#else
#define SMAF_API __attribute__((visibility("default")))
#endif

/* The chip's sample rate, in frames a second. A frame is a left and a right sample. */
#define SMAF_RATE 48000

/* The range of rates that a player or a synthesiser can give. */
#define SMAF_MIN_RATE 4000
#define SMAF_MAX_RATE 192000

/* The cause of a failure, as one line of UTF-8. Wherever one is taken, NULL is allowed. */
struct smaf_error {
    char message[256];
};

/* The library's version, such as "0.2.0". */
SMAF_API const char *smaf_version(void);
