#include "tools/smaf/convert-file.h"

#include <errno.h>
#include <stdlib.h>

#include <smaf/check.h>

#include "base/error.h"
#include "base/limits.h"
#include "common/cli.h"
#include "common/input.h"
#include "common/output.h"
#include "tools/smaf/sound-input.h"

struct convert_task {
    const struct convert_options *options;
    const char *input, *output;
    struct smaf_writer *writer; /* its own, so that no tag is left over from another file */
    struct buffer content;
    struct smaf_error error;
};

static enum file_type type_of_content(const struct buffer *content)
{
    enum smaf_format format = smaf_probe(content->data, content->size, NULL);

    if (format == SMAF_FORMAT_MIDI)
        return FILE_MIDI;
    return format == SMAF_FORMAT_SMAF ? FILE_SMAF : FILE_OTHER;
}

static int set_tag(struct convert_task *task, const char *name, const char *text)
{
    int result = text ? smaf_writer_set_tag(task->writer, name, text) : 0;

    if (result < 0)
        error_set(&task->error, result, result == -EINVAL ? "a tag is too long" : "out of memory");
    return result;
}

static void refuse_format(struct convert_task *task)
{
    const char *name;

    smaf_probe(task->content.data, task->content.size, &name);
    if (name)
        error_set(&task->error, -ENOTSUP, "it is %s, which cannot be converted", name);
    else
        error_set(&task->error, -ENOTSUP, "not a SMAF file, a MIDI file or a recording");
}

static int convert_sound(struct convert_task *task)
{
    struct sound_input sound = {0};
    struct sound_request request = {
        .start_ms = task->options->values[SMAF_WRITER_START_MS],
        .length_ms = LIMIT_RECORDING_SECONDS * 1000,
        .encoding = input_encoding(),
    };
    const char *warning;

    if (task->options->values[SMAF_WRITER_MAX_MS])
        request.length_ms = MIN(request.length_ms, task->options->values[SMAF_WRITER_MAX_MS]);
    int result = sound_input_decode(&sound, &task->content, &request, &task->error);
    for (size_t i = 0; result == 0 && (warning = remarks_get(&sound.warnings, i)); i++)
        cli_warning("%s: %s", input_name(task->input), warning);
    if (result == -ENOTSUP)
        refuse_format(task);
    if (result == 0 && !task->options->title)
        result = set_tag(task, "ST", sound.title);
    if (result == 0 && !task->options->artist)
        result = set_tag(task, "AN", sound.artist);
    if (result == 0)
        result = set_tag(task, "CR", sound.copyright);
    if (result == 0)
        result = smaf_writer_import_sound(task->writer, (const float *)sound.samples.data,
                                          sound.samples.size / sizeof(float), sound.rate_hz,
                                          &task->error);
    sound_input_free(&sound);
    return result;
}

static int convert_document(struct convert_task *task, enum conversion conversion)
{
    struct smaf_document *document;
    const char *warning;
    struct smaf_load_options options = {.size = sizeof(options), .encoding = input_encoding()};
    int result = smaf_document_load_with(&document, task->content.data, task->content.size,
                                         &options, &task->error);

    if (result < 0)
        return result;
    for (size_t i = 0; (warning = smaf_document_warning(document, i)); i++)
        cli_warning("%s: %s", input_name(task->input), warning);
    result = conversion == SMAF_TO_MIDI
                 ? smaf_writer_export_midi(task->writer, document, &task->error)
                 : smaf_writer_export_smaf(task->writer, document, &task->error);
    smaf_document_free(document);
    return result;
}

static int convert(struct convert_task *task, enum conversion conversion)
{
    int result = set_tag(task, "ST", task->options->title);

    if (result == 0)
        result = set_tag(task, "AN", task->options->artist);
    if (result < 0)
        return result;
    if (conversion == MIDI_TO_SMAF)
        return smaf_writer_import_midi(task->writer, task->content.data, task->content.size,
                                       &task->error);
    return conversion == SOUND_TO_SMAF ? convert_sound(task) : convert_document(task, conversion);
}

/* A file that is too much for a handset is still written: software plays it. */
static int save(struct convert_task *task, bool is_smaf)
{
    const char *name = output_name(task->output), *line;
    struct smaf_check *check = NULL;
    size_t size;
    const void *data = smaf_writer_data(task->writer, &size);
    int status = EXIT_SUCCESS;

    for (size_t i = 0; (line = smaf_writer_remark(task->writer, i)); i++)
        cli_warning("%s: %s", input_name(task->input), line);
    if (is_smaf && smaf_check_new(&check, data, size, NULL, &task->error) < 0)
        status = cli_error("%s", task->error.message);
    else if (check && smaf_check_verdict(check) == SMAF_VERDICT_UNREADABLE)
        status = cli_error("%s: %s", name, smaf_check_fault(check, 0));
    else if (output_save(task->output, data, size, &task->error) < 0)
        status = cli_error("%s: %s", name, task->error.message);
    for (size_t i = 0; check && status == EXIT_SUCCESS && (line = smaf_check_fault(check, i)); i++)
        cli_warning("%s: not fit for a handset: %s", name, line);
    for (size_t i = 0; check && status == EXIT_SUCCESS && (line = smaf_check_remark(check, i)); i++)
        cli_warning("%s: %s", name, line);
    smaf_check_free(check);
    return status;
}

static int run(struct convert_task *task, bool is_one_of_many)
{
    const char *name = input_name(task->input), *extension = cli_extension_of(task->output);

    if (input_read(task->input, LIMIT_RECORDING_BYTES, &task->content, &task->error) < 0)
        return cli_error("%s: %s", name, task->error.message);
    if (task->content.size == 0)
        return cli_error("%s: the file is empty", name);

    enum file_type from = type_of_content(&task->content);
    enum file_type to = *extension ? convert_type_of_extension(extension + 1) : task->options->to;
    if (from != FILE_SMAF && to == FILE_MIDI)
        return cli_error("%s: not a SMAF file, and only those become MIDI", name);
    enum conversion conversion = from == FILE_MIDI    ? MIDI_TO_SMAF
                                 : from == FILE_OTHER ? SOUND_TO_SMAF
                                 : to == FILE_SMAF    ? SMAF_TO_SMAF
                                                      : SMAF_TO_MIDI;
    if (conversion != SOUND_TO_SMAF && task->options->values[SMAF_WRITER_CHIP] == 2 &&
        is_one_of_many)
        return cli_error("%s: only a recording converts for the MA-2", name);
    /* Among many files, an option that does not apply is for the others. */
    int status = is_one_of_many ? EXIT_SUCCESS : convert_options_check(task->options, conversion);
    if (status != EXIT_SUCCESS)
        return status;
    if (convert(task, conversion) < 0)
        return cli_error("%s: %s", name, task->error.message);
    return save(task, conversion != SMAF_TO_MIDI);
}

int convert_file(void *context, const struct batch_item *item)
{
    const struct convert_job *job = context;
    struct convert_task task = {
        .options = &job->options, .input = item->input, .output = item->output};

    if (smaf_writer_new(&task.writer) < 0 ||
        smaf_writer_set_encoding(task.writer, input_encoding()) < 0) {
        smaf_writer_free(task.writer);
        return cli_error("out of memory");
    }
    for (unsigned i = 0; i < CONVERT_WRITER_OPTIONS; i++)
        smaf_writer_set(task.writer, i, job->options.values[i]);
    smaf_writer_set_bank(task.writer, job->bank);
    int status = run(&task, job->is_many);
    smaf_writer_free(task.writer);
    buffer_free(&task.content);
    return status;
}
