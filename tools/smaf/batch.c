#include "tools/smaf/batch.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <sched.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "base/buffer.h"
#include "common/child.h"
#include "common/cli.h"
#include "common/duration.h"
#include "common/input.h"
#include "tools/smaf/batch-plan.h"

#define MAX_JOBS 256
#define REDRAW_MS 100
#define ESTIMATE_AFTER_MS 500 /* an earlier guess at the time left would be wild */
#define WHOLE_FILE 1000       /* progress is in thousandths */
#define NOT_ENDED (-1)        /* in place of an exit status */

/* One for each file, in memory that child processes share. */
struct batch_progress {
    atomic_uint done;
    struct batch_runner *runner; /* NULL in a child, which draws nothing */
};

/* A file that a child process does. */
struct batch_task {
    pid_t child;
    int status;
    struct buffer messages;
};

struct batch_runner {
    struct batch_plan plan;
    struct batch_progress *progress;
    size_t started, reported, failures, skipped;
    bool has_wrong_usage, shows_progress;
    uint64_t start_ms, drawn_ms;
};

bool batch_is_many(char *const *arguments, int count)
{
    return count > 1 || (count == 1 && path_is_folder(arguments[0]));
}

bool batch_names_folder(const char *path)
{
    return basename(path)[0] == '\0' || path_is_folder(path);
}

unsigned batch_count_processors(void)
{
    cpu_set_t allowed;
    int count = sched_getaffinity(0, sizeof(allowed), &allowed) == 0 ? CPU_COUNT(&allowed) : 1;

    return (unsigned)CLAMP(count, 1, MAX_JOBS);
}

bool batch_parse_jobs(struct batch *batch, const char *text)
{
    long jobs = 1;
    bool is_valid = cli_parse_integer("--jobs", text, 1, MAX_JOBS, &jobs);

    batch->jobs = (unsigned)jobs;
    return is_valid;
}

static void draw_progress(struct batch_runner *runner)
{
    size_t count = runner->plan.inputs.count;
    uint64_t now_ms = duration_now_ms(), elapsed_ms = now_ms - runner->start_ms;
    char time[DURATION_TEXT_BYTES], left[DURATION_TEXT_BYTES + 8] = "";

    if (!runner->shows_progress || now_ms - runner->drawn_ms < REDRAW_MS)
        return;
    runner->drawn_ms = now_ms;

    double done = (double)runner->reported;
    for (size_t i = runner->reported; i < runner->started; i++)
        done += (double)atomic_load(&runner->progress[i].done) / WHOLE_FILE;
    done /= (double)count;
    if (done > 0 && elapsed_ms >= ESTIMATE_AFTER_MS)
        snprintf(left, sizeof(left), ", %s left",
                 duration_format((uint64_t)((double)elapsed_ms * (1 - done) / done) + 999, time));
    cli_show_status("%s %zu of %zu: %.0f%%%s  %s", runner->plan.batch->verb, runner->reported + 1,
                    count, done * 100, left,
                    input_name(runner->plan.inputs.files[runner->reported].path));
}

void batch_report_progress(const struct batch_item *item, double fraction)
{
    if (!item->progress)
        return;
    atomic_store(&item->progress->done, (unsigned)(fraction * WHOLE_FILE));
    if (item->progress->runner)
        draw_progress(item->progress->runner);
}

static int run_file(const struct batch_runner *runner, size_t index)
{
    const struct batch_plan *plan = &runner->plan;
    struct batch_item item = {
        .input = plan->inputs.files[index].path,
        .output = plan->files ? plan->files[index].output : NULL,
        .is_from_folder = plan->inputs.files[index].is_from_folder,
        .progress = &runner->progress[index],
    };

    if (plan->files && !batch_plan_prepare(plan, index))
        return EXIT_FAILURE;
    return plan->batch->run(plan->batch->context, &item);
}

/* Counts the next file as done. Where there is no progress line, each gets a line of its own. */
static void report_file(struct batch_runner *runner, int status)
{
    const struct batch_plan *plan = &runner->plan;
    size_t index = runner->reported++;

    runner->skipped += status == BATCH_SKIPPED;
    runner->failures += status != EXIT_SUCCESS && status != BATCH_SKIPPED;
    runner->has_wrong_usage |= status == EXIT_USAGE;
    if (status == EXIT_SUCCESS && plan->files && plan->inputs.count > 1 && !plan->batch->is_quiet &&
        !runner->shows_progress) {
        fprintf(stderr, "[%zu/%zu] ", index + 1, plan->inputs.count);
        cli_print_safe(stderr, plan->files[index].output);
        fputc('\n', stderr);
    }
}

static void run_in_turn(struct batch_runner *runner)
{
    while (runner->started < runner->plan.inputs.count) {
        size_t index = runner->started++;
        runner->progress[index].runner = runner;
        draw_progress(runner);
        report_file(runner, run_file(runner, index));
    }
}

/* Starts the next file in a child, and returns the pipe of its messages, or -1. */
static int start_task(struct batch_runner *runner, struct batch_task *task)
{
    int ends[2];

    cli_clear_status();
    runner->drawn_ms = 0;
    if (pipe2(ends, O_CLOEXEC) < 0)
        return -1;
    *task = (struct batch_task){.child = child_fork(), .status = NOT_ENDED};
    if (task->child == 0) {
        dup2(ends[1], STDERR_FILENO);
        _exit(run_file(runner, runner->started));
    }
    close(ends[1]);
    if (task->child < 0) {
        close(ends[0]);
        return -1;
    }
    runner->started++;
    return ends[0];
}

/* Returns false once the child has ended. */
static bool read_messages(struct batch_task *task, int pipe_end)
{
    char text[4096];
    ssize_t size = TEMP_FAILURE_RETRY(read(pipe_end, text, sizeof(text)));

    if (size > 0) {
        buffer_append(&task->messages, text, (size_t)size);
        return true;
    }
    close(pipe_end);
    task->status = child_wait(task->child);
    return false;
}

static void report_tasks(struct batch_runner *runner, struct batch_task *tasks)
{
    while (runner->reported < runner->started && tasks[runner->reported].status != NOT_ENDED) {
        struct batch_task *task = &tasks[runner->reported];
        if (task->messages.size > 0) {
            cli_clear_status();
            fwrite(task->messages.data, 1, task->messages.size, stderr);
        }
        buffer_free(&task->messages);
        if (task->status > CHILD_KILLED)
            cli_error("%s: %s", runner->plan.inputs.files[runner->reported].path,
                      strsignal(task->status - CHILD_KILLED));
        report_file(runner, task->status);
    }
}

/* If no child can be started at all, it returns with the remaining files not started. */
static void run_at_once(struct batch_runner *runner, struct batch_task *tasks)
{
    struct pollfd pipes[MAX_JOBS];
    size_t indices[MAX_JOBS], busy = 0;

    for (;;) {
        while (busy < runner->plan.batch->jobs && runner->started < runner->plan.inputs.count) {
            indices[busy] = runner->started;
            pipes[busy] = (struct pollfd){start_task(runner, &tasks[runner->started]), POLLIN, 0};
            if (pipes[busy].fd < 0)
                break;
            busy++;
        }
        if (busy == 0)
            return;
        draw_progress(runner);
        poll(pipes, busy, runner->shows_progress ? REDRAW_MS : -1);
        for (size_t i = busy; i-- > 0;) {
            if (pipes[i].revents && !read_messages(&tasks[indices[i]], pipes[i].fd)) {
                atomic_store(&runner->progress[indices[i]].done, WHOLE_FILE);
                pipes[i] = pipes[--busy];
                indices[i] = indices[busy];
            }
        }
        report_tasks(runner, tasks);
    }
}

static int run_all(struct batch_runner *runner)
{
    const struct batch *batch = runner->plan.batch;
    size_t count = runner->plan.inputs.count, bytes = count * sizeof(*runner->progress);

    runner->progress = mmap(NULL, bytes, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    if (runner->progress == MAP_FAILED)
        return cli_error("out of memory");
    struct batch_task *tasks = batch->jobs > 1 && count > 1 ? calloc(count, sizeof(*tasks)) : NULL;
    if (tasks)
        run_at_once(runner, tasks);
    free(tasks);
    run_in_turn(runner);
    munmap(runner->progress, bytes);
    cli_clear_status();

    if (runner->skipped == count)
        return cli_error("none of the files has %s", batch->wanted);
    if (runner->skipped > 0 && !batch->is_quiet)
        fprintf(stderr, "Left out %zu of %zu files, for having no %s.\n", runner->skipped, count,
                batch->wanted);
    if (runner->failures > 0 && count > 1 && batch->output)
        cli_error("%zu of %zu files failed", runner->failures, count);
    if (runner->has_wrong_usage && count == 1)
        return EXIT_USAGE;
    return runner->failures > 0 ? EXIT_FAILURE : EXIT_SUCCESS;
}

static int plan_and_run(struct batch_runner *runner)
{
    const struct batch *batch = runner->plan.batch;
    int result = batch->to_folder ? path_make_folders(batch->output) : 0;

    if (result < 0)
        return cli_error("%s: cannot make the directory: %s", batch->output, strerror(-result));
    if (batch->output && !batch_plan_outputs(&runner->plan))
        return cli_error("out of memory");
    return run_all(runner);
}

int batch_run(const struct batch *batch, char *const *arguments, int count)
{
    struct batch_runner runner = {
        .plan = {.batch = batch},
        .shows_progress = batch->verb && !batch->is_quiet && cli_can_show_status(),
        .start_ms = duration_now_ms(),
    };
    bool is_whole = file_list_collect(&runner.plan.inputs, arguments, count, batch->kinds,
                                      batch->to_folder ? batch->output : NULL);
    int status = runner.plan.inputs.count > 0 ? plan_and_run(&runner) : EXIT_FAILURE;

    batch_plan_free(&runner.plan);
    return status == EXIT_SUCCESS && !is_whole ? EXIT_FAILURE : status;
}
