/* Reads single keys from the terminal on standard input. */
#pragma once

#include <stdbool.h>

#include "common/jukebox.h"

/* Turns line editing and echo off. False if there is no terminal, or we are in its background. */
bool terminal_take(void);

/* Puts the terminal back as it was, if it was taken. */
void terminal_release(void);

/* Reads the key that poll has announced. Returns false once the terminal has gone. */
bool terminal_read_key(enum jukebox_action *action);
