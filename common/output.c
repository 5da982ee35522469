#include "common/output.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/error.h"
#include "common/cli.h"

static const char *volatile unfinished;

static void remove_and_die(int number)
{
    if (unfinished)
        unlink(unfinished);
    raise(number);
}

static void remove_on_signal(const char *path)
{
    static const int signals[] = {SIGINT, SIGTERM, SIGHUP, SIGXFSZ};
    unfinished = path;
    for (size_t i = 0; i < ARRAY_SIZE(signals); i++) {
        struct sigaction action;
        if (sigaction(signals[i], NULL, &action) == 0 && action.sa_handler == SIG_DFL) {
            action.sa_handler = remove_and_die;
            action.sa_flags = (int)SA_RESETHAND;
            sigaction(signals[i], &action, NULL);
        }
    }
}

static int fail(struct output *output, struct smaf_error *error)
{
    int result = error_from_errno(error, errno);
    output_discard(output);
    return result;
}

static mode_t mode_of_new_file(void)
{
    mode_t mask = umask(0);
    umask(mask);
    return 0666 & ~mask;
}

/* In the target's own folder, because rename cannot cross file systems. */
static int open_temporary(struct output *output)
{
    const char *slash = strrchr(output->path, '/');
    int folder_size = slash ? (int)(slash + 1 - output->path) : 0;
    char *name;
    if (asprintf(&name, "%.*s.smaf-XXXXXX", folder_size, output->path) < 0)
        return -1;
    output->descriptor = mkostemp(name, O_CLOEXEC);
    if (output->descriptor < 0) {
        free(name);
        return -1;
    }
    output->temporary = name;
    remove_on_signal(name);
    return 0;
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
    output->path = exists ? realpath(path, NULL) : strdup(path);
    if (!output->path || open_temporary(output) < 0)
        return fail(output, error);
    /* A file system with no modes, such as a memory card's, may refuse this. */
    (void)fchmod(output->descriptor, exists ? old.st_mode & 0777 : mode_of_new_file());
    return 0;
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
    unfinished = NULL;
    free(output->temporary);
    free(output->path);
    *output = (struct output){.descriptor = -1};
}

int output_commit(struct output *output, struct smaf_error *error)
{
    int descriptor = output->descriptor;
    output->descriptor = -1;
    if (close(descriptor) < 0 || (output->temporary && rename(output->temporary, output->path) < 0))
        return fail(output, error);
    forget(output);
    return 0;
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
