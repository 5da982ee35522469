/*
 * frame-reader SOCKET: reads frames through libsmaf as fast as it can, until a playback has come
 * and gone. Prints each frame's position, its first pixel and whether all the others are the same.
 */
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <smaf/framebuffer.h>

static bool is_plain(const struct smaf_frame *frame)
{
    size_t size = frame->stride * frame->height;
    return memcmp(frame->pixels, frame->pixels + 1, size - sizeof(frame->pixels[0])) == 0;
}

int main(int argc, char **argv)
{
    struct smaf_framebuffer *framebuffer;
    if (argc != 2 || smaf_framebuffer_open(&framebuffer, argv[1], NULL) < 0)
        return EXIT_FAILURE;
    setlinebuf(stdout);

    const struct smaf_frame *frame;
    int result;
    for (bool played = false; (result = smaf_framebuffer_read(framebuffer, &frame)) >= 0;) {
        if (result == 0)
            continue;
        if (played && frame->playback_id == 0)
            break;
        played = frame->playback_id != 0;
        printf("%u %06x %s\n", frame->position_ms, frame->pixels[0] & 0xffffff,
               is_plain(frame) ? "whole" : "torn");
    }
    smaf_framebuffer_close(framebuffer);
    return result < 0 ? EXIT_FAILURE : EXIT_SUCCESS;
}
