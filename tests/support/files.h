/*
 * Builds SMAF files for unit tests, from the inside out:
 *
 *     load(smaf_of(mobile_track(5, CHUNK("Mtsq", BYTES(0, 0x90, 69, 100, 10, MOBILE_END(10))))))
 *
 * All that these functions return lasts until the program ends. Ticks are 4 ms.
 */
#pragma once

#include "model/document.h"

struct bytes {
    const uint8_t *data;
    size_t size;
};

#define BYTES(...) ((struct bytes){(uint8_t[]){__VA_ARGS__}, sizeof((uint8_t[]){__VA_ARGS__})})
#define TEXT(literal) ((struct bytes){(const uint8_t *)(literal), sizeof(literal) - 1})
#define JOIN(...)                                                                                  \
    bytes_join((struct bytes[]){__VA_ARGS__}, ARRAY_SIZE(((struct bytes[]){__VA_ARGS__})))
#define CHUNK(name, ...) chunk_of(name, JOIN(__VA_ARGS__))

#define MOBILE_END(wait) wait, 0xFF, 0x2F, 0
#define HANDY_END 0, 0, 0, 0

struct bytes bytes_join(const struct bytes *parts, size_t count);
struct bytes bytes_repeat(struct bytes part, size_t count);

/* `name` has four bytes. */
struct bytes chunk_of(const char *name, struct bytes body);

/* A track's header, with no channel status set, and then its chunks. */
struct bytes mobile_track(uint8_t number, struct bytes chunks);
struct bytes handy_track(uint8_t number, struct bytes chunks);

/* A whole file with its CRC. smaf_of puts a plain CNTI before the chunks; container_of does not. */
struct bytes smaf_of(struct bytes chunks);
struct bytes container_of(struct bytes chunks);

/* Fails the test if the file is refused. */
const struct smaf_document *load(struct bytes file);

/* Fails the test unless the file is refused with this code and a message that has these words. */
void assert_refused(struct bytes file, int code, const char *words);

/* Fails the test unless one of the document's warnings has these words. */
void assert_warned(const struct smaf_document *document, const char *words);

size_t count_events(const struct smaf_document *document, enum event_type type);

/* Counts from 0 among the events of one type. Fails the test if there are too few. */
const struct event *nth_event(const struct smaf_document *document, enum event_type type, size_t n);
