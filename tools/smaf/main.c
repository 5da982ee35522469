/* smaf: works on files, with no daemon. */
#include <stdlib.h>
#include <string.h>

#include "common/cli.h"
#include "tools/smaf/commands.h"

static const struct cli_command commands[] = {
    {"play", command_play, "play files and folders"},
    {"info", command_info, "show a file's tags, length and contents"},
    {"check", command_check, "say whether a handset would play a file, and why not"},
    {"convert", command_convert, "make SMAF of MIDI or a recording, or MIDI of SMAF"},
    {"render", command_render, "play files into WAV, FLAC, Ogg, Opus or MP3 files"},
#if HAVE_GRAPHICS
    {"frames", command_frames, "draw a file's graphics as PNG files or a video"},
#else
    {"frames", cli_needs_graphics, "(not in this build)"},
#endif
    {"voices", command_voices, "list the voices of a ringtone or a bank, or write them as text"},
    {"install-tone", command_install_tone, "make a file the sound of an event in your sound theme"},
};

static int print_help(void)
{
    puts("Usage: smaf COMMAND [OPTION]... FILE|FOLDER...\n"
         "Works on SMAF (.mmf) ringtones and MIDI files.\n\n"
         "Commands:");
    cli_list_commands(commands, ARRAY_SIZE(commands));
    puts("\nOptions:\n"
         "  -h, --help     show this help; after a command, that command's\n"
         "  -V, --version  show the version");
    return EXIT_SUCCESS;
}

static int run(int argc, char **argv)
{
    const char *word = argc > 1 ? argv[1] : "";
    if (strcmp(word, "--help") == 0 || strcmp(word, "-h") == 0)
        return print_help();
    if (strcmp(word, "--version") == 0 || strcmp(word, "-V") == 0)
        return cli_version();
    if (word[0] == '-')
        return cli_usage_error("unknown option %s", word);
    return cli_run_command(commands, ARRAY_SIZE(commands), MAX(argc - 1, 0), argv + 1);
}

int main(int argc, char **argv)
{
    return cli_finish(run(argc, argv));
}
