#include "common/child.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/macros.h"

#define MAX_DESCRIPTORS 8
#define CANNOT_EXECUTE 127

pid_t child_fork(void)
{
    pid_t parent = getpid();
    sigset_t none;

    signal(SIGCHLD, SIG_DFL); /* if it is ignored, exit statuses are lost */
    fflush(NULL);
    pid_t child = fork();
    if (child != 0)
        return child;

    signal(SIGTERM, SIG_DFL);
    sigemptyset(&none);
    sigprocmask(SIG_SETMASK, &none, NULL);
    if (prctl(PR_SET_PDEATHSIG, SIGTERM) < 0 || getppid() != parent)
        _exit(EXIT_FAILURE);
    return 0;
}

void child_execute(const char *const *argv, const int *descriptors, size_t count)
{
    int copies[MAX_DESCRIPTORS];

    /* They move out of the way first, since one may have the number that another is to get. */
    count = MIN(count, MAX_DESCRIPTORS);
    for (size_t i = 0; i < count; i++) {
        int source = descriptors[i] < 0 ? open("/dev/null", O_RDWR | O_CLOEXEC) : descriptors[i];
        copies[i] = fcntl(source, F_DUPFD_CLOEXEC, MAX_DESCRIPTORS);
    }
    for (size_t i = 0; i < count; i++)
        if (copies[i] < 0 || dup2(copies[i], (int)i) < 0)
            _exit(CANNOT_EXECUTE);
    signal(SIGPIPE, SIG_DFL);
    execv(argv[0], (char *const *)argv);
    dprintf(STDERR_FILENO, "cannot run %s: %s\n", argv[0], strerror(errno));
    _exit(CANNOT_EXECUTE);
}

int child_wait(pid_t child)
{
    int status;

    if (TEMP_FAILURE_RETRY(waitpid(child, &status, 0)) < 0)
        return EXIT_FAILURE;
    return WIFEXITED(status) ? WEXITSTATUS(status) : CHILD_KILLED + WTERMSIG(status);
}

bool child_find_program(const char *name, char path[PATH_MAX])
{
    const char *folders = getenv("PATH");

    for (folders = folders ? folders : "/usr/local/bin:/usr/bin:/bin"; *folders;) {
        int length = (int)strcspn(folders, ":");
        if (length > 0 && snprintf(path, PATH_MAX, "%.*s/%s", length, folders, name) < PATH_MAX &&
            access(path, X_OK) == 0)
            return true;
        folders += length + (folders[length] == ':');
    }
    return false;
}

void child_read_last_line(int descriptor, char *line, size_t size)
{
    off_t end = lseek(descriptor, 0, SEEK_END);
    ssize_t length = pread(descriptor, line, size - 1, MAX(end - (off_t)size + 1, 0));

    while (length > 0 && line[length - 1] == '\n')
        length--;
    line[MAX(length, 0)] = '\0';
    const char *last = strrchr(line, '\n');
    if (last)
        memmove(line, last + 1, strlen(last));
}
