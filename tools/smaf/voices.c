/* smaf voices: lists the voices of a ringtone or a bank, or writes them in another form. */
#include <errno.h>
#include <getopt.h>
#include <stdlib.h>
#include <string.h>

#include <smaf/writer.h>

#include "base/text.h"
#include "common/cli.h"
#include "common/input.h"
#include "common/output.h"
#include "tools/smaf/batch.h"
#include "tools/smaf/commands.h"

#define MIDNAM_OPTION 0x100

static const char help[] =
    "Usage: smaf voices [FILE|FOLDER]...\n"
    "  or:  smaf voices [OPTION]... [FILE|FOLDER]... -o OUT\n"
    "Lists the voices of a ringtone or a bank, or with no FILE the built-in ones. With -o it\n"
    "writes them as a bank, which --bank then plays. FILE and OUT may be -.\n\n"
    "  -o, --output OUT   an .ini file to read and edit, a .vm3 or .syx file, or a folder\n"
    "  -f, --format NAME  ini, vm3, syx or midnam (default: by OUT's extension, else ini)\n"
    "      --midnam       write instrument and drum names for a sequencer such as Ardour\n"
    "                     (default: to standard output)\n"
    "  -h, --help         show this help";

static const char *const extensions[] = {
    [SMAF_BANK_FORMAT_TEXT] = ".ini",
    [SMAF_BANK_FORMAT_VM3] = ".vm3",
    [SMAF_BANK_FORMAT_SYX] = ".syx",
    [SMAF_BANK_FORMAT_MIDNAM] = ".midnam",
};

struct voices_job {
    const char *output, *format_name;
    enum smaf_bank_format format;
    bool names_each_file, wants_help;
};

static bool find_format(const char *name, enum smaf_bank_format *format)
{
    for (size_t i = 0; i < ARRAY_SIZE(extensions); i++) {
        if (ascii_is_same(name, extensions[i] + 1)) {
            *format = (enum smaf_bank_format)i;
            return true;
        }
    }
    return false;
}

static void describe_sound(char *words, size_t size, const struct smaf_bank *bank, size_t index)
{
    int algorithm = smaf_bank_get_parameter(bank, index, 0, "ALG");
    const char *filter = smaf_bank_get_parameter(bank, index, 0, "FILTER") > 0 ? ", filter" : "";

    if (algorithm >= 0)
        snprintf(words, size, "FM, %d operators%s",
                 smaf_bank_get_parameter(bank, index, 3, "AR") >= 0 ? 4 : 2, filter);
    else if (smaf_bank_get_parameter(bank, index, 0, "NOISE") > 0)
        snprintf(words, size, "noise%s", filter);
    else
        snprintf(words, size, "PCM, %swave %d%s",
                 smaf_bank_get_parameter(bank, index, 0, "RM") > 0 ? "built-in " : "",
                 smaf_bank_get_parameter(bank, index, 0, "WAVE"), filter);
}

static void list(const struct smaf_bank *bank)
{
    struct smaf_patch_address address;
    const char *name;

    printf("%-7s %7s %4s  %-28s %s\n", "Bank", "Program", "Key", "Sound", "Name");
    for (size_t i = 0; (name = smaf_bank_patch(bank, i, &address)); i++) {
        char sound[48], key[4] = "-";
        if (address.bank_msb == SMAF_BANK_DRUMS)
            snprintf(key, sizeof(key), "%u", address.note);
        describe_sound(sound, sizeof(sound), bank, i);
        printf("%3u/%-3u %7u %4s  %-*s", address.bank_msb, address.bank_lsb, address.program, key,
               name[0] ? 29 : 0, sound);
        cli_print_safe(stdout, name);
        putchar('\n');
    }
}

/* Sequencers tell name documents apart by their model, so each gets its file's name. */
static int set_title(struct smaf_writer *writer, const char *input)
{
    const char *name = cli_is_dash(input) ? "bank" : basename(input);
    char *title = strndup(name, (size_t)(cli_extension_of(name) - name));
    int result = title ? smaf_writer_set_tag(writer, "ST", title) : -ENOMEM;

    free(title);
    return result;
}

/* `input` and `bank` are NULL for the built-in voices. */
static int save(const struct voices_job *job, const struct smaf_bank *bank, const char *input,
                const char *output)
{
    const char *name = input ? input_name(input) : "the built-in voices", *remark;
    struct smaf_error error = {"out of memory"};
    struct smaf_writer *writer;
    int status = EXIT_SUCCESS;
    size_t size;

    if (smaf_writer_new(&writer) < 0 || (input && set_title(writer, input) < 0) ||
        smaf_writer_export_bank(writer, bank, job->format, &error) < 0) {
        smaf_writer_free(writer);
        return cli_error("%s: %s", name, error.message);
    }
    for (size_t i = 0; (remark = smaf_writer_remark(writer, i)); i++)
        cli_warning("%s: %s", name, remark);
    const void *data = smaf_writer_data(writer, &size);
    if (output_save(output, data, size, &error) < 0)
        status = cli_error("%s: %s", output_name(output), error.message);
    smaf_writer_free(writer);
    return status;
}

static void print_heading(const char *input, const char *end)
{
    cli_print_safe(stdout, input_name(input));
    puts(end);
}

static int do_file(void *context, const struct batch_item *item)
{
    const struct voices_job *job = context;
    struct smaf_error error;
    struct smaf_bank *bank;
    int result = input_load_bank(item->input, &bank, &error), status = EXIT_SUCCESS;

    if (result == -ENODATA && !item->output) {
        print_heading(item->input, ": no voices of its own");
        return EXIT_SUCCESS;
    }
    if (result == -ENODATA && item->is_from_folder)
        return BATCH_SKIPPED;
    if (result < 0)
        return cli_error("%s: %s", input_name(item->input), error.message);
    input_report_bank(item->input, bank);
    if (item->output) {
        status = save(job, bank, item->input, item->output);
    } else {
        if (job->names_each_file)
            print_heading(item->input, ":");
        list(bank);
    }
    smaf_bank_free(bank);
    return status;
}

static bool take_option(struct voices_job *job, int option, char **argv)
{
    if (option == 'o')
        job->output = optarg;
    else if (option == 'f' || option == MIDNAM_OPTION)
        job->format_name = option == 'f' ? optarg : "midnam";
    else if (option == 'h')
        job->wants_help = true;
    else
        return cli_option_error(option, argv) == EXIT_SUCCESS;
    return true;
}

static int settle_output(struct voices_job *job, struct batch *batch, int count)
{
    const char *extension = cli_extension_of(job->output);

    batch->to_folder = batch_names_folder(job->output);
    bool has_extension = !batch->to_folder && extension[0];
    bool is_known = has_extension && find_format(extension + 1, &job->format);
    if (!job->output[0])
        return cli_usage_error("-o needs a file or folder to write to");
    if (job->names_each_file && (is_known || cli_is_dash(job->output)))
        return cli_usage_error("with several files, -o must name a folder");
    if (count == 0 && batch->to_folder)
        return cli_usage_error("for the built-in voices, -o must name a file");
    batch->to_folder |= job->names_each_file;
    if (job->format_name && !find_format(job->format_name, &job->format))
        return cli_usage_error("--format must be ini, vm3, syx or midnam, not %s",
                               job->format_name);
    if (!job->format_name && !batch->to_folder && has_extension && !is_known)
        return cli_usage_error(
            "%s does not end in .ini, .vm3, .syx or .midnam; rename it or give --format",
            job->output);
    bool is_text = job->format == SMAF_BANK_FORMAT_TEXT || job->format == SMAF_BANK_FORMAT_MIDNAM;
    if (!is_text && output_refuses_terminal(job->output))
        return EXIT_USAGE;
    batch->output = job->output;
    batch->extension = extensions[job->format];
    return EXIT_SUCCESS;
}

int command_voices(int argc, char **argv)
{
    static const struct option options[] = {
        {"output", required_argument, NULL, 'o'},
        {"format", required_argument, NULL, 'f'},
        {"midnam", no_argument, NULL, MIDNAM_OPTION},
        {"help", no_argument, NULL, 'h'},
        {0},
    };
    struct voices_job job = {.format = SMAF_BANK_FORMAT_TEXT};
    struct batch batch = {.kinds = FILE_KIND_SMAF | FILE_KIND_BANK,
                          .run = do_file,
                          .context = &job,
                          .wanted = "voices of its own",
                          .verb = "Writing"};

    for (int option; (option = getopt_long(argc, argv, ":o:f:h", options, NULL)) != -1;)
        if (!take_option(&job, option, argv))
            return EXIT_USAGE;
    if (job.wants_help) {
        puts(help);
        return EXIT_SUCCESS;
    }
    int count = argc - optind;
    job.names_each_file = batch_is_many(argv + optind, count);
    if (job.format_name && !job.output)
        job.output = "-";
    int status = job.output ? settle_output(&job, &batch, count) : EXIT_SUCCESS;
    if (status != EXIT_SUCCESS || count > 0)
        return status != EXIT_SUCCESS ? status : batch_run(&batch, argv + optind, count);
    if (job.output)
        return save(&job, NULL, NULL, job.output);
    list(NULL);
    return EXIT_SUCCESS;
}
