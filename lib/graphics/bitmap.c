/* SMAF's own one-bit pictures: rows padded to whole bytes, plain or run-length coded. */
#include <errno.h>

#include "base/error.h"
#include "graphics/sprite.h"

#define HEADER_BYTES 4

/* Gives the bytes of the rows one at a time. */
struct unpacker {
    const uint8_t *next, *end;
    size_t left; /* in this run */
    bool repeats;
};

static int unpack_byte(struct unpacker *unpacker)
{
    if (unpacker->left == 0 && unpacker->next < unpacker->end) {
        uint8_t control = *unpacker->next++;
        unpacker->repeats = control & 0x80;
        unpacker->left = unpacker->repeats ? (control ^ 0xffu) + 2 : control + 1u;
    }
    if (unpacker->next == unpacker->end)
        return -EBADMSG;

    int byte = *unpacker->next;
    if (--unpacker->left == 0 || !unpacker->repeats)
        unpacker->next++;
    return byte;
}

static int unpack_rows(struct sprite *sprite, struct unpacker *unpacker)
{
    uint32_t *pixel = sprite->pixels;
    for (int y = 0; y < sprite->size[AXIS_Y]; y++) {
        int byte = 0;
        for (int x = 0; x < sprite->size[AXIS_X]; x++) {
            if (x % 8 == 0 && (byte = unpack_byte(unpacker)) < 0)
                return byte;
            *pixel++ = byte & 0x80 >> x % 8 ? STENCIL_INK : 0;
        }
    }
    return 0;
}

int bitmap_decode(struct sprite *sprite, const struct graphics_picture *picture, size_t *budget,
                  struct smaf_error *error)
{
    const uint8_t *data = picture->data;
    if (picture->size < HEADER_BYTES)
        return error_set(error, -EBADMSG, "it is cut short");
    if (data[0] > BITMAP_RUN_LENGTH)
        return error_set(error, -EBADMSG, "its type 0x%02x is unknown", data[0]);

    size_t width = (size_t)data[1] << 4 | data[2] >> 4;
    size_t height = (size_t)(data[2] & 0x0f) << 8 | data[3];
    int result = sprite_check_picture_size(width, height, error);
    if (result == 0)
        result = sprite_allocate(sprite, width, height, budget, error);
    if (result < 0)
        return result;

    struct unpacker unpacker = {
        .next = data + HEADER_BYTES,
        .end = data + picture->size,
        .left = data[0] == BITMAP_PLAIN ? SIZE_MAX : 0,
    };
    if (unpack_rows(sprite, &unpacker) < 0) {
        sprite_clear(sprite);
        return error_set(error, -EBADMSG, "it is cut short");
    }
    return 0;
}
