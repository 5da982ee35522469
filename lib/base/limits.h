/* Every limit on input, each well above what real files need. docs/limits.md is this table. */
#pragma once

#include <stddef.h>

#define KIB ((size_t)1 << 10)
#define MIB ((size_t)1 << 20)

/* Files and documents. */
#define LIMIT_FILE_BYTES (16 * MIB)
#define LIMIT_CHUNKS 4096               /* at the top of a SMAF file */
#define LIMIT_SEQUENCE_BYTES (8 * MIB)  /* expanded from Huffman codes or sub-sequences */
#define LIMIT_DOCUMENT_BYTES (64 * MIB) /* decoded waves, voices and text */
#define LIMIT_EVENTS 1000000            /* the end of a note counts as one */
#define LIMIT_EVENTS_AT_ONCE 2048       /* at one instant */
#define LIMIT_LENGTH_MS (4 * 60 * 60 * 1000)
#define LIMIT_LOOPS 1000000 /* where they are counted */
#define LIMIT_TAGS 256
#define LIMIT_PHRASES 256
#define LIMIT_BANK_VOICES 4096 /* in one .vm3 file */
#define LIMIT_WARNINGS 32      /* later ones are dropped */

/* Graphics. What is past one of these is skipped, and the music plays. */
#define LIMIT_SCREEN_SIDE 1024
#define LIMIT_IMAGE_SIDE 2048
#define LIMIT_JPEG_SCANS 64
#define LIMIT_DECODED_GRAPHICS_BYTES (64 * MIB) /* images, bitmaps and text, at 4 bytes a pixel */
#define LIMIT_OBJECTS_ON_SCREEN 256
#define LIMIT_GRAPHICS_EVENTS 50000
#define LIMIT_GRAPHICS_TEXT_BYTES (256 * KIB)
#define LIMIT_GRAPHICS_GLYPHS 8192
#define LIMIT_DISPLAY_BYTES (256 * MIB) /* the address space of smafd-display */
#define LIMIT_DECODING_MS 10000         /* for it to decode a file's images and set its text */
#define LIMIT_FRAME_MS 1000             /* for it to draw a frame */
#define LIMIT_VIEWERS 32                /* of the framebuffer at once */

/* Not a limit: the screen that the files which state no size were drawn for. */
#define DEFAULT_SCREEN_WIDTH 120
#define DEFAULT_SCREEN_HEIGHT 130

/* The daemon. */
#define LIMIT_CLIENTS 1024
#define LIMIT_CLIENTS_PER_USER 256
#define LIMIT_PATIENCE_MS 10000 /* after which smafctl gives up on a daemon that says nothing */
#define LIMIT_LINE_BYTES 4096   /* of the protocol, with its line feed */
#define LIMIT_BAD_LINES 64      /* in a row, that are no command at all */
#define LIMIT_UNREAD_EVENT_BYTES (8 * KIB) /* for one client; later events are counted as lost */
#define LIMIT_PLAYBACKS 64
#define LIMIT_MIXER_INPUTS 128 /* with the playbacks that are fading out; a power of two */
#define LIMIT_PLAYBACKS_PER_USER 16
#define LIMIT_PULSE_MS 10000 /* of the motor or the LED, with no sound */
#define LIMIT_CONFIG_BYTES (1 * MIB)
#define LIMIT_TONES 1024

/* Recordings to convert. */
#define LIMIT_RECORDING_SECONDS 600
#define LIMIT_RECORDING_BYTES (512 * MIB) /* the file, and its sound decoded to one channel */

/* Live MIDI. */
#define LIMIT_SYSEX_BYTES (128 * KIB) /* the longest wave that a voice can address takes 74 KiB */
#define LIMIT_MIDI_SENDERS 64         /* one more replaces the one that has been idle longest */
