/*
 * Writes a file whole or not at all. It has no name until the commit, so a kill at any moment
 * leaves nothing, and an older file of that name is untouched. "-" (standard output), pipes and
 * devices are written directly.
 *
 * Some file systems, such as FAT and NFS, have no files without a name. There it has a hidden one,
 * which a child process removes if this one is killed.
 */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <sys/types.h>

#include <smaf/base.h>

struct output {
    int descriptor;
    char *path;      /* where the file will be, with links followed; NULL if written directly */
    char *temporary; /* its hidden name until then, or NULL */
    pid_t sweeper;   /* that child, or 0 */
    int sweeper_pipe;
};

/* Functions return 0 or a negative errno, and the error does not name the path. */
int output_open(struct output *output, const char *path, struct smaf_error *error);
int output_write(struct output *output, const void *data, size_t size, struct smaf_error *error);

/* As output_open, but a symbolic link at the path is replaced, and not followed. */
int output_open_replacing(struct output *output, const char *path, struct smaf_error *error);

/* One of these ends every output that was opened. A failed commit discards. */
int output_commit(struct output *output, struct smaf_error *error);
void output_discard(struct output *output);

/* Open, write and commit. */
int output_save(const char *path, const void *data, size_t size, struct smaf_error *error);

/* How a path is called in messages. */
const char *output_name(const char *path);

/* Whether writing the one would destroy the other, under whatever name. Either may be "-". */
bool output_is_input(const char *output_path, const char *input_path);

/* Reports a usage error, and returns true, if a file's bytes would go to a terminal. */
bool output_refuses_terminal(const char *path);
