/* Turns the files and folders of a command line into one list of files. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

/* What to take from a folder. A file that is named itself is always taken. */
enum file_kind {
    FILE_KIND_SMAF = 1 << 0,
    FILE_KIND_MIDI = 1 << 1,
    FILE_KIND_RECORDING = 1 << 2,
    FILE_KIND_BANK = 1 << 3,
    FILE_KIND_SONG = FILE_KIND_SMAF | FILE_KIND_MIDI,
};

struct listed_file {
    char *path;

    /*
     * The end of `path` that a copy of the tree would keep. With one folder that is what lies below
     * it; among several arguments, a folder keeps its own name too.
     */
    const char *relative;
    bool is_from_folder;
};

struct file_list {
    struct listed_file *files;
    size_t count, capacity;
};

/*
 * Fills an empty list. Folders are searched to any depth, in the order of their names with numbers
 * by value. A file counts if its extension or its first bytes are of one of the `kinds`; hidden
 * ones do not. `excluded` is NULL, or a folder to stay out of.
 *
 * Returns false, after reporting it, if a folder cannot be read or nothing is found. The list
 * then still holds all that was found.
 */
bool file_list_collect(struct file_list *list, char *const *arguments, int count, unsigned kinds,
                       const char *excluded);

void file_list_free(struct file_list *list);

/* Whether a folder of this name exists. */
bool path_is_folder(const char *path);

/* Makes a folder and those above it. Returns 0 or a negative errno. */
int path_make_folders(const char *path);
