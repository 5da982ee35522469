#include <getopt.h>

#include "daemon/config/tones.h"
#include "daemon/core/core.h"
#include "tools/common/cli.h"

static const char usage[] =
    "Usage: smafd [OPTION]...\n"
    "Plays SMAF ringtones from a socket, and MIDI from the ALSA sequencer.\n"
    "\n"
    "  -c, --config FILE   read this, not ~/.config/smafd/smafd.conf or " SYSCONFDIR "/smafd.conf\n"
    "  -s, --socket PATH   listen here, not at $XDG_RUNTIME_DIR/smafd.socket\n"
    "  -D, --device PCM    play to this ALSA device, whatever the configuration says\n"
    "  -t, --check         check the configuration and its tones, and exit\n"
    "  -v, --verbose       log all that happens\n"
    "  -h, --help          show this help\n"
    "  -V, --version       show the version\n";

static const struct option options[] = {
    {"config", required_argument, NULL, 'c'}, {"socket", required_argument, NULL, 's'},
    {"device", required_argument, NULL, 'D'}, {"check", no_argument, NULL, 't'},
    {"verbose", no_argument, NULL, 'v'},      {"help", no_argument, NULL, 'h'},
    {"version", no_argument, NULL, 'V'},      {0},
};

static int check(const char *path)
{
    struct settings *settings;
    struct config_error error;
    int status = EXIT_SUCCESS;

    if (settings_load(&settings, path, &error) < 0)
        return cli_error("%s", error.message);

    const struct config *config = settings->config;
    for (const struct tone_config *tone = config->tones; tone < config->tones + config->tone_count;
         tone++) {
        struct smaf_document *document = NULL;
        struct smaf_error cause;
        if (tone->file && tone_load_file(tone->file, &document, &cause) < 0)
            status = cli_error("tone \"%s\": %s: %s", tone->name, tone->file, cause.message);
        smaf_document_free(document);
    }
    if (status == EXIT_SUCCESS) {
        cli_print_safe(stdout, config->path ? config->path : "no file, so the defaults");
        puts(": ok");
    }
    settings_unref(settings);
    return status;
}

int main(int argc, char **argv)
{
    struct daemon_arguments arguments = {0};
    bool only_check = false;

    for (int option; (option = getopt_long(argc, argv, ":c:s:D:tvhV", options, NULL)) != -1;) {
        switch (option) {
        case 'c':
            arguments.config = optarg;
            break;
        case 's':
            arguments.socket = optarg;
            break;
        case 'D':
            arguments.device = optarg;
            break;
        case 't':
            only_check = true;
            break;
        case 'v':
            arguments.verbose = true;
            break;
        case 'h':
            fputs(usage, stdout);
            return cli_finish(EXIT_SUCCESS);
        case 'V':
            return cli_finish(cli_version());
        default:
            return cli_option_error(option, argv);
        }
    }
    if (optind < argc)
        return cli_usage_error("unexpected argument \"%s\"; smafctl plays files", argv[optind]);
    return only_check ? cli_finish(check(arguments.config)) : daemon_run(&arguments);
}
