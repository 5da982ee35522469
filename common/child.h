/* Child processes that do not outlive the program, however it ends. */
#pragma once

#include <limits.h>
#include <stdbool.h>
#include <stddef.h>
#include <sys/types.h>

/* As in a shell, a child that a signal ended has this status plus the signal's number. */
#define CHILD_KILLED 128

/* As fork, but the child gets SIGTERM when this process ends. */
pid_t child_fork(void);

/*
 * In a child, runs the program at the path argv[0]. Each of `descriptors` takes the number of its
 * place in the array, and -1 stands for /dev/null.
 */
_Noreturn void child_execute(const char *const *argv, const int *descriptors, size_t count);

/* Returns the child's exit status. */
int child_wait(pid_t child);

/* Looks for a program on $PATH. */
bool child_find_program(const char *name, char path[PATH_MAX]);

/* The last line that a child wrote to a file, such as the cause of its failure. It may be empty. */
void child_read_last_line(int descriptor, char *line, size_t size);
