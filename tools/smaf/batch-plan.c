#include "tools/smaf/batch-plan.h"

#include <limits.h>
#include <search.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "common/cli.h"
#include "common/output.h"

static char *name_output(const struct batch *batch, const struct listed_file *input,
                         bool keeps_extension)
{
    const char *name = cli_is_dash(input->path) ? "stdin" : input->relative;
    const char *end = keeps_extension ? strchr(name, '\0') : cli_extension_of(name);
    const char *extension =
        batch->extension ? batch->extension : batch->choose_extension(batch->context, input->path);
    char *path;

    if (asprintf(&path, "%s%s%.*s%s", batch->output, basename(batch->output)[0] ? "/" : "",
                 (int)(end - name), name, extension) < 0)
        return NULL;
    return path;
}

static int compare_outputs(const void *first, const void *second)
{
    return strcmp(((const struct planned_file *)first)->output,
                  ((const struct planned_file *)second)->output);
}

/* Returns the first file to ask for this one's output, which may be itself, or NULL. */
static const struct planned_file *claim_output(struct planned_file *file, void **claimed)
{
    struct planned_file **node = file->output ? tsearch(file, claimed, compare_outputs) : NULL;
    return node ? *node : NULL;
}

/* Collections often hold ring.mid beside ring.mmf. The second then becomes ring.mmf.wav. */
static bool plan_file(struct batch_plan *plan, size_t index, void **claimed)
{
    const struct listed_file *input = &plan->inputs.files[index];
    struct planned_file *file = &plan->files[index];

    file->output = plan->batch->to_folder ? name_output(plan->batch, input, false)
                                          : strdup(plan->batch->output);
    const struct planned_file *owner = claim_output(file, claimed);
    if (!owner || owner == file)
        return owner != NULL;

    file->rival = plan->inputs.files[owner - plan->files].path;
    if (!input->is_from_folder)
        return true;
    free(file->output);
    file->output = name_output(plan->batch, input, true);
    owner = claim_output(file, claimed);
    file->is_renamed = owner == file;
    return owner != NULL;
}

static void keep_node(void *file UNUSED)
{
}

bool batch_plan_outputs(struct batch_plan *plan)
{
    void *claimed = NULL;

    plan->files = calloc(MAX(plan->inputs.count, 1), sizeof(*plan->files));
    bool is_planned = plan->files != NULL;
    for (size_t i = 0; is_planned && i < plan->inputs.count; i++) {
        const char *path = plan->inputs.files[i].path;
        struct stat status;
        if ((cli_is_dash(path) ? fstat(STDIN_FILENO, &status) : stat(path, &status)) == 0) {
            plan->files[i].device = status.st_dev;
            plan->files[i].inode = status.st_ino;
        }
        is_planned = plan_file(plan, i, &claimed);
    }
    tdestroy(claimed, keep_node);
    return is_planned;
}

static bool is_an_input(const struct batch_plan *plan, const char *path)
{
    struct stat status;

    if ((cli_is_dash(path) ? fstat(STDOUT_FILENO, &status) : stat(path, &status)) < 0 ||
        !S_ISREG(status.st_mode))
        return false;
    for (size_t i = 0; i < plan->inputs.count; i++)
        if (plan->files[i].inode == status.st_ino && plan->files[i].device == status.st_dev)
            return true;
    return plan->batch->other_input && output_is_input(path, plan->batch->other_input);
}

static bool make_folder_of(const char *path)
{
    char folder[PATH_MAX];

    snprintf(folder, sizeof(folder), "%.*s", (int)(basename(path) - path), path);
    int result = path_make_folders(folder);
    if (result < 0)
        cli_error("%s: cannot make the directory: %s", folder, strerror(-result));
    return result == 0;
}

bool batch_plan_prepare(const struct batch_plan *plan, size_t index)
{
    const struct planned_file *file = &plan->files[index];
    const char *input = plan->inputs.files[index].path;

    if (is_an_input(plan, file->output)) {
        cli_error("%s: will not write over an input file", output_name(file->output));
        return false;
    }
    if (file->rival && !file->is_renamed) {
        cli_error("%s: skipped, because %s also goes to %s", input, file->rival, file->output);
        return false;
    }
    if (file->is_renamed)
        cli_warning("%s: goes to %s, because %s has the same name", input, file->output,
                    file->rival);
    return !plan->batch->to_folder || make_folder_of(file->output);
}

void batch_plan_free(struct batch_plan *plan)
{
    for (size_t i = 0; plan->files && i < plan->inputs.count; i++)
        free(plan->files[i].output);
    free(plan->files);
    file_list_free(&plan->inputs);
}
