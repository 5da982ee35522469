/* The subcommands, one a file. Each is the `run` of a struct cli_command. */
#pragma once

int command_frames(int argc, char **argv);
int command_check(int argc, char **argv);
int command_convert(int argc, char **argv);
int command_info(int argc, char **argv);
int command_install_tone(int argc, char **argv);
int command_play(int argc, char **argv);
int command_render(int argc, char **argv);
int command_voices(int argc, char **argv);
