/* smaf convert: MIDI and recordings to SMAF, and SMAF to MIDI. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

#include <smaf/check.h>

#include "base/error.h"
#include "base/limits.h"
#include "common/cli.h"
#include "common/input.h"
#include "common/output.h"
#include "tools/smaf/commands.h"
#include "tools/smaf/convert-options.h"
#include "tools/smaf/sound-input.h"

enum file_type {
    FILE_UNSTATED,
    FILE_SMAF,
    FILE_MIDI,
    FILE_OTHER
};

struct convert_job {
    struct convert_options options;
    struct smaf_writer *writer;
    struct smaf_bank *bank;
    struct buffer content;
    struct smaf_error error;
};

static enum file_type type_of_name(const char *path)
{
    static const struct {
        const char *extension;
        enum file_type type;
    } types[] = {
        {".mmf", FILE_SMAF},  {".smaf", FILE_SMAF}, {".mid", FILE_MIDI},
        {".midi", FILE_MIDI}, {".smf", FILE_MIDI},
    };
    const char *extension = cli_extension_of(path);

    if (!*extension)
        return FILE_UNSTATED;
    for (size_t i = 0; i < ARRAY_SIZE(types); i++)
        if (strcasecmp(extension, types[i].extension) == 0)
            return types[i].type;
    return FILE_OTHER;
}

static enum file_type type_of_content(const struct buffer *content)
{
    enum smaf_format format = smaf_probe(content->data, content->size, NULL);

    if (format == SMAF_FORMAT_MIDI)
        return FILE_MIDI;
    return format == SMAF_FORMAT_SMAF ? FILE_SMAF : FILE_OTHER;
}

static int set_tag(struct convert_job *job, const char *name, const char *text)
{
    int result = text ? smaf_writer_set_tag(job->writer, name, text) : 0;

    if (result < 0)
        error_set(&job->error, result, result == -EINVAL ? "a tag is too long" : "out of memory");
    return result;
}

static void refuse_format(struct convert_job *job)
{
    const char *name;

    smaf_probe(job->content.data, job->content.size, &name);
    if (name)
        error_set(&job->error, -ENOTSUP, "it is %s, which cannot be converted", name);
    else
        error_set(&job->error, -ENOTSUP, "not a SMAF file, a MIDI file or a recording");
}

static int convert_sound(struct convert_job *job)
{
    struct sound_input sound = {0};
    uint32_t max_ms = LIMIT_RECORDING_SECONDS * 1000;

    if (job->options.max_ms)
        max_ms = MIN(max_ms, job->options.max_ms);
    int result = sound_input_decode(&sound, &job->content, max_ms, &job->error);
    if (result == -ENOTSUP)
        refuse_format(job);
    if (result == 0 && !job->options.title)
        result = set_tag(job, "ST", sound.title);
    if (result == 0 && !job->options.artist)
        result = set_tag(job, "AN", sound.artist);
    if (result == 0)
        result = set_tag(job, "CR", sound.copyright);
    if (result == 0)
        result = smaf_writer_import_sound(job->writer, (const float *)sound.samples.data,
                                          sound.samples.size / sizeof(float), sound.rate_hz,
                                          &job->error);
    sound_input_free(&sound);
    return result;
}

static int convert_document(struct convert_job *job, enum conversion conversion)
{
    struct smaf_document *document;
    const char *warning;
    int result = smaf_document_load(&document, job->content.data, job->content.size, &job->error);

    if (result < 0)
        return result;
    for (size_t i = 0; (warning = smaf_document_warning(document, i)); i++)
        cli_warning("%s: %s", input_name(job->options.input), warning);
    result = conversion == SMAF_TO_MIDI
                 ? smaf_writer_export_midi(job->writer, document, &job->error)
                 : smaf_writer_export_smaf(job->writer, document, &job->error);
    smaf_document_free(document);
    return result;
}

static int convert(struct convert_job *job, enum conversion conversion)
{
    int result = set_tag(job, "ST", job->options.title);

    if (result == 0)
        result = set_tag(job, "AN", job->options.artist);
    if (result < 0)
        return result;
    if (conversion == MIDI_TO_SMAF)
        return smaf_writer_import_midi(job->writer, job->content.data, job->content.size,
                                       &job->error);
    return conversion == SOUND_TO_SMAF ? convert_sound(job) : convert_document(job, conversion);
}

/* A file that is too much for a handset is still written: software plays it. */
static int save(struct convert_job *job, bool is_smaf)
{
    const char *name = output_name(job->options.output), *line;
    struct smaf_check *check = NULL;
    size_t size;
    const void *data = smaf_writer_data(job->writer, &size);
    int status = EXIT_SUCCESS;

    for (size_t i = 0; (line = smaf_writer_remark(job->writer, i)); i++)
        cli_warning("%s: %s", input_name(job->options.input), line);
    if (is_smaf && smaf_check_new(&check, data, size, NULL, &job->error) < 0)
        status = cli_error("%s", job->error.message);
    else if (check && smaf_check_verdict(check) == SMAF_VERDICT_UNREADABLE)
        status = cli_error("%s: %s", name, smaf_check_fault(check, 0));
    else if (output_save(job->options.output, data, size, &job->error) < 0)
        status = cli_error("%s: %s", name, job->error.message);
    for (size_t i = 0; check && status == EXIT_SUCCESS && (line = smaf_check_fault(check, i)); i++)
        cli_warning("%s: not fit for a handset: %s", name, line);
    for (size_t i = 0; check && status == EXIT_SUCCESS && (line = smaf_check_remark(check, i)); i++)
        cli_warning("%s: %s", name, line);
    smaf_check_free(check);
    return status;
}

static int check_paths(const struct convert_options *options)
{
    if (type_of_name(options->output) == FILE_OTHER)
        return cli_usage_error(
            "%s: the output must end in .mmf or .mid; for sound, use smaf render", options->output);
    if (output_refuses_terminal(options->output))
        return EXIT_USAGE;
    if (output_is_input(options->output, options->input) ||
        (options->bank && output_is_input(options->output, options->bank)))
        return cli_error("%s: the output would overwrite an input", output_name(options->output));
    return EXIT_SUCCESS;
}

static int run(struct convert_job *job)
{
    const struct convert_options *options = &job->options;
    const char *name = input_name(options->input);
    int status = check_paths(options);

    if (status != EXIT_SUCCESS)
        return status;
    if (input_read(options->input, LIMIT_RECORDING_BYTES, &job->content, &job->error) < 0)
        return cli_error("%s: %s", name, job->error.message);
    if (job->content.size == 0)
        return cli_error("%s: the file is empty", name);

    enum file_type from = type_of_content(&job->content), to = type_of_name(options->output);
    if (from != FILE_SMAF && to == FILE_MIDI)
        return cli_error("%s: not a SMAF file, and only those become MIDI", name);
    enum conversion conversion = from == FILE_MIDI    ? MIDI_TO_SMAF
                                 : from == FILE_OTHER ? SOUND_TO_SMAF
                                 : to == FILE_SMAF    ? SMAF_TO_SMAF
                                                      : SMAF_TO_MIDI;
    status = convert_options_check(options, conversion);
    if (status != EXIT_SUCCESS)
        return status;
    if (options->bank && !(job->bank = input_load_bank_and_report(options->bank)))
        return EXIT_FAILURE;
    smaf_writer_set_bank(job->writer, job->bank);
    if (convert(job, conversion) < 0)
        return cli_error("%s: %s", name, job->error.message);
    return save(job, conversion != SMAF_TO_MIDI);
}

int command_convert(int argc, char **argv)
{
    struct convert_job job = {0};

    if (smaf_writer_new(&job.writer) < 0)
        return cli_error("out of memory");
    int status = convert_options_parse(&job.options, job.writer, argc, argv);
    if (status == EXIT_SUCCESS && !job.options.help)
        status = run(&job);
    smaf_writer_free(job.writer);
    smaf_bank_free(job.bank);
    buffer_free(&job.content);
    return status;
}
