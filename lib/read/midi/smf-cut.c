/* Takes an excerpt of a MIDI file. */
#include "read/midi/message.h"
#include "read/midi/smf.h"

#define LEFT_OUT 0 /* as a status */

/* What the events nearer to the cut have settled already. */
struct settled {
    bool keys[MIDI_CHANNELS][MIDI_KEYS], controllers[MIDI_CHANNELS][128], bends[MIDI_CHANNELS];
    bool metas[META_KEY_SIGNATURE + 1];
};

static bool settle(bool *is_settled)
{
    bool is_last = !*is_settled;

    *is_settled = true;
    return is_last;
}

/* These mean something only with those around them, so each one counts. */
static bool depends_on_order(unsigned controller)
{
    return controller == CONTROL_BANK_MSB || controller == CONTROL_BANK_LSB ||
           controller == CONTROL_DATA_MSB || controller == CONTROL_DATA_LSB ||
           (controller >= CONTROL_NRPN_LSB && controller <= CONTROL_RPN_MSB);
}

/* Words of a .kar file are text events too, but its headers start with @. */
static bool meta_lasts(struct settled *settled, const struct smf_event *event)
{
    switch (event->first) {
    case META_TEMPO:
    case META_TIME_SIGNATURE:
    case META_KEY_SIGNATURE:
        return settle(&settled->metas[event->first]);
    case META_TEXT:
        return event->tick == 0 || (event->size > 0 && event->data[0] == '@');
    case META_LYRIC:
    case META_MARKER:
    case META_CUE:
        return false;
    default:
        return event->first != META_SEQUENCER || event->tick == 0;
    }
}

/* Whether an event before the cut still has an effect there. Asked from the cut backwards. */
static bool lasts(struct settled *settled, const struct smf_event *from)
{
    struct event event;

    if (from->status >= MIDI_EXCLUSIVE)
        return from->status != MIDI_META || meta_lasts(settled, from);
    if (!message_read(from->status, from->first, from->second, &event))
        return false;
    switch (event.type) {
    case EVENT_NOTE_ON:
    case EVENT_NOTE_OFF:
        /* A held note is struck again, but not a drum, which may never have a note-off. */
        return settle(&settled->keys[event.channel][event.number]) && event.type == EVENT_NOTE_ON &&
               event.channel != MIDI_DRUM_CHANNEL;
    case EVENT_CONTROL:
        if (event.number == CONTROL_SOUND_OFF || event.number >= CONTROL_NOTES_OFF)
            for (unsigned key = 0; key < MIDI_KEYS; key++)
                settled->keys[event.channel][key] = true;
        return depends_on_order(event.number) ||
               settle(&settled->controllers[event.channel][event.number]);
    case EVENT_BEND:
        return settle(&settled->bends[event.channel]);
    default:
        return true;
    }
}

static bool is_note_off(const struct smf_event *event)
{
    return event->status < MIDI_KEY_PRESSURE && !smf_is_note_on(event);
}

bool smf_cut_head(struct smf *smf, uint64_t start_us)
{
    struct settled settled = {0};
    size_t count = 0;

    if (smf->events[smf->count - 1].time_us <= start_us)
        return false;
    for (size_t i = smf->count; i-- > 0;) {
        struct smf_event *event = &smf->events[i];
        /* A note that ends on the cut is not held there. */
        if (event->time_us == start_us && is_note_off(event))
            settled.keys[event->status & 15][event->first % MIDI_KEYS] = true;
        if (event->time_us < start_us && !lasts(&settled, event))
            event->status = LEFT_OUT;
    }
    for (size_t i = 0; i < smf->count; i++) {
        struct smf_event event = smf->events[i];
        event.time_us -= MIN(event.time_us, start_us);
        if (event.status != LEFT_OUT)
            smf->events[count++] = event;
    }
    smf->count = count;
    return true;
}

/* The first event past the time becomes the end of the song. */
void smf_cut_tail(struct smf *smf, uint64_t length_us)
{
    for (size_t i = 0; i < smf->count; i++) {
        if (smf->events[i].time_us >= length_us) {
            smf->events[i] = (struct smf_event){
                .time_us = length_us, .status = MIDI_META, .first = META_END_OF_TRACK};
            smf->count = i + 1;
        }
    }
}
