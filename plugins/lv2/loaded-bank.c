#include "plugins/lv2/loaded-bank.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "base/limits.h"

static int read_bytes(struct loaded_bank *file, struct smaf_error *error)
{
    FILE *stream = fopen(file->path, "rbe");
    char piece[BUFSIZ];
    size_t size;

    if (!stream)
        return error_from_errno(error, errno);
    while (file->bytes.size <= LIMIT_FILE_BYTES && !file->bytes.failed &&
           (size = fread(piece, 1, sizeof(piece), stream)) > 0)
        buffer_append(&file->bytes, piece, size);

    int result = ferror(stream) ? error_from_errno(error, errno) : 0;

    fclose(stream);
    return file->bytes.size > LIMIT_FILE_BYTES ? error_too_large(error, LIMIT_FILE_BYTES) : result;
}

static int load(struct loaded_bank *file, const void *bytes, size_t size, struct smaf_error *error)
{
    int result = 0;

    if (bytes)
        buffer_append(&file->bytes, bytes, size);
    else
        result = read_bytes(file, error);
    if (result < 0)
        return result;
    if (file->bytes.failed || smaf_bank_new(&file->bank) < 0)
        return error_out_of_memory(error);
    return smaf_bank_load(file->bank, file->bytes.data, file->bytes.size, error);
}

struct loaded_bank *loaded_bank_new(const char *path, const void *bytes, size_t size,
                                    struct smaf_error *error)
{
    struct loaded_bank *file = calloc(1, sizeof(*file) + strlen(path) + 1);

    if (!file) {
        error_out_of_memory(error);
        return NULL;
    }
    memcpy(file->path, path, strlen(path) + 1);
    if (load(file, bytes, size, error) < 0) {
        loaded_bank_free(file);
        return NULL;
    }
    return file;
}

void loaded_bank_free(struct loaded_bank *file)
{
    if (!file)
        return;
    smaf_bank_free(file->bank);
    buffer_free(&file->bytes);
    free(file);
}
