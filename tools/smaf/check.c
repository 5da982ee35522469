/* smaf check: whether a handset would play each file, and why not. */
#include <getopt.h>
#include <stdlib.h>

#include "base/limits.h"
#include "check/handset.h"
#include "common/cli.h"
#include "common/input.h"
#include "tools/smaf/commands.h"

static const char help[] =
    "Usage: smaf check FILE...\n"
    "Says whether a handset would play each SMAF file as it is written, and why not:\n"
    "structure, CRC, size, length, voice memory, polyphony or streams.\n"
    "Exits with 1 if any file fails. The FILE - is standard input.\n\n"
    "  -h, --help  show this help";

static void print_remarks(const struct remarks *remarks, const char *prefix)
{
    const char *line;

    for (size_t i = 0; (line = remarks_get(remarks, i)); i++) {
        printf("  %s", prefix);
        cli_print_safe(stdout, line);
        putchar('\n');
    }
}

static bool check(const char *path)
{
    struct buffer content = {0};
    struct verdict verdict = {0};
    struct smaf_error error;
    bool passes = false;

    if (input_read(path, LIMIT_FILE_BYTES, &content, &error) < 0) {
        cli_error("%s: %s", input_name(path), error.message);
    } else if (handset_check(&verdict, content.data, content.size) < 0) {
        cli_error("%s: out of memory", input_name(path));
    } else {
        passes = !remarks_get(&verdict.faults, 0);
        cli_print_safe(stdout, input_name(path));
        puts(passes ? ": ok" : ": fails");
        print_remarks(&verdict.faults, "");
        print_remarks(&verdict.advice, "note: ");
    }
    verdict_free(&verdict);
    buffer_free(&content);
    return passes;
}

int command_check(int argc, char **argv)
{
    static const struct option options[] = {{"help", no_argument, NULL, 'h'}, {0}};
    int option = getopt_long(argc, argv, ":h", options, NULL), status = EXIT_SUCCESS;

    if (option == 'h') {
        puts(help);
        return EXIT_SUCCESS;
    }
    if (option != -1)
        return cli_option_error(option, argv);
    if (optind == argc)
        return cli_usage_error("check needs a file");
    for (int i = optind; i < argc; i++)
        if (!check(argv[i]))
            status = EXIT_FAILURE;
    return status;
}
