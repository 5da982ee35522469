/* smaf check: whether a handset would play each file, and why not. */
#include <getopt.h>
#include <stdlib.h>

#include <smaf/check.h>

#include "base/limits.h"
#include "common/cli.h"
#include "common/input.h"
#include "tools/smaf/batch.h"
#include "tools/smaf/commands.h"

static const char help[] =
    "Usage: smaf check [OPTION]... FILE|FOLDER...\n"
    "Says whether a handset would play each SMAF file as it is written, and why not:\n"
    "structure, CRC, size, length, voice memory, polyphony or streams.\n"
    "Exits with 1 if any file fails. The FILE - is standard input.\n\n" INPUT_ENCODING_HELP
    "  -h, --help           show this help";

static void print_line(const char *prefix, const char *line)
{
    printf("  %s", prefix);
    cli_print_safe(stdout, line);
    putchar('\n');
}

static int check_file(void *context UNUSED, const struct batch_item *item)
{
    const struct smaf_load_options options = {.size = sizeof(options),
                                              .encoding = input_encoding()};
    const char *path = item->input;
    struct buffer content = {0};
    struct smaf_check *check = NULL;
    struct smaf_error error;
    const char *line;

    if (input_read(path, LIMIT_FILE_BYTES, &content, &error) == 0)
        smaf_check_new(&check, content.data, content.size, &options, &error);
    buffer_free(&content);
    if (!check)
        return cli_error("%s: %s", input_name(path), error.message);
    bool passes = smaf_check_verdict(check) == SMAF_VERDICT_PASSES;
    cli_print_safe(stdout, input_name(path));
    puts(passes ? ": ok" : ": fails");
    for (size_t i = 0; (line = smaf_check_fault(check, i)); i++)
        print_line("", line);
    for (size_t i = 0; (line = smaf_check_remark(check, i)); i++)
        print_line("note: ", line);
    smaf_check_free(check);
    return passes ? EXIT_SUCCESS : EXIT_FAILURE;
}

int command_check(int argc, char **argv)
{
    static const struct option options[] = {
        {"encoding", required_argument, NULL, INPUT_ENCODING_OPTION},
        {"help", no_argument, NULL, 'h'},
        {0},
    };
    const struct batch batch = {.kinds = FILE_KIND_SMAF, .run = check_file};

    for (int option; (option = getopt_long(argc, argv, ":h", options, NULL)) != -1;) {
        if (option == 'h') {
            puts(help);
            return EXIT_SUCCESS;
        }
        if (!input_take_option(option, argv))
            return EXIT_USAGE;
    }
    if (optind == argc)
        return cli_usage_error("check needs a file");
    return batch_run(&batch, argv + optind, argc - optind);
}
