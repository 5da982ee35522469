#include "daemon/display/painter.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/error.h"
#include "base/limits.h"
#include "base/text.h"
#include "daemon/base/clock.h"
#include "daemon/base/log.h"
#include "daemon/display/spawn.h"

enum painter_task {
    TASK_NONE,
    TASK_DECODING,
    TASK_DRAWING,
};

struct painter {
    pid_t pid; /* 0 once it has been waited for */
    int canvas, channel;
    size_t pixel_bytes;
    uint64_t playback_id;
    enum painter_task task;
    uint64_t deadline_ns;
    unsigned warning_count;
};

static int allowed_ms(enum painter_task task)
{
    return task == TASK_DECODING ? LIMIT_DECODING_MS : LIMIT_FRAME_MS;
}

static void begin_task(struct painter *painter, enum painter_task task)
{
    painter->task = task;
    painter->deadline_ns = clock_now_ns() + (uint64_t)allowed_ms(task) * NS_PER_MS;
}

static bool write_at(int fd, const void *data, size_t size, size_t offset)
{
    errno = ENOSPC; /* for a short write */
    return pwrite(fd, data, size, (off_t)offset) == (ssize_t)size;
}

/* The seals keep the helper from taking memory by making the canvas larger. */
static int make_canvas(struct painter *painter, const struct canvas_header *header,
                       const void *file)
{
    painter->canvas = memfd_create("smafd-canvas", MFD_CLOEXEC | MFD_ALLOW_SEALING);
    if (painter->canvas < 0 || !write_at(painter->canvas, header, sizeof(*header), 0) ||
        !write_at(painter->canvas, file, header->file_size, canvas_file_offset(header)) ||
        fcntl(painter->canvas, F_ADD_SEALS, F_SEAL_SHRINK | F_SEAL_GROW | F_SEAL_SEAL) < 0)
        return -errno;
    return 0;
}

static int start_process(struct painter *painter, const struct canvas_header *header,
                         const void *file, struct smaf_error *error)
{
    int ends[2];

    if (make_canvas(painter, header, file) < 0 ||
        socketpair(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0, ends) < 0)
        return error_from_errno(error, errno);
    painter->channel = ends[0];
    pid_t pid = spawn_helper(painter->canvas, ends[1], error);
    close(ends[1]);
    painter->pid = MAX(pid, 0);
    return MIN(pid, 0);
}

int painter_start(struct painter **painter, const struct canvas_header *header, const void *file,
                  uint64_t playback_id, struct smaf_error *error)
{
    struct painter *made = malloc(sizeof(*made));
    if (!made)
        return error_out_of_memory(error);
    *made = (struct painter){.canvas = -1,
                             .channel = -1,
                             .pixel_bytes = canvas_pixel_bytes(header),
                             .playback_id = playback_id};

    int result = start_process(made, header, file, error);
    if (result < 0) {
        painter_free(made);
        return result;
    }
    begin_task(made, TASK_DECODING);
    *painter = made;
    return 0;
}

/* Returns its wait status. A process that is already ending keeps its own cause. */
static int end_process(struct painter *painter)
{
    int status = 0;

    if (painter->pid > 0) {
        kill(painter->pid, SIGKILL);
        waitpid(painter->pid, &status, 0);
    }
    painter->pid = 0;
    return status;
}

void painter_free(struct painter *painter)
{
    if (!painter)
        return;
    end_process(painter);
    if (painter->canvas >= 0)
        close(painter->canvas);
    if (painter->channel >= 0)
        close(painter->channel);
    free(painter);
}

int painter_fd(const struct painter *painter)
{
    return painter->channel;
}

int painter_wait_ms(const struct painter *painter)
{
    uint64_t now_ns = clock_now_ns();

    if (painter->task == TASK_NONE)
        return -1;
    return now_ns >= painter->deadline_ns ? 0
                                          : (int)((painter->deadline_ns - now_ns) / NS_PER_MS) + 1;
}

static int explain_end(struct painter *painter, struct smaf_error *error)
{
    int status = end_process(painter);

    if (WIFSIGNALED(status))
        return error_set(error, -EPIPE, "smafd-display ended by signal %d (%s)", WTERMSIG(status),
                         strsignal(WTERMSIG(status)));
    return error_set(error, -EPIPE, "smafd-display ended with status %d", WEXITSTATUS(status));
}

static int check_deadline(const struct painter *painter, struct smaf_error *error)
{
    if (painter->task == TASK_NONE)
        return PAINTER_IDLE;
    if (painter_wait_ms(painter) > 0)
        return PAINTER_BUSY;
    return error_set(error, -ETIMEDOUT, "smafd-display took more than %d ms %s, and was killed",
                     allowed_ms(painter->task),
                     painter->task == TASK_DECODING ? "to decode the file" : "for a frame");
}

static int break_off(struct smaf_error *error)
{
    return error_set(error, -EPROTO, "smafd-display sent nonsense, and was killed");
}

/* The helper's own words are marked as its own, so they cannot pass for the daemon's. */
static int take_report(struct painter *painter, struct helper_report *report,
                       struct smaf_error *error)
{
    char text[sizeof(report->text.message)];
    report->text.message[sizeof(text) - 1] = '\0';
    text_copy_safe(text, sizeof(text), report->text.message);

    if (painter->task == TASK_DRAWING &&
        (report->kind == REPORT_SAME || report->kind == REPORT_DRAWN)) {
        painter->task = TASK_NONE;
        return report->kind == REPORT_SAME ? PAINTER_SAME : PAINTER_DRAWN;
    }
    if (painter->task != TASK_DECODING)
        return break_off(error);
    if (report->kind == REPORT_READY) {
        painter->task = TASK_NONE;
        return PAINTER_IDLE;
    }
    if (report->kind == REPORT_FAILED)
        return error_set(error, -EIO, "smafd-display says: %s", text);
    if (report->kind != REPORT_WARNING || painter->warning_count++ == LIMIT_WARNINGS)
        return break_off(error);
    log_warning("playback %" PRIu64 ": smafd-display says: %s", painter->playback_id, text);
    return PAINTER_BUSY;
}

int painter_poll(struct painter *painter, struct smaf_error *error)
{
    struct helper_report report;
    ssize_t size = recv(painter->channel, &report, sizeof(report), MSG_DONTWAIT | MSG_TRUNC);

    if (size < 0 && errno == EAGAIN)
        return check_deadline(painter, error);
    if (size <= 0)
        return explain_end(painter, error);
    return size == sizeof(report) ? take_report(painter, &report, error) : break_off(error);
}

/* A request that cannot be sent gets no answer, which painter_poll then reports. */
void painter_ask(struct painter *painter, uint32_t position_ms)
{
    send(painter->channel, &position_ms, sizeof(position_ms), MSG_DONTWAIT | MSG_NOSIGNAL);
    begin_task(painter, TASK_DRAWING);
}

int painter_read(const struct painter *painter, void *pixels, struct smaf_error *error)
{
    ssize_t size =
        pread(painter->canvas, pixels, painter->pixel_bytes, sizeof(struct canvas_header));

    return size == (ssize_t)painter->pixel_bytes ? 0
                                                 : error_from_errno(error, size < 0 ? errno : EIO);
}
