/* smaf info: what a file holds, for people or as JSON. */
#include <getopt.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "common/cli.h"
#include "common/input.h"
#include "common/json.h"
#include "tools/smaf/commands.h"

static const char help[] = "Usage: smaf info [--json] FILE...\n"
                           "Shows each file's tags, length and contents, and what in it is not "
                           "played.\nThe FILE - is standard input.\n\n"
                           "  -j, --json  write one JSON object a line\n"
                           "  -h, --help  show this help";

static const struct {
    const char *name, *label;
} tag_labels[] = {
    {"ST", "Title"},    {"AN", "Artist"},    {"SW", "Composer"}, {"WW", "Lyricist"},
    {"AW", "Arranger"}, {"CR", "Copyright"}, {"GR", "Rights"},   {"VN", "Vendor"},
    {"CN", "Carrier"},  {"CA", "Category"},  {"MI", "Admin"},    {"CD", "Created"},
    {"UD", "Updated"},
};

static const struct {
    const char *name;
    enum smaf_document_property property;
} counts[] = {
    {"notes", SMAF_DOCUMENT_NOTES},
    {"voices", SMAF_DOCUMENT_PATCHES},
    {"waves", SMAF_DOCUMENT_WAVES},
    {"streams", SMAF_DOCUMENT_STREAMS},
};

static void print_label(const char *label)
{
    fputs("  ", stdout);
    cli_print_safe(stdout, label);
    printf(":%*s", MAX(12 - (int)strlen(label), 1), "");
}

static void print_field(const char *label, const char *text)
{
    print_label(label);
    cli_print_safe(stdout, text);
    putchar('\n');
}

static void print_time(uint32_t time_ms)
{
    printf("%u:%02u.%03u", time_ms / 60000, time_ms / 1000 % 60, time_ms % 1000);
}

static void print_tags(const struct smaf_document *document)
{
    for (size_t i = 0; i < ARRAY_SIZE(tag_labels); i++) {
        const char *text = smaf_document_tag(document, tag_labels[i].name);
        if (text && *text)
            print_field(tag_labels[i].label, text);
    }
}

static void print_text(const char *path, const struct smaf_document *document)
{
    cli_print_safe(stdout, input_name(path));
    putchar('\n');
    print_tags(document);
    print_field("Chip", smaf_document_chip(document));
    print_label("Length");
    print_time(smaf_document_length_ms(document));
    putchar('\n');
    print_label("Contents");
    for (size_t i = 0; i < ARRAY_SIZE(counts); i++)
        printf("%s%s %" PRId64, i ? ", " : "", counts[i].name,
               smaf_document_get(document, counts[i].property));
    puts(smaf_document_get(document, SMAF_DOCUMENT_HAS_GRAPHICS) ? ", graphics" : "");

    const char *text;
    uint32_t start_ms, stop_ms;
    for (size_t i = 0; (text = smaf_document_phrase(document, i, &start_ms, &stop_ms)); i++) {
        print_label("Phrase");
        cli_print_safe(stdout, text);
        putchar(' ');
        print_time(start_ms);
        fputs(" to ", stdout);
        print_time(stop_ms);
        putchar('\n');
    }
    for (size_t i = 0; (text = smaf_document_unplayed(document, i)); i++)
        print_field("Not played", text);
    for (size_t i = 0; (text = smaf_document_warning(document, i)); i++)
        print_field("Warning", text);
}

static void write_document(struct json *json, const struct smaf_document *document)
{
    json_string(json, "title", smaf_document_tag(document, "ST"));
    json_string(json, "artist", smaf_document_tag(document, "AN"));
    json_integer(json, "length_ms", smaf_document_length_ms(document));
    json_integer(json, "start_ms", smaf_document_get(document, SMAF_DOCUMENT_START_MS));
    json_string(json, "chip", smaf_document_chip(document));
    for (size_t i = 0; i < ARRAY_SIZE(counts); i++)
        json_integer(json, counts[i].name, smaf_document_get(document, counts[i].property));
    json_bool(json, "graphics", smaf_document_get(document, SMAF_DOCUMENT_HAS_GRAPHICS));

    const char *text;
    uint32_t start_ms, stop_ms;
    json_begin_object(json, "tags");
    for (size_t i = 0; (text = smaf_document_tag_name(document, i)); i++)
        json_string(json, text, smaf_document_tag(document, text));
    json_end_object(json);

    json_begin_array(json, "phrases");
    for (size_t i = 0; (text = smaf_document_phrase(document, i, &start_ms, &stop_ms)); i++) {
        json_begin_object(json, NULL);
        json_string(json, "name", text);
        json_integer(json, "start_ms", start_ms);
        json_integer(json, "stop_ms", stop_ms);
        json_end_object(json);
    }
    json_end_array(json);

    json_begin_array(json, "not_played");
    for (size_t i = 0; (text = smaf_document_unplayed(document, i)); i++)
        json_string(json, NULL, text);
    json_end_array(json);

    json_begin_array(json, "warnings");
    for (size_t i = 0; (text = smaf_document_warning(document, i)); i++)
        json_string(json, NULL, text);
    json_end_array(json);
}

static bool describe(const char *path, bool as_json)
{
    struct smaf_document *document;
    struct smaf_error error;
    if (input_load(path, &document, &error) < 0) {
        cli_error("%s: %s", input_name(path), error.message);
        return false;
    }
    if (as_json) {
        struct json json = {.stream = stdout};
        json_begin_object(&json, NULL);
        json_string(&json, "file", path);
        write_document(&json, document);
        json_end_object(&json);
    } else {
        print_text(path, document);
    }
    smaf_document_free(document);
    return true;
}

int command_info(int argc, char **argv)
{
    static const struct option options[] = {
        {"json", no_argument, NULL, 'j'},
        {"help", no_argument, NULL, 'h'},
        {0},
    };
    bool as_json = false;
    for (int option; (option = getopt_long(argc, argv, ":jh", options, NULL)) != -1;) {
        switch (option) {
        case 'j':
            as_json = true;
            break;
        case 'h':
            puts(help);
            return EXIT_SUCCESS;
        default:
            return cli_option_error(option, argv);
        }
    }
    if (optind == argc)
        return cli_usage_error("info needs a file");

    int status = EXIT_SUCCESS;
    for (int i = optind; i < argc; i++)
        if (!describe(argv[i], as_json))
            status = EXIT_FAILURE;
    return status;
}
