/* smafctl's subcommands. Each gets its own name as argv[0], and returns the exit status. */
#pragma once

int command_play(int argc, char **argv);

/* stop, pause, resume, seek, volume, speed, key, profile, reload and panic. */
int command_steer(int argc, char **argv);

int command_status(int argc, char **argv);
int command_list(int argc, char **argv);
int command_tones(int argc, char **argv);
int command_watch(int argc, char **argv);
int command_screenshot(int argc, char **argv);
