/* Words what a song lost on its way to the chip. */
#include <stdio.h>

#include "read/midi/song.h"

struct loss_wording {
    const char *verb, *thing, *why;
};

static const struct loss_wording drops[DROPS] = {
    [DROP_HIGH_NOTE] = {"dropped", "note", "the MA-3 has no keys above 114"},
    [DROP_STREAM_NOTE] = {"dropped", "drum note",
                          "keys 0-12 and 92-110 play streams, and there are none"},
    [DROP_NO_DRUM] = {"has no sound for", "drum note", "the MA-3 has drums only on keys 24-84"},
    [DROP_MONO_NOTE] = {"dropped", "note",
                        "a channel in mono mode plays only the last at one instant"},
    [DROP_VIBRATION] = {"dropped", "vibration note", "no channel is free for the vibrator"},
    [DROP_MODE_CHANGE] = {"dropped", "mono or poly message", "the mode cannot change after a note"},
    [DROP_WIDE_BEND] = {"narrowed", "pitch bend", "the MA-3 bends by at most 24 semitones"},
    [DROP_PRESSURE] = {"dropped", "aftertouch message", "the MA-3 has no aftertouch"},
    [DROP_EXCLUSIVE] = {"dropped", "exclusive message", "not for the MA-3, or damaged"},
    [DROP_LATE_VOICE] = {"dropped", "voice or wave change",
                         "a handset loads them once, at the start"},
    [DROP_MISPLACED_VOICE] = {"dropped", "voice", "the MA-3 has only banks and drum sets 0-9"},
    [DROP_FILTER] = {"dropped", "filter", "the MA-3 has no filter, noise or fixed pitch"},
    [DROP_KEY_STEP] = {"dropped", "key step", "these sound effects follow the keyboard in full"},
    [DROP_GUIDE_RANGE] = {"dropped", "karaoke guide range", "there can be 16"},
    [DROP_LOOP] = {"dropped", "loop", "a handset repeats the whole song"},
    [DROP_EMPTY_LOOP] = {"dropped", "loop", "it does not start before it ends"},
};

static const struct loss_wording losses[GM_LOSSES] = {
    [LOSS_VARIATION] = {"replaced the sound of", "note",
                        "the MA-3 has no variation banks, so the plain program plays"},
    [LOSS_SOUND_EFFECTS] = {"replaced the sound of", "note",
                            "the MA-3 has no banks or kits of sound effects"},
    [LOSS_DRUM_KIT] = {"replaced the sound of", "drum note", "the MA-3 has only the standard kit"},
    [LOSS_DRUM_KEY] = {"replaced the sound of", "drum note",
                       "the MA-3 lacks some GS and XG drums, so another plays"},
    [LOSS_KEY_RANGE] = {"dropped", "note", "the tuning goes past the ends of the keyboard"},
    [LOSS_PORTAMENTO] = {"dropped", "portamento message", "portamento is not supported"},
    [LOSS_SCALE_TUNING] = {"dropped", "scale tuning message", "scale tuning is not supported"},
    [LOSS_MODULATION_DEPTH] = {"dropped", "data entry message",
                               "the modulation depth range is not supported"},
    [LOSS_PARAMETER] = {"dropped", "data entry message",
                        "the only parameters are the bend range and the tuning"},
};

static void report_loss(struct remarks *remarks, size_t count, const struct loss_wording *words)
{
    if (count > 0)
        remarks_add(remarks, "%s %zu %s%s: %s", words->verb, count, words->thing,
                    count == 1 ? "" : "s", words->why);
}

static void report_controllers(const struct song *song, struct remarks *remarks)
{
    char why[200] = "the MA-3 has no controller";
    size_t length = sizeof("the MA-3 has no controller") - 1, total = 0;

    for (unsigned number = 0; number < 128; number++) {
        if (song->dropped_controllers[number] && length < sizeof(why) - sizeof(", 127"))
            length += (size_t)sprintf(why + length, "%s %u", total ? "," : "", number);
        total += song->dropped_controllers[number];
    }
    remarks_dropped(remarks, total, "control change", why);
}

void song_report(const struct song *song, struct remarks *remarks)
{
    const struct smaf_document *document = song->document;
    size_t unheard = 0;

    for (unsigned i = 0; i < DROPS; i++)
        report_loss(remarks, song->dropped[i], &drops[i]);
    for (unsigned i = LOSS_NONE + 1; i < GM_LOSSES; i++)
        report_loss(remarks, song->gm.losses[i], &losses[i]);
    report_controllers(song, remarks);
    for (const struct event *event = song->events; event < song->events + song->count; event++)
        unheard += event->type == EVENT_NOTE_ON &&
                   (event->time_ms < document->start_ms || event->time_ms >= document->stop_ms);
    if (unheard)
        remarks_add(remarks, "notes outside the START and STOP cues are not played: %zu", unheard);
    if (song->sounding_notes == 0 || song->result->notes <= unheard)
        remarks_add(remarks, "the song is silent: it has no notes that the MA-3 can sound");
    else if (!song->has_level)
        remarks_add(remarks, "the song is silent: its channels' volume or expression is 0");
}
