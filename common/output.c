#include "common/output.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <limits.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/random.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/error.h"
#include "common/cli.h"

static void hold_signals(sigset_t *usual)
{
    sigset_t all;

    sigfillset(&all);
    sigprocmask(SIG_BLOCK, &all, usual);
}

/*
 * Starts a process that removes the hidden file if this one dies. No handler could do that after
 * SIGKILL. It learns of the death when a pipe closes, and has a process group of its own, because
 * `timeout` and the terminal signal a whole group.
 */
static int start_sweeper(struct output *output)
{
    sigset_t usual;
    int ends[2];
    char byte;

    if (pipe2(ends, O_CLOEXEC) < 0)
        return -1;
    hold_signals(&usual);
    pid_t sweeper = fork();
    if (sweeper == 0) {
        close(ends[1]);
        if (read(ends[0], &byte, 1) == 0)
            unlink(output->temporary);
        _exit(EXIT_SUCCESS);
    }
    sigprocmask(SIG_SETMASK, &usual, NULL);
    close(ends[0]);
    if (sweeper < 0) {
        close(ends[1]);
        return -1;
    }
    setpgid(sweeper, sweeper);
    output->sweeper = sweeper;
    output->sweeper_pipe = ends[1];
    return 0;
}

static int fail(struct output *output, struct smaf_error *error)
{
    int result = error_from_errno(error, errno);
    output_discard(output);
    return result;
}

static int folder_length(const struct output *output)
{
    return (int)(basename(output->path) - output->path);
}

static int link_descriptor(int descriptor, const char *path)
{
    char source[32];
    snprintf(source, sizeof(source), "/proc/self/fd/%d", descriptor);
    return linkat(AT_FDCWD, source, AT_FDCWD, path, AT_SYMLINK_FOLLOW);
}

/*
 * Links the open file under a hidden name, or creates a file there if none is open. The name is in
 * the target's own folder, because rename cannot cross file systems.
 */
static int take_hidden_name(struct output *output)
{
    uint64_t number;
    char *name;

    if (getrandom(&number, sizeof(number), 0) < 0 ||
        asprintf(&name, "%.*s.smaf-%016" PRIx64, folder_length(output), output->path, number) < 0)
        return -1;
    output->temporary = name;
    if (start_sweeper(output) < 0)
        return -1;
    if (output->descriptor >= 0)
        return link_descriptor(output->descriptor, name);
    output->descriptor = open(name, O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, DEFFILEMODE);
    return output->descriptor < 0 ? -1 : 0;
}

/* It takes `path`, from malloc. A file with no name can only be given one through /proc. */
static int open_unfinished(struct output *output, char *path, struct smaf_error *error)
{
    char folder[PATH_MAX];

    *output = (struct output){.descriptor = -1, .path = path};
    if (!path)
        return fail(output, error);
    snprintf(folder, sizeof(folder), "%.*s.", folder_length(output), path);
    if (access("/proc/self/fd", F_OK) == 0)
        output->descriptor = open(folder, O_TMPFILE | O_RDWR | O_CLOEXEC, DEFFILEMODE);
    return output->descriptor < 0 && take_hidden_name(output) < 0 ? fail(output, error) : 0;
}

int output_open_replacing(struct output *output, const char *path, struct smaf_error *error)
{
    return open_unfinished(output, strdup(path), error);
}

int output_open(struct output *output, const char *path, struct smaf_error *error)
{
    *output = (struct output){.descriptor = -1};
    struct stat old;
    bool exists = !cli_is_dash(path) && stat(path, &old) == 0;
    if (cli_is_dash(path) || (exists && !S_ISREG(old.st_mode))) {
        output->descriptor = exists ? open(path, O_WRONLY | O_CLOEXEC | O_NOCTTY)
                                    : fcntl(STDOUT_FILENO, F_DUPFD_CLOEXEC, 0);
        return output->descriptor < 0 ? fail(output, error) : 0;
    }
    if (exists && access(path, W_OK) < 0)
        return fail(output, error);
    int result = open_unfinished(output, exists ? realpath(path, NULL) : strdup(path), error);
    /* A file system with no modes, such as a memory card's, may refuse this. */
    if (result == 0 && exists)
        (void)fchmod(output->descriptor, old.st_mode & ACCESSPERMS);
    return result;
}

int output_write(struct output *output, const void *data, size_t size, struct smaf_error *error)
{
    for (size_t done = 0; done < size;) {
        ssize_t written =
            TEMP_FAILURE_RETRY(write(output->descriptor, (const char *)data + done, size - done));
        if (written < 0)
            return error_from_errno(error, errno);
        done += (size_t)written;
    }
    return 0;
}

static void forget(struct output *output)
{
    if (output->sweeper) {
        kill(output->sweeper, SIGKILL);
        TEMP_FAILURE_RETRY(waitpid(output->sweeper, NULL, 0));
        close(output->sweeper_pipe);
    }
    free(output->temporary);
    free(output->path);
    *output = (struct output){.descriptor = -1};
}

static int take_name(struct output *output, struct smaf_error *error)
{
    /* A link cannot replace a file, so an older one is replaced by way of a hidden name. */
    if (output->path && !output->temporary &&
        link_descriptor(output->descriptor, output->path) < 0 &&
        (errno != EEXIST || take_hidden_name(output) < 0))
        return fail(output, error);

    int descriptor = output->descriptor;
    output->descriptor = -1;
    if (close(descriptor) < 0 || (output->temporary && rename(output->temporary, output->path) < 0))
        return fail(output, error);
    forget(output);
    return 0;
}

int output_commit(struct output *output, struct smaf_error *error)
{
    sigset_t usual;

    hold_signals(&usual);
    int result = take_name(output, error);
    sigprocmask(SIG_SETMASK, &usual, NULL);
    return result;
}

void output_discard(struct output *output)
{
    if (output->descriptor >= 0)
        close(output->descriptor);
    if (output->temporary)
        unlink(output->temporary);
    forget(output);
}

int output_save(const char *path, const void *data, size_t size, struct smaf_error *error)
{
    struct output output;
    int result = output_open(&output, path, error);
    if (result == 0)
        result = output_write(&output, data, size, error);
    if (result == 0)
        return output_commit(&output, error);
    output_discard(&output);
    return result;
}

const char *output_name(const char *path)
{
    return cli_is_dash(path) ? "standard output" : path;
}

static bool find_regular_file(const char *path, int standard, struct stat *file)
{
    int result = cli_is_dash(path) ? fstat(standard, file) : stat(path, file);
    return result == 0 && S_ISREG(file->st_mode);
}

bool output_is_input(const char *output_path, const char *input_path)
{
    struct stat output, input;
    return find_regular_file(output_path, STDOUT_FILENO, &output) &&
           find_regular_file(input_path, STDIN_FILENO, &input) && output.st_dev == input.st_dev &&
           output.st_ino == input.st_ino;
}

bool output_refuses_terminal(const char *path)
{
    if (!cli_is_dash(path) || !isatty(STDOUT_FILENO))
        return false;
    cli_usage_error("standard output is a terminal; redirect it or name a file");
    return true;
}
