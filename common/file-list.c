#include "common/file-list.h"

#include <errno.h>
#include <fcntl.h>
#include <fts.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>
#include <unistd.h>

#include <smaf/document.h>

#include "base/buffer.h"
#include "common/cli.h"

static const struct {
    enum file_kind kind;
    enum smaf_format format;
    const char *extensions[12];
} known_kinds[] = {
    {FILE_KIND_SMAF, SMAF_FORMAT_SMAF, {".mmf", ".smaf", ".spf"}},
    {FILE_KIND_MIDI, SMAF_FORMAT_MIDI, {".mid", ".midi", ".smf", ".kar", ".rmi"}},
    {FILE_KIND_BANK, SMAF_FORMAT_BANK, {".vm3", ".vm5", ".vma"}},
    {FILE_KIND_RECORDING,
     SMAF_FORMAT_UNKNOWN,
     {".wav", ".flac", ".ogg", ".oga", ".opus", ".mp3", ".aif", ".aiff", ".au", ".caf", ".w64"}},
};

struct folder_search {
    struct file_list *list;
    unsigned kinds;
    struct stat excluded; /* its inode is 0 if there is none */
    bool keeps_folder_name;
};

bool path_is_folder(const char *path)
{
    struct stat status;

    return !cli_is_dash(path) && stat(path, &status) == 0 && S_ISDIR(status.st_mode);
}

int path_make_folders(const char *path)
{
    char part[PATH_MAX];
    size_t length = strlen(path);

    if (length >= sizeof(part))
        return -ENAMETOOLONG;
    for (size_t end = 1; end <= length; end++) {
        if (path[end] != '/' && path[end] != '\0')
            continue;
        memcpy(part, path, end);
        part[end] = '\0';
        int result = mkdir(part, ACCESSPERMS) < 0 ? -errno : 0;
        if (result < 0 && !path_is_folder(part))
            return result == -EEXIST ? -ENOTDIR : result;
    }
    return 0;
}

static enum smaf_format probe_file(const char *path)
{
    uint8_t head[SMAF_PROBE_BYTES];
    int descriptor = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK);

    if (descriptor < 0)
        return SMAF_FORMAT_UNKNOWN;
    ssize_t size = read(descriptor, head, sizeof(head));
    close(descriptor);
    return smaf_probe(head, (size_t)MAX(size, 0), NULL);
}

static bool has_wanted_extension(const char *path, unsigned kinds)
{
    for (size_t i = 0; i < ARRAY_SIZE(known_kinds); i++)
        for (const char *const *extension = known_kinds[i].extensions; *extension; extension++)
            if (strcasecmp(cli_extension_of(path), *extension) == 0)
                return kinds & known_kinds[i].kind;
    return false;
}

static bool has_wanted_content(const char *path, unsigned kinds)
{
    enum smaf_format format = probe_file(path);

    for (size_t i = 0; i < ARRAY_SIZE(known_kinds); i++)
        if (format != SMAF_FORMAT_UNKNOWN && format == known_kinds[i].format)
            return kinds & known_kinds[i].kind;
    return false;
}

static bool add_file(struct file_list *list, const char *path, size_t relative_at,
                     bool is_from_folder)
{
    struct listed_file *files =
        array_reserve(list->files, &list->capacity, list->count + 1, sizeof(*files));
    char *copy = files ? strdup(path) : NULL;

    if (files)
        list->files = files;
    if (!copy) {
        cli_error("out of memory");
        return false;
    }
    files[list->count++] = (struct listed_file){copy, copy + relative_at, is_from_folder};
    return true;
}

/* Where the part to keep starts in the paths below a folder. "." and ".." are no names to keep. */
static size_t relative_start(const char *folder, bool keeps_name)
{
    size_t end = strlen(folder);

    while (end > 0 && folder[end - 1] == '/')
        end--;
    size_t start = end;
    while (start > 0 && folder[start - 1] != '/')
        start--;
    bool is_dots = end - start <= 2 && strspn(folder + start, ".") == end - start;
    return keeps_name && !is_dots ? start : end;
}

static bool is_left_out(const struct folder_search *search, const FTSENT *entry)
{
    return entry->fts_level > FTS_ROOTLEVEL &&
           (entry->fts_name[0] == '.' ||
            (entry->fts_info == FTS_D && entry->fts_statp->st_ino == search->excluded.st_ino &&
             entry->fts_statp->st_dev == search->excluded.st_dev));
}

static bool visit(const struct folder_search *search, const FTSENT *entry, size_t relative_at)
{
    const char *path = entry->fts_path;
    unsigned type = entry->fts_info;

    if (type == FTS_DNR || type == FTS_ERR || type == FTS_NS) {
        cli_error("%s: %s", path, strerror(entry->fts_errno));
        return false;
    }
    /* A link that leads nowhere is taken too, so that the command reports it. */
    if (((type == FTS_F || type == FTS_SLNONE) && has_wanted_extension(path, search->kinds)) ||
        (type == FTS_F && has_wanted_content(path, search->kinds)))
        return add_file(search->list, path, relative_at + strspn(path + relative_at, "/"), true);
    return true;
}

static int compare_names(const FTSENT **first, const FTSENT **second)
{
    return strverscmp((*first)->fts_name, (*second)->fts_name);
}

static bool search_folder(const struct folder_search *search, char *folder)
{
    size_t relative_at = relative_start(folder, search->keeps_folder_name);
    FTS *tree = fts_open((char *[]){folder, NULL}, FTS_LOGICAL | FTS_NOCHDIR, compare_names);
    bool is_whole = true;

    if (!tree) {
        cli_error("%s: %s", folder, strerror(errno));
        return false;
    }
    for (FTSENT *entry; (entry = fts_read(tree));) {
        if (is_left_out(search, entry))
            fts_set(tree, entry, FTS_SKIP);
        else
            is_whole &= visit(search, entry, relative_at);
    }
    fts_close(tree);
    return is_whole;
}

bool file_list_collect(struct file_list *list, char *const *arguments, int count, unsigned kinds,
                       const char *excluded)
{
    struct folder_search search = {.list = list, .kinds = kinds, .keeps_folder_name = count > 1};
    bool is_whole = true;

    if (excluded && stat(excluded, &search.excluded) < 0)
        search.excluded.st_ino = 0;
    for (int i = 0; i < count; i++) {
        char *path = arguments[i];
        is_whole &= path_is_folder(path)
                        ? search_folder(&search, path)
                        : add_file(list, path, (size_t)(basename(path) - path), false);
    }
    if (is_whole && list->count == 0) {
        cli_error("%s: no %s files are there", count == 1 ? arguments[0] : "these folders",
                  kinds == FILE_KIND_SMAF   ? "SMAF"
                  : kinds == FILE_KIND_SONG ? "SMAF or MIDI"
                                            : "suitable");
        return false;
    }
    return is_whole;
}

void file_list_free(struct file_list *list)
{
    for (size_t i = 0; i < list->count; i++)
        free(list->files[i].path);
    free(list->files);
    *list = (struct file_list){0};
}
