/* A build tool: `add-scene SCENE <IN.mmf >OUT.mmf` gives a tone a graphics track. */
#include <err.h>
#include <stdio.h>
#include <stdlib.h>

#include "read/smaf/crc.h"
#include "tools/add-scene/scene.h"

#define FILE_HEADER_BYTES 8

int main(int argc, char **argv)
{
    if (argc != 2)
        errx(2, "usage: add-scene SCENE <IN.mmf >OUT.mmf");

    struct buffer music = {0}, out = {0};
    for (int byte; (byte = getchar()) != EOF;)
        buffer_u8(&music, (unsigned)byte);
    if (music.failed || music.size < FILE_HEADER_BYTES + CRC_BYTES)
        errx(1, "standard input holds no SMAF file");

    size_t file = buffer_begin_chunk(&out, "MMMD");
    buffer_append(&out, music.data + FILE_HEADER_BYTES, music.size - FILE_HEADER_BYTES - CRC_BYTES);
    scene_write_track(&out, argv[1]);
    buffer_end_file(&out, file);
    if (out.failed || fwrite(out.data, out.size, 1, stdout) != 1 || fflush(stdout) != 0)
        err(1, "cannot write the file");
    buffer_free(&music);
    buffer_free(&out);
    return EXIT_SUCCESS;
}
