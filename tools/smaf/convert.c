/* smaf convert: MIDI and recordings to SMAF, and SMAF to MIDI. This file settles the paths. */
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>

#include "common/cli.h"
#include "common/input.h"
#include "common/output.h"
#include "tools/smaf/commands.h"
#include "tools/smaf/convert-file.h"

static enum file_type type_of_name(const char *path)
{
    const char *extension = cli_extension_of(path);

    return *extension && !batch_names_folder(path) ? convert_type_of_extension(extension + 1)
                                                   : FILE_UNSTATED;
}

/* A pipe cannot be read twice, so for one its name must do. */
static bool is_smaf(const char *path)
{
    char head[SMAF_PROBE_BYTES];
    struct stat status;
    bool is_plain = !cli_is_dash(path) && stat(path, &status) == 0 && S_ISREG(status.st_mode);
    FILE *file = is_plain ? fopen(path, "rbe") : NULL;

    if (!file)
        return type_of_name(path) == FILE_SMAF;
    size_t size = fread(head, 1, sizeof(head), file);
    fclose(file);
    return smaf_probe(head, size, NULL) == SMAF_FORMAT_SMAF;
}

static const char *choose_extension(void *context, const char *input)
{
    enum file_type to = ((const struct convert_job *)context)->options.to;

    return to == FILE_MIDI || (to == FILE_UNSTATED && is_smaf(input)) ? ".mid" : ".mmf";
}

static int convert_into_folder(struct convert_job *job)
{
    struct convert_options *options = &job->options;
    struct batch *batch = &options->batch;

    batch->kinds = (options->to != FILE_SMAF ? FILE_KIND_SMAF : 0) |
                   (options->to != FILE_MIDI ? FILE_KIND_MIDI | FILE_KIND_RECORDING : 0);
    batch->run = convert_file;
    batch->context = job;
    batch->to_folder = true;
    batch->choose_extension = choose_extension;
    batch->verb = "Converting";
    return batch_run(batch, options->inputs, options->input_count);
}

static int check_output_file(const struct convert_job *job)
{
    const struct convert_options *options = &job->options;
    const char *output = options->batch.output, *bank = options->batch.other_input;
    enum file_type type = type_of_name(output);

    if (job->is_many)
        return cli_usage_error("with several files or a folder, the output must be a folder");
    if (type == FILE_OTHER)
        return cli_usage_error(
            "%s: the output must end in .mmf or .mid; for sound, use smaf render", output);
    if (type != FILE_UNSTATED && options->to != FILE_UNSTATED && type != options->to)
        return cli_usage_error("%s: its extension is not that of --to", output);
    if (output_refuses_terminal(output))
        return EXIT_USAGE;
    if (output_is_input(output, options->inputs[0]) || (bank && output_is_input(output, bank)))
        return cli_error("%s: the output would overwrite an input", output_name(output));
    return EXIT_SUCCESS;
}

/* A name such as a.wav is a file's, so that a forgotten output does not become a folder. */
static bool goes_to_folder(const struct convert_job *job)
{
    const char *output = job->options.batch.output;

    if (cli_is_dash(output))
        return false;
    return batch_names_folder(output) || (job->is_many && type_of_name(output) == FILE_UNSTATED);
}

int command_convert(int argc, char **argv)
{
    struct convert_job job = {.options.batch.jobs = batch_count_processors()};
    const struct convert_options *options = &job.options;
    int status = convert_options_parse(&job.options, argc, argv);

    if (status != EXIT_SUCCESS || options->help)
        return status;
    job.is_many = batch_is_many(options->inputs, options->input_count);
    bool to_folder = goes_to_folder(&job);
    const char *bank = options->batch.other_input;
    if (!to_folder && (status = check_output_file(&job)) != EXIT_SUCCESS)
        return status;
    if (bank && !(job.bank = input_load_bank_and_report(bank)))
        return EXIT_FAILURE;
    status = to_folder ? convert_into_folder(&job)
                       : convert_file(&job, &(struct batch_item){.input = options->inputs[0],
                                                                 .output = options->batch.output});
    smaf_bank_free(job.bank);
    return status;
}
