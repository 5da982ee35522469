/* The meta events of Yamaha's XF format and of its authoring tool, and two of ours. */
#pragma once

/* The starts of sequencer-specific events, with what follows each. */
#define XF_CHORD "\x43\x7B\x01"              /* root, type, bass root, bass type */
#define XF_REHEARSAL "\x43\x7B\x02"          /* variation:3 mark:4 */
#define XF_CHANNEL_STATUS "\x43\x02\x00\x04" /* a byte for each channel */
#define XF_GUIDE_CHANNELS "\x43\x02\x01\x05" /* 16 bits */
#define XF_GUIDE_RANGE "\x43\x02\x01\x06"    /* 0 start, 1 stop */
#define OWN_FROM_SMAF "\x7DSMAF\x01" /* FM voices: 16, 32 or 0 for either; maker 7D is nobody */
#define OWN_TAG "\x7DSMAF\x02"       /* a name of two letters, and UTF-8 */

#define XF_STATUS_LED 1
#define XF_STATUS_VIBRATION 2

/* A text event: the header, a language, then these tags' texts, with colons between. */
#define XF_HEADER "XFln:"
#define XF_HEADER_TAGS "ST", "SW", "WW", "AW", "AN", "VN"

/* For each rehearsal mark from 0 (Intro, Ending, Fill-in, A to E), its phrase's second letter. */
#define XF_MARK_PHRASES "IE-ABSKR"

/* For each karaoke guide range, its phrase's second letter. */
#define XF_GUIDE_PHRASES "0123456789abcdef"

#define CUE_START "START"
#define CUE_STOP "STOP"

/* A literal's bytes and their count, as two arguments. */
#define LITERAL(text) (text), sizeof(text) - 1
