/*
 * Stands in for an smafd-display that a file has taken over. It is confined as the real one is, and
 * then does what the `font` setting says: a word, and for "try" the test's folder.
 */
#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <unistd.h>

#include "daemon/display/channel.h"
#include "daemon/display/helper/confine.h"

static void report(enum report_kind kind, const char *text)
{
    struct helper_report message = {.kind = (uint8_t)kind};

    snprintf(message.text.message, sizeof(message.text.message), "%s", text);
    send(CHANNEL_FD, &message, sizeof(message), 0);
}

static void report_attempt(const char *what, long result)
{
    char text[100];

    snprintf(text, sizeof(text), "%s: %s", what, result < 0 ? "refused" : "allowed");
    report(REPORT_WARNING, text);
}

static void try_everything(const char *folder)
{
    char path[PATH_MAX];

    snprintf(path, sizeof(path), "%s/smafd.conf", folder);
    report_attempt("read a file", open(path, O_RDONLY));
    report_attempt("write a file", open(path, O_WRONLY));
    report_attempt("change a file's mode", chmod(path, 0));
    report_attempt("remove a file", unlink(path));
    snprintf(path, sizeof(path), "%s/new", folder);
    report_attempt("make a file", open(path, O_RDONLY | O_CREAT, 0600));
    report_attempt("make a local socket", socket(AF_UNIX, SOCK_STREAM, 0));
    report_attempt("make a network socket", socket(AF_INET, SOCK_DGRAM, 0));
    report_attempt("signal a process", kill(getpid(), 0));
    report_attempt("run a program", execl("/bin/true", "true", NULL));
    report_attempt("make code",
                   mmap(NULL, 1, PROT_EXEC, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0) == MAP_FAILED ? -1
                                                                                              : 0);
    report_attempt("resize the canvas", ftruncate(CANVAS_FD, 0));
}

static void misbehave(const char *order, struct canvas_header *canvas)
{
    uint32_t position_ms;

    if (strncmp(order, "try ", 4) == 0)
        try_everything(order + 4);
    if (strcmp(order, "forge") == 0)
        report(REPORT_WARNING, "x\nsmafd: forged \033[2J");
    while (strcmp(order, "flood") == 0)
        report(REPORT_WARNING, "again");
    if (strcmp(order, "babble") == 0)
        send(CHANNEL_FD, canvas, sizeof(*canvas), 0);
    report(REPORT_READY, "");

    /* It paints all white, and its own idea of the size too. */
    memset(canvas, 0xFF, canvas_file_offset(canvas));
    while (recv(CHANNEL_FD, &position_ms, sizeof(position_ms), 0) > 0) {
        if (strcmp(order, "stall") != 0)
            report(REPORT_DRAWN, "");
        if (strcmp(order, "chatter") == 0)
            report(REPORT_READY, "");
    }
}

int main(void)
{
    struct stat status;
    struct smaf_error gap, error;

    if (fstat(CANVAS_FD, &status) < 0)
        return 1;
    struct canvas_header *canvas =
        mmap(NULL, (size_t)status.st_size, PROT_READ | PROT_WRITE, MAP_SHARED, CANVAS_FD, 0);
    if (canvas == MAP_FAILED || confine_process(&gap, &error) < 0)
        return 1;
    const struct canvas_header header = *canvas;
    misbehave(header.font, canvas);
    _exit(0);
}
