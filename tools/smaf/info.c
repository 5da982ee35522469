/* smaf info: what a file holds, for people or as JSON. */
#include <getopt.h>
#include <stdlib.h>
#include <string.h>

#include "common/cli.h"
#include "common/input.h"
#include "common/json.h"
#include "model/document.h"
#include "tools/smaf/commands.h"

static const char help[] = "Usage: smaf info [--json] FILE...\n"
                           "Shows each file's tags, length and contents, and what in it is not "
                           "played.\nThe FILE - is standard input.\n\n"
                           "  -j, --json  write one JSON object a line\n"
                           "  -h, --help  show this help";

static const char *const chip_names[] = {
    [CHIP_MA1] = "MA-1", [CHIP_MA2] = "MA-2", [CHIP_MA3] = "MA-3",
    [CHIP_MA5] = "MA-5", [CHIP_MA7] = "MA-7", [CHIP_PHRASE] = "Phrase",
};

static const struct {
    const char *name, *label;
} tag_labels[] = {
    {"ST", "Title"},    {"AN", "Artist"},    {"SW", "Composer"}, {"WW", "Lyricist"},
    {"AW", "Arranger"}, {"CR", "Copyright"}, {"GR", "Rights"},   {"VN", "Vendor"},
    {"CN", "Carrier"},  {"CA", "Category"},  {"MI", "Admin"},    {"CD", "Created"},
    {"UD", "Updated"},
};

struct contents {
    unsigned notes, voices, waves, streams;
};

static struct contents count_contents(const struct smaf_document *document)
{
    struct contents contents = {0};
    for (size_t i = 0; i < document->event_count; i++) {
        uint8_t type = document->events[i].type;
        contents.notes += event_starts_note(&document->events[i]);
        contents.voices += type == EVENT_PATCH;
        contents.waves += type == EVENT_WAVE;
        contents.streams += type == EVENT_STREAM_WAVE;
    }
    return contents;
}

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
    print_field("Chip", chip_names[document->chip]);
    print_label("Length");
    print_time(smaf_document_length_ms(document));
    putchar('\n');
    struct contents contents = count_contents(document);
    print_label("Contents");
    printf("notes %u, voices %u, waves %u, streams %u%s\n", contents.notes, contents.voices,
           contents.waves, contents.streams, document->graphics ? ", graphics" : "");
    for (size_t i = 0; i < document->phrase_count; i++) {
        print_label("Phrase");
        cli_print_safe(stdout, document->phrases[i].name);
        putchar(' ');
        print_time(document->phrases[i].start_ms);
        fputs(" to ", stdout);
        print_time(document->phrases[i].stop_ms);
        putchar('\n');
    }
    for (size_t i = 0; i < document->unplayed_count; i++)
        print_field("Not played", document->unplayed[i]);
    for (size_t i = 0; i < document->warning_count; i++)
        print_field("Warning", document->warnings[i].text);
}

static void write_document(struct json *json, const struct smaf_document *document)
{
    json_string(json, "title", smaf_document_tag(document, "ST"));
    json_string(json, "artist", smaf_document_tag(document, "AN"));
    json_integer(json, "length_ms", smaf_document_length_ms(document));
    json_integer(json, "start_ms", document->start_ms);
    json_string(json, "chip", chip_names[document->chip]);
    struct contents contents = count_contents(document);
    json_integer(json, "notes", contents.notes);
    json_integer(json, "voices", contents.voices);
    json_integer(json, "waves", contents.waves);
    json_integer(json, "streams", contents.streams);
    json_bool(json, "graphics", document->graphics != NULL);

    json_begin_object(json, "tags");
    for (size_t i = 0; i < document->tag_count; i++)
        json_string(json, document->tags[i].name, document->tags[i].text);
    json_end_object(json);

    json_begin_array(json, "phrases");
    for (size_t i = 0; i < document->phrase_count; i++) {
        json_begin_object(json, NULL);
        json_string(json, "name", document->phrases[i].name);
        json_integer(json, "start_ms", document->phrases[i].start_ms);
        json_integer(json, "stop_ms", document->phrases[i].stop_ms);
        json_end_object(json);
    }
    json_end_array(json);

    json_begin_array(json, "not_played");
    for (size_t i = 0; i < document->unplayed_count; i++)
        json_string(json, NULL, document->unplayed[i]);
    json_end_array(json);

    json_begin_array(json, "warnings");
    for (size_t i = 0; i < document->warning_count; i++)
        json_string(json, NULL, document->warnings[i].text);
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
