#include "tools/smaf/terminal.h"

#include <poll.h>
#include <termios.h>
#include <unistd.h>

#define ESCAPE '\033'
#define SEQUENCE_PATIENCE_MS 50 /* an Escape with nothing after it for so long is that key */

static struct termios usual_mode;
static bool is_taken;

bool terminal_take(void)
{
    pid_t foreground = tcgetpgrp(STDIN_FILENO);

    if (is_taken || (foreground > 0 && foreground != getpgrp()) ||
        tcgetattr(STDIN_FILENO, &usual_mode) < 0)
        return is_taken;
    struct termios mode = usual_mode;
    mode.c_lflag &= ~(tcflag_t)(ICANON | ECHO);
    mode.c_cc[VMIN] = 1;
    mode.c_cc[VTIME] = 0;
    is_taken = tcsetattr(STDIN_FILENO, TCSANOW, &mode) == 0;
    return is_taken;
}

void terminal_release(void)
{
    if (is_taken)
        tcsetattr(STDIN_FILENO, TCSANOW, &usual_mode);
    is_taken = false;
}

static int read_byte(int timeout_ms)
{
    struct pollfd input = {STDIN_FILENO, POLLIN, 0};
    unsigned char byte;

    return poll(&input, 1, timeout_ms) > 0 && read(STDIN_FILENO, &byte, 1) == 1 ? byte : -1;
}

/* An arrow is Escape, [ or O, perhaps numbers for Shift or Ctrl, and then a letter. */
static enum jukebox_action read_sequence(void)
{
    int byte = read_byte(SEQUENCE_PATIENCE_MS);

    if (byte != '[' && byte != 'O')
        return byte < 0 ? JUKEBOX_QUIT : JUKEBOX_NOTHING;
    do
        byte = read_byte(SEQUENCE_PATIENCE_MS);
    while (byte >= '0' && byte <= ';');
    return byte == 'D' ? JUKEBOX_REWIND : byte == 'C' ? JUKEBOX_FORWARD : JUKEBOX_NOTHING;
}

bool terminal_read_key(enum jukebox_action *action)
{
    int byte = read_byte(0);

    *action = byte == ESCAPE ? read_sequence() : jukebox_action_of(byte);
    return byte >= 0;
}
