/* smaf install-tone: a ringtone for a phone that keeps feedbackd, or for a desktop. */
#include <errno.h>
#include <fcntl.h>
#include <getopt.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "common/cli.h"
#include "common/input.h"
#include "common/sound-theme.h"
#include "tools/smaf/commands.h"
#include "tools/smaf/mixdown.h"

/* GNOME and Phosh keep the user's own sounds in the theme of this name. */
#define CUSTOM_THEME "__custom"
#define THEME_KEY "org.gnome.desktop.sound theme-name"
#define MAX_EVENT_BYTES 100

static const char help[] =
    "Usage: smaf install-tone [OPTION]... EVENT FILE\n"
    "Renders FILE into your own sound theme, as the sound for EVENT. feedbackd and the\n"
    "desktop play it from there, without smafd. Events include phone-incoming-call,\n"
    "message-new-instant, message-new-email and alarm-clock-elapsed.\n\n"
    "  -n, --normalize      make it as loud as it can be without clipping\n"
    "  -b, --bank FILE      lay a voice bank over the built-in one\n" INPUT_ENCODING_HELP
    "  -h, --help           show this help";

struct tone_installation {
    const char *event, *input;
    struct mixdown mixdown;
    char selected_theme[SOUND_THEME_NAME_BYTES];
    char folder[PATH_MAX - NAME_MAX];
    char sound[PATH_MAX], backup[PATH_MAX];
};

static bool is_event_name(const char *name)
{
    size_t length = strspn(name, "abcdefghijklmnopqrstuvwxyz0123456789-_.");
    return length > 0 && length <= MAX_EVENT_BYTES && !name[length] && name[0] != '.';
}

/* Of the endings that the specification allows, players try .oga first. */
static bool name_files(struct tone_installation *tone)
{
    const char *data = getenv("XDG_DATA_HOME"), *home = getenv("HOME");
    bool has_data = data && data[0] == '/';

    if (!has_data && (!home || !*home))
        return false;
    int length = snprintf(tone->folder, sizeof(tone->folder), "%s%s/sounds/" CUSTOM_THEME,
                          has_data ? data : home, has_data ? "" : "/.local/share");
    snprintf(tone->sound, sizeof(tone->sound), "%s/%s.oga", tone->folder, tone->event);
    snprintf(tone->backup, sizeof(tone->backup), "%s/%s.oga.old", tone->folder, tone->event);
    return length < (int)sizeof(tone->folder);
}

static bool exists(const char *path)
{
    struct stat status;
    return lstat(path, &status) == 0;
}

/* The new theme inherits from the one in use, so that every other sound stays as it is. */
static int make_theme(const struct tone_installation *tone)
{
    bool is_selected = strcmp(tone->selected_theme, CUSTOM_THEME) == 0;
    char path[PATH_MAX], index[256];
    struct smaf_error error;
    int result = path_make_folders(tone->folder);

    if (result < 0)
        return cli_error("%s: cannot make the directory: %s", tone->folder, strerror(-result));
    snprintf(path, sizeof(path), "%s/index.theme", tone->folder);
    snprintf(index, sizeof(index), "[Sound Theme]\nName=Custom\nInherits=%s\nDirectories=.\n",
             is_selected ? "freedesktop" : tone->selected_theme);
    if (!exists(path) && output_save(path, index, strlen(index), &error) < 0)
        return cli_error("%s: %s", path, error.message);
    return EXIT_SUCCESS;
}

/* The first sound that is replaced is kept. It may be a link to one of the system's. */
static int save_sound(const struct tone_installation *tone, const struct smaf_document *document)
{
    const struct batch_item item = {.input = tone->input, .output = tone->sound};
    struct smaf_error error;
    struct output output;

    if (output_is_input(tone->sound, tone->input))
        return cli_error("%s: will not write over an input file", tone->sound);
    if (output_open_replacing(&output, tone->sound, &error) < 0)
        return cli_error("%s: %s", tone->sound, error.message);
    int status = mixdown_write(&tone->mixdown, document, &item, &output);
    if (status == EXIT_SUCCESS && link(tone->sound, tone->backup) < 0 && errno != ENOENT &&
        errno != EEXIST)
        status = cli_error("%s: cannot keep the old sound: %m", tone->backup);
    if (status != EXIT_SUCCESS)
        output_discard(&output);
    else if (output_commit(&output, &error) < 0)
        status = cli_error("%s: %s", tone->sound, error.message);
    return status;
}

/* Prints a space and a word, quoted for a shell. */
static void print_word(const char *word)
{
    fputs(" '", stdout);
    for (; *word; word++) {
        if (*word == '\'')
            fputs("'\\'", stdout);
        putchar(*word);
    }
    putchar('\'');
}

static void print_directions(const struct tone_installation *tone)
{
    bool is_selected = strcmp(tone->selected_theme, CUSTOM_THEME) == 0;

    printf("Installed the sound for %s in the theme " CUSTOM_THEME ".\n", tone->event);
    puts(is_selected ? "That theme is selected already."
                     : "To select that theme:\n  gsettings set " THEME_KEY " " CUSTOM_THEME);
    fputs(exists(tone->backup) ? "To undo this:\n  mv" : "To undo this:\n  rm", stdout);
    if (exists(tone->backup))
        print_word(tone->backup);
    print_word(tone->sound);
    if (!is_selected) {
        fputs("\n  gsettings set " THEME_KEY, stdout);
        print_word(tone->selected_theme);
    }
    putchar('\n');
}

static void warn_if_unheard(const struct tone_installation *tone)
{
    const char *sound = sound_theme_sound_of(tone->event);
    char path[PATH_MAX];

    snprintf(path, sizeof(path), "%s/%s.disabled", tone->folder, tone->event);
    if (exists(path))
        cli_warning("%s keeps this event silent; remove it to hear the tone", path);
    if (strcmp(sound, tone->event) != 0)
        cli_warning("for %s, feedbackd's default theme plays the sound %s; install that too",
                    tone->event, sound);
}

/* libcanberra remembers where it found each sound, until the folder of all themes changes. */
static void invalidate_caches(const struct tone_installation *tone)
{
    char path[PATH_MAX];

    snprintf(path, sizeof(path), "%s/..", tone->folder);
    utimensat(AT_FDCWD, path, NULL, 0);
}

static int install(struct tone_installation *tone)
{
    if (!name_files(tone))
        return cli_error("neither XDG_DATA_HOME nor HOME names a folder for the theme");
    struct smaf_document *document = input_load_and_report(tone->input);
    if (!document)
        return EXIT_FAILURE;

    sound_theme_find_selected(tone->selected_theme);
    int status = make_theme(tone);
    if (status == EXIT_SUCCESS)
        status = save_sound(tone, document);
    smaf_document_free(document);
    if (status == EXIT_SUCCESS) {
        invalidate_caches(tone);
        print_directions(tone);
        warn_if_unheard(tone);
    }
    return status;
}

int command_install_tone(int argc, char **argv)
{
    static const struct option options[] = {
        {"normalize", no_argument, NULL, 'n'},
        {"bank", required_argument, NULL, 'b'},
        {"encoding", required_argument, NULL, INPUT_ENCODING_OPTION},
        {"help", no_argument, NULL, 'h'},
        {0},
    };
    struct tone_installation tone = {.mixdown = MIXDOWN_DEFAULTS};
    const char *bank_path = NULL;
    struct smaf_bank *bank = NULL;

    for (int option; (option = getopt_long(argc, argv, ":nb:h", options, NULL)) != -1;) {
        if (option == 'n') {
            tone.mixdown.normalizes = true;
        } else if (option == 'b') {
            bank_path = optarg;
        } else if (option == 'h') {
            puts(help);
            return EXIT_SUCCESS;
        } else if (!input_take_option(option, argv)) {
            return EXIT_USAGE;
        }
    }
    if (argc - optind != 2)
        return cli_usage_error("install-tone needs an event and a file");
    tone.event = argv[optind];
    tone.input = argv[optind + 1];
    if (!is_event_name(tone.event))
        return cli_usage_error("'%s' is not the name of an event, such as phone-incoming-call",
                               tone.event);
    if (bank_path && !(bank = input_load_bank_and_report(bank_path)))
        return EXIT_FAILURE;

    tone.mixdown.bank = bank;
    tone.mixdown.format = SOUND_OGG;
    int status = install(&tone);
    smaf_bank_free(bank);
    return status;
}
