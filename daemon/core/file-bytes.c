#include "daemon/core/file-bytes.h"

#include <stdlib.h>

struct file_bytes *file_bytes_new(struct buffer *content)
{
    struct file_bytes *file = malloc(sizeof(*file));
    if (!file)
        return NULL;
    *file = (struct file_bytes){1, content->data, content->size};
    *content = (struct buffer){0};
    return file;
}

struct file_bytes *file_bytes_ref(struct file_bytes *file)
{
    if (file)
        file->references++;
    return file;
}

void file_bytes_unref(struct file_bytes *file)
{
    if (!file || --file->references)
        return;
    free(file->data);
    free(file);
}
