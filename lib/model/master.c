/* The master track's events in words. */
#include <stdio.h>

#include "base/macros.h"
#include "model/master.h"

#define NATURAL 3
#define ROOT_BYTES 5
#define US_PER_MINUTE 60000000ull

static void name_root(unsigned root, char name[ROOT_BYTES])
{
    static const char *const accidentals[8] = {"bbb", "bb", "b", "", "#", "##", "###", ""};
    snprintf(name, ROOT_BYTES, "%c%s", "?CDEFGAB"[root & 7], accidentals[root >> 3 & 7]);
}

static const char *chord_type(unsigned type)
{
    static const char *const types[] = {
        "",      "6",       "maj7",  "maj7(#11)", "add9",  "maj7(9)", "6(9)",  "aug",      "m",
        "m6",    "m7",      "m7b5",  "m(9)",      "m7(9)", "m7(11)",  "mmaj7", "mmaj7(9)", "dim",
        "dim7",  "7",       "7sus4", "7b5",       "7(9)",  "7(#11)",  "7(13)", "7(b9)",    "7(b13)",
        "7(#9)", "maj7aug", "7aug",  "1+8",       "5",     "sus4",    "sus2",  "cc",
    };
    return type < ARRAY_SIZE(types) ? types[type] : "";
}

static void name_chord(const struct event *chord, char name[MASTER_NAME_BYTES])
{
    char root[ROOT_BYTES], bass[ROOT_BYTES] = "";
    name_root(chord->number, root);
    if (chord->data)
        name_root(chord->data >> 8, bass);
    snprintf(name, MASTER_NAME_BYTES, "%s%s%s%s%s", root, chord_type(chord->value),
             chord->data ? "/" : "", bass, chord_type(chord->data & 0x7F));
}

static void name_key(const struct event *key, char name[MASTER_NAME_BYTES])
{
    /* Steps round the circle of fifths from F flat, where C major is 8 and A minor 11. */
    int sharps = key->number < 0x80 ? key->number : key->number - 0x100;
    unsigned step = (unsigned)(CLAMP(sharps, -7, 7) + (key->value ? 11 : 8));
    static const uint8_t letters[7] = {4, 1, 5, 2, 6, 3, 7};
    char root[ROOT_BYTES];
    name_root((NATURAL - 1 + step / 7) << 3 | letters[step % 7], root);
    snprintf(name, MASTER_NAME_BYTES, "%s%s", root, key->value ? "m" : "");
}

static void name_rehearsal(unsigned mark, char name[MASTER_NAME_BYTES])
{
    static const char *const words[] = {"intro", "ending", "fill-in"};
    if (mark < REHEARSAL_A)
        snprintf(name, MASTER_NAME_BYTES, "%s", words[mark]);
    else
        snprintf(name, MASTER_NAME_BYTES, "%c", (char)('A' + mark - REHEARSAL_A));
}

void master_name(const struct event *event, char name[MASTER_NAME_BYTES])
{
    name[0] = '\0';
    if (event->type == EVENT_CHORD) {
        name_chord(event, name);
    } else if (event->type == EVENT_KEY_SIGNATURE) {
        name_key(event, name);
    } else if (event->type == EVENT_TIME_SIGNATURE) {
        snprintf(name, MASTER_NAME_BYTES, "%u/%u", event->number, event->value);
    } else if (event->type == EVENT_TEMPO && event->data) {
        unsigned long long hundredths = (US_PER_MINUTE * 100 + event->data / 2) / event->data;
        snprintf(name, MASTER_NAME_BYTES, "%llu.%02llu", hundredths / 100, hundredths % 100);
    } else if (event->type == EVENT_REHEARSAL) {
        name_rehearsal(event->number, name);
    }
}
