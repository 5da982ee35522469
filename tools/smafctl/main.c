/* smafctl: the daemon's command-line client. */
#include <getopt.h>
#include <stdlib.h>

#include "tools/smafctl/commands.h"
#include "tools/smafctl/session.h"

static const struct cli_command commands[] = {
    {"play", command_play, "play a SMAF or MIDI file, or a named tone"},
    {"stop", command_steer, "stop one playback, or all"},
    {"pause", command_steer, "pause a playback"},
    {"resume", command_steer, "let a paused playback go on"},
    {"seek", command_steer, "move a playback to another time"},
    {"volume", command_steer, "set a playback's volume"},
    {"speed", command_steer, "set a playback's tempo"},
    {"key", command_steer, "transpose a playback"},
    {"status", command_status, "show the daemon's state, or a playback's"},
    {"list", command_list, "list the playbacks"},
    {"tones", command_tones, "list the named tones"},
    {"watch", command_watch, "print events as they are heard"},
#if HAVE_GRAPHICS
    {"screenshot", command_screenshot, "write what the screen shows as a PNG file"},
#else
    {"screenshot", cli_needs_graphics, "(not in this build)"},
#endif
    {"profile", command_steer, "show or set the profile: full, quiet or silent"},
    {"reload", command_steer, "read smafd.conf again"},
    {"panic", command_steer, "silence everything, live MIDI included"},
};

static int print_help(void)
{
    puts("Usage: smafctl [OPTION]... COMMAND [ARGUMENT]...\n"
         "Plays sounds through smafd, and steers them.\n\n"
         "Commands:");
    cli_list_commands(commands, ARRAY_SIZE(commands));
    puts("\nOptions, before or after the command:\n" SESSION_OPTIONS_HELP
         "  -V, --version       show the version");
    return EXIT_SUCCESS;
}

static int run(int argc, char **argv)
{
    static const struct option options[] = {
        {"socket", required_argument, NULL, 's'},
        {"json", no_argument, NULL, 'j'},
        {"help", no_argument, NULL, 'h'},
        {"version", no_argument, NULL, 'V'},
        {0},
    };

    for (int option; (option = getopt_long(argc, argv, "+:s:jhV", options, NULL)) != -1;) {
        if (option == 's')
            session.socket = optarg;
        else if (option == 'j')
            session.json = true;
        else if (option == 'h')
            return print_help();
        else
            return option == 'V' ? cli_version() : cli_option_error(option, argv);
    }
    return cli_run_command(commands, ARRAY_SIZE(commands), argc - optind, argv + optind);
}

int main(int argc, char **argv)
{
    int status = run(argc, argv);

    smaf_client_free(session.client);
    return cli_finish(status);
}
