#include "tools/smaf/video.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/mman.h>
#include <unistd.h>

#include "base/error.h"
#include "common/child.h"
#include "common/cli.h"
#include "tools/smaf/mixdown.h"

/* Players want colour at half resolution. At twice the size, each pixel still keeps its own. */
#define DOUBLED "-vf", "scale=2*iw:2*ih:flags=neighbor", "-pix_fmt", "yuv420p"

#define MAX_ARGUMENTS 48

static const struct video_format formats[] = {
    {".mp4", true, {DOUBLED, "-crf", "18", "-b:a", "192k", "-movflags", "+faststart", "-f", "mp4"}},
    {".webm",
     true,
     {DOUBLED, "-crf", "20", "-b:v", "2M", "-cpu-used", "5", "-b:a", "128k", "-f", "webm"}},
    {".gif",
     false,
     {"-vf", "split[a][b];[a]palettegen[p];[b][p]paletteuse=dither=none", "-f", "gif"}},
};

/*
 * The descriptors that ffmpeg gets. It is given no file names, so it can mistake none for an option
 * or a protocol, and its output has no name until it is whole.
 */
enum {
    PICTURES = STDIN_FILENO,
    MESSAGES = STDERR_FILENO,
    VIDEO,
    SOUND,
    DESCRIPTORS,
};
#define VIDEO_PATH "/proc/self/fd/3"
#define SOUND_PATH "/proc/self/fd/4"

const struct video_format *video_find_format(const char *name)
{
    for (size_t i = 0; i < ARRAY_SIZE(formats); i++)
        if (strcasecmp(name, formats[i].extension + 1) == 0)
            return &formats[i];
    return NULL;
}

bool video_check_ffmpeg(const struct video_format *format)
{
    char program[PATH_MAX];

    if (child_find_program("ffmpeg", program))
        return true;
    cli_error("making a %s file needs ffmpeg, which is not installed; a .y4m video and PNG frames "
              "do not",
              format->extension);
    return false;
}

/* It takes the title and the artist from the tags of the sound. */
static _Noreturn void run_ffmpeg(const struct video_format *format, const int *descriptors)
{
    static const char *const sound[] = {"-f", "flac", "-i", SOUND_PATH, "-map_metadata", "1"};
    char program[PATH_MAX] = "ffmpeg";
    const char *argv[MAX_ARGUMENTS] = {program, "-v",           "error", "-y",
                                       "-f",    "yuv4mpegpipe", "-i",    "-"};
    size_t count = 0;

    child_find_program("ffmpeg", program);
    while (argv[count])
        count++;
    for (size_t i = 0; format->has_sound && i < ARRAY_SIZE(sound); i++)
        argv[count++] = sound[i];
    for (size_t i = 0; format->arguments[i]; i++)
        argv[count++] = format->arguments[i];
    argv[count] = VIDEO_PATH;
    child_execute(argv, descriptors, DESCRIPTORS);
}

static int feed_ffmpeg(const struct video_format *format, const struct film *film, int *descriptors,
                       struct smaf_error *error)
{
    char cause[sizeof(error->message)];
    int ends[2];

    if (pipe2(ends, O_CLOEXEC) < 0)
        return error_from_errno(error, errno);
    descriptors[PICTURES] = ends[0];
    pid_t child = child_fork();
    if (child == 0)
        run_ffmpeg(format, descriptors);
    int result = child < 0 ? error_from_errno(error, errno) : 0;
    close(ends[0]);

    sighandler_t usual = signal(SIGPIPE, SIG_IGN);
    if (result == 0)
        result = film_write_y4m(film, &(struct output){.descriptor = ends[1]}, error);
    signal(SIGPIPE, usual);
    close(ends[1]);
    if (child < 0)
        return result;

    /* It says nothing unless something is wrong, and it exits with 0 when the disk is full. */
    int status = child_wait(child);
    ssize_t size = pread(descriptors[MESSAGES], cause, sizeof(cause) - 1, 0);
    cause[MAX(size, 0)] = '\0';
    cause[strcspn(cause, "\n")] = '\0'; /* later lines only tell what followed from the first */
    if (status != EXIT_SUCCESS || *cause)
        return error_set(error, -EIO, "ffmpeg failed: %s", *cause ? cause : "it gave no cause");
    return result;
}

static int render_sound(const struct film *film, const struct smaf_document *document,
                        int descriptor)
{
    const struct batch_item item = {.input = film->item->input, .output = film->item->output};
    struct mixdown mixdown = MIXDOWN_DEFAULTS;

    mixdown.format = SOUND_FLAC;
    return mixdown_write(&mixdown, document, &item, &(struct output){.descriptor = descriptor});
}

static int encode(const struct video_format *format, const struct film *film, int *descriptors)
{
    const char *path = film->item->output;
    struct smaf_error error;
    struct output output;

    if (output_open(&output, path, &error) < 0)
        return cli_error("%s: %s", path, error.message);
    descriptors[VIDEO] = output.descriptor;
    int result = feed_ffmpeg(format, film, descriptors, &error);
    if (result < 0)
        output_discard(&output);
    else
        result = output_commit(&output, &error);
    return result < 0 ? cli_error("%s: %s", path, error.message) : EXIT_SUCCESS;
}

int video_save(const struct video_format *format, const struct film *film,
               const struct smaf_document *document)
{
    int descriptors[DESCRIPTORS] = {
        [STDOUT_FILENO] = -1,
        [MESSAGES] = memfd_create("messages", MFD_CLOEXEC),
        [SOUND] = memfd_create("sound", MFD_CLOEXEC),
    };
    int status = EXIT_SUCCESS;

    if (descriptors[MESSAGES] < 0 || descriptors[SOUND] < 0)
        status = cli_error("%s: %m", film->item->output);
    else if (format->has_sound)
        status = render_sound(film, document, descriptors[SOUND]);
    if (status == EXIT_SUCCESS)
        status = encode(format, film, descriptors);
    if (descriptors[MESSAGES] >= 0)
        close(descriptors[MESSAGES]);
    if (descriptors[SOUND] >= 0)
        close(descriptors[SOUND]);
    return status;
}
