/*
 * Runs a command on each file of a command line, and on those in its folders. It goes on past a
 * file that fails. For a command that writes files, it names each output so that the tree keeps its
 * shape, guards the inputs, and shows the progress.
 */
#pragma once

#include "common/file-list.h"

/* In place of an exit status, for a file in a folder that the command has no use for. */
#define BATCH_SKIPPED 3

struct batch_item {
    const char *input;
    const char *output; /* NULL if the batch has none; its folder exists */
    bool is_from_folder;
    struct batch_progress *progress; /* NULL outside a batch */
};

struct batch {
    unsigned kinds; /* to take from folders: enum file_kind */

    /* Does one file, reports its own failure, and returns an exit status or BATCH_SKIPPED. */
    int (*run)(void *context, const struct batch_item *item);
    void *context;
    const char *wanted; /* what a file that it skips lacks, such as "graphics" */

    /* The rest is for a command that writes files. */
    const char *output;
    bool to_folder;        /* `output` is a folder to fill, and not the one file to write */
    const char *extension; /* of the files in that folder, such as ".wav"; "" for none */
    const char *(*choose_extension)(void *context, const char *input); /* or else this */
    const char *other_input; /* NULL, or one more file that must not be written over */
    const char *verb;        /* for the progress line, such as "Rendering" */
    bool is_quiet;

    /*
     * How many files are done at once. Above 1, `run` is called in child processes: it cannot
     * change the context or use standard output. Its messages still come in the order of the files.
     */
    unsigned jobs;
};

/* Whether the arguments can stand for more than one file. */
bool batch_is_many(char *const *arguments, int count);

/* Whether an output path is a folder, or is written like one. */
bool batch_names_folder(const char *path);

/* The processors that this process may use: the default for `jobs`. */
unsigned batch_count_processors(void);

/* Takes the value of --jobs. On failure it reports a usage error. */
bool batch_parse_jobs(struct batch *batch, const char *text);

/* Returns the exit status. */
int batch_run(const struct batch *batch, char *const *arguments, int count);

/* `run` may tell how much of its file is done, from 0 to 1. */
void batch_report_progress(const struct batch_item *item, double fraction);
