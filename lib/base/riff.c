#include "base/riff.h"

#include <string.h>

#include "base/macros.h"

#define NAME_SIZE 4
#define LEAST_UNKNOWN_SIZE 0x7F000000

uint16_t riff_u16(struct reader *reader)
{
    return __builtin_bswap16(reader_u16(reader));
}

uint32_t riff_u32(struct reader *reader)
{
    return __builtin_bswap32(reader_u32(reader));
}

/* The size in the header is often wrong, and is not needed. */
bool riff_open(struct reader *file, const char *form)
{
    struct reader rest = *file;

    if (!reader_match(&rest, "RIFF", NAME_SIZE) || !reader_bytes(&rest, sizeof(uint32_t)) ||
        !reader_match(&rest, form, NAME_SIZE))
        return false;
    *file = rest;
    return true;
}

struct reader riff_find(struct reader chunks, const char *name, const char *form)
{
    while (reader_left(&chunks) >= NAME_SIZE + sizeof(uint32_t)) {
        bool is_wanted = memcmp(reader_bytes(&chunks, NAME_SIZE), name, NAME_SIZE) == 0;
        size_t size = riff_u32(&chunks);
        struct reader body = reader_take(&chunks, MIN(size, reader_left(&chunks)));
        if (is_wanted && (!form || reader_match(&body, form, NAME_SIZE)))
            return body;
        if (size % 2 == 1) /* some programs leave the padding out */
            reader_match(&chunks, "", 1);
    }
    reader_fail(&chunks);
    return chunks;
}

bool riff_is_cut_short(uint64_t size, uint64_t held)
{
    return size > held + 1 && size < LEAST_UNKNOWN_SIZE; /* 1 may be the padding */
}

struct reader riff_info(struct reader chunks, const char *name)
{
    struct reader text = riff_find(riff_find(chunks, "LIST", "INFO"), name, NULL);

    return reader_of(text.at, strnlen((const char *)text.at, reader_left(&text)));
}
