#include "common/sound-theme.h"

#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "common/child.h"

/* The settings are in GLib's own database, and its tool saves us from linking GLib. */
static void ask_gsettings(char *answer, size_t size)
{
    char program[PATH_MAX];
    const char *const argv[] = {program, "get", "org.gnome.desktop.sound", "theme-name", NULL};
    int output = child_find_program("gsettings", program) ? memfd_create("theme", MFD_CLOEXEC) : -1;

    if (output < 0)
        return;
    pid_t child = child_fork();
    if (child == 0)
        child_execute(argv, (int[]){-1, output, -1}, 3);
    if (child > 0 && child_wait(child) == 0)
        child_read_last_line(output, answer, size);
    close(output);
}

void sound_theme_find_selected(char name[SOUND_THEME_NAME_BYTES])
{
    char quoted[SOUND_THEME_NAME_BYTES] = "";

    ask_gsettings(quoted, sizeof(quoted));
    int length = (int)strlen(quoted) - 2;
    if (length > 0 && quoted[0] == '\'')
        snprintf(name, SOUND_THEME_NAME_BYTES, "%.*s", length, quoted + 1);
    else
        snprintf(name, SOUND_THEME_NAME_BYTES, "freedesktop");
}

const char *sound_theme_sound_of(const char *event)
{
    if (strcmp(event, "message-new-sms") == 0)
        return "message-new-instant";
    return strcmp(event, "timeout-completed") == 0 ? "complete" : event;
}
