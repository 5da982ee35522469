/* smaf info: what a file holds, for people or as JSON. */
#include <getopt.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "common/cli.h"
#include "common/duration.h"
#include "common/input.h"
#include "common/json.h"
#include "tools/smaf/batch.h"
#include "tools/smaf/commands.h"

static const char help[] =
    "Usage: smaf info [OPTION]... FILE|FOLDER...\n"
    "Shows each file's tags, length and contents, and what in it is not played.\n"
    "The FILE - is standard input.\n\n"
    "  -1, --oneline        show one line a file: length, chip, name, title and artist\n"
    "  -j, --json           write one JSON object a line\n" INPUT_ENCODING_HELP
    "  -h, --help           show this help";

typedef void info_view(const char *path, const struct smaf_document *document);

static const struct {
    const char *name, *label;
} tag_labels[] = {
    {"ST", "Title"},    {"AN", "Artist"},    {"SW", "Composer"}, {"WW", "Lyricist"},
    {"AW", "Arranger"}, {"CR", "Copyright"}, {"GR", "Rights"},   {"VN", "Vendor"},
    {"CN", "Carrier"},  {"CA", "Category"},  {"MI", "Admin"},    {"CD", "Created"},
    {"UD", "Updated"},  {"VC", "vCard"},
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

static const struct {
    const char *name;
    int64_t bit;
} restrictions[] = {
    {"transfer", SMAF_COPY_NO_TRANSFER},
    {"save", SMAF_COPY_NO_SAVE},
    {"edit", SMAF_COPY_NO_EDIT},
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
        const char *text = input_tag(document, tag_labels[i].name);
        if (text)
            print_field(tag_labels[i].label, text);
    }
}

static bool is_forbidden(const struct smaf_document *document, size_t restriction)
{
    return smaf_document_get(document, SMAF_DOCUMENT_COPY_STATUS) & restrictions[restriction].bit;
}

static void print_copy_status(const struct smaf_document *document)
{
    int64_t copies = smaf_document_get(document, SMAF_DOCUMENT_COPY_COUNT);
    bool has_any = false;

    if (smaf_document_get(document, SMAF_DOCUMENT_FORMAT) != SMAF_FORMAT_SMAF)
        return;
    print_label("Copy status");
    for (size_t i = 0; i < ARRAY_SIZE(restrictions); i++) {
        if (is_forbidden(document, i)) {
            printf("%s%s", has_any ? ", " : "forbidden to ", restrictions[i].name);
            has_any = true;
        }
    }
    if (!has_any)
        fputs("no restrictions", stdout);
    if (copies > 0)
        printf("; copy count %" PRId64, copies);
    putchar('\n');
}

static void print_lengths(const struct smaf_document *document)
{
    uint32_t duration_ms = (uint32_t)smaf_document_get(document, SMAF_DOCUMENT_DURATION_MS);

    print_label("Length");
    print_time(smaf_document_length_ms(document));
    putchar('\n');
    if (duration_ms != smaf_document_length_ms(document)) {
        print_label("Duration");
        print_time(duration_ms);
        putchar('\n');
    }
}

static void print_line(const char *path, const struct smaf_document *document)
{
    const char *title = input_tag(document, "ST");
    const char *artist = input_tag(document, "AN");
    bool is_midi = smaf_document_get(document, SMAF_DOCUMENT_FORMAT) == SMAF_FORMAT_MIDI;
    uint32_t length_ms = smaf_document_length_ms(document) + 50;
    char seconds[DURATION_TEXT_BYTES];

    printf("%5s.%u  %-6s %c  ", duration_format(length_ms, seconds), length_ms / 100 % 10,
           is_midi ? "MIDI" : smaf_document_chip(document),
           smaf_document_get(document, SMAF_DOCUMENT_HAS_GRAPHICS) ? 'G' : '-');
    cli_print_safe(stdout, input_name(path));
    if (title) {
        fputs("  ", stdout);
        cli_print_safe(stdout, title);
    }
    if (artist) {
        fputs(" - ", stdout);
        cli_print_safe(stdout, artist);
    }
    putchar('\n');
}

static void print_text(const char *path, const struct smaf_document *document)
{
    cli_print_safe(stdout, input_name(path));
    putchar('\n');
    print_tags(document);
    print_field("Chip", smaf_document_chip(document));
    print_lengths(document);
    print_copy_status(document);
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
    json_integer(json, "duration_ms", smaf_document_get(document, SMAF_DOCUMENT_DURATION_MS));
    json_integer(json, "start_ms", smaf_document_get(document, SMAF_DOCUMENT_START_MS));
    json_string(json, "chip", smaf_document_chip(document));
    for (size_t i = 0; i < ARRAY_SIZE(counts); i++)
        json_integer(json, counts[i].name, smaf_document_get(document, counts[i].property));
    json_bool(json, "graphics", smaf_document_get(document, SMAF_DOCUMENT_HAS_GRAPHICS));

    json_begin_object(json, "copy_status");
    for (size_t i = 0; i < ARRAY_SIZE(restrictions); i++)
        json_bool(json, restrictions[i].name, !is_forbidden(document, i));
    json_integer(json, "count", smaf_document_get(document, SMAF_DOCUMENT_COPY_COUNT));
    json_end_object(json);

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

static void print_json(const char *path, const struct smaf_document *document)
{
    struct json json = {.stream = stdout};

    json_begin_object(&json, NULL);
    json_string(&json, "file", path);
    write_document(&json, document);
    json_end_object(&json);
}

static int describe(void *context, const struct batch_item *item)
{
    info_view *const *view = context;
    struct smaf_document *document;
    struct smaf_error error;

    if (input_load(item->input, &document, &error) < 0)
        return cli_error("%s: %s", input_name(item->input), error.message);
    (*view)(item->input, document);
    smaf_document_free(document);
    return EXIT_SUCCESS;
}

int command_info(int argc, char **argv)
{
    static const struct option options[] = {
        {"oneline", no_argument, NULL, '1'},
        {"json", no_argument, NULL, 'j'},
        {"encoding", required_argument, NULL, INPUT_ENCODING_OPTION},
        {"help", no_argument, NULL, 'h'},
        {0},
    };
    info_view *view = print_text;
    const struct batch batch = {.kinds = FILE_KIND_SONG, .run = describe, .context = &view};

    for (int option; (option = getopt_long(argc, argv, ":1jh", options, NULL)) != -1;) {
        if (option == '1') {
            view = print_line;
        } else if (option == 'j') {
            view = print_json;
        } else if (option == 'h') {
            puts(help);
            return EXIT_SUCCESS;
        } else if (!input_take_option(option, argv)) {
            return EXIT_USAGE;
        }
    }
    if (optind == argc)
        return cli_usage_error("info needs a file");
    return batch_run(&batch, argv + optind, argc - optind);
}
