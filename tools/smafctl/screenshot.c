/* smafctl screenshot: the present frame as a PNG file. */
#include <errno.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include <smaf/framebuffer.h>

#include "common/output.h"
#include "common/picture.h"
#include "tools/smafctl/commands.h"
#include "tools/smafctl/session.h"

#define FIRST_FRAME_TIMEOUT_MS 20000

static const char usage[] = "screenshot FILE\n"
                            "Writes what the screen shows now as a PNG. FILE may be -.";

static int save(const struct smaf_frame *frame, const char *path)
{
    struct smaf_error error;
    struct buffer png = {0};
    int result =
        picture_encode_png(&png, frame->pixels, frame->width, frame->height, frame->stride, &error);
    if (result == 0)
        result = output_save(path, png.data, png.size, &error);
    buffer_free(&png);
    if (result < 0)
        return cli_error("%s: %s", output_name(path), error.message);

    if (frame->playback_id == 0)
        cli_warning("nothing with graphics is playing, so the picture is black");
    return EXIT_SUCCESS;
}

int command_screenshot(int argc, char **argv)
{
    int status = session_parse(argc, argv, usage, 1, 1);
    if (status != SESSION_CONTINUE)
        return status;
    if (output_refuses_terminal(argv[1]))
        return EXIT_USAGE;

    struct smaf_error error;
    struct smaf_framebuffer *framebuffer;
    if (smaf_framebuffer_open(&framebuffer, session.socket, &error) < 0)
        return cli_error("%s", error.message);

    const struct smaf_frame *frame;
    struct pollfd watched = {.fd = smaf_framebuffer_fd(framebuffer), .events = POLLIN};
    poll(&watched, 1, FIRST_FRAME_TIMEOUT_MS);
    int result = smaf_framebuffer_read(framebuffer, &frame);
    status = result > 0 ? save(frame, argv[1])
                        : cli_error("the daemon gave no frame: %s",
                                    strerror(result < 0 ? -result : ETIMEDOUT));
    smaf_framebuffer_close(framebuffer);
    return status;
}
