/* A MIDI file's channel messages and exclusives, through the General MIDI layer, as events. */
#include <stdlib.h>

#include "read/exclusive.h"
#include "read/midi/song.h"
#include "read/midi/xf.h"

struct reading {
    struct song *song;
    struct gm_output output;
    bool after_note;
    uint8_t first_volume[2]; /* by enum master_volume: the last before any note */
    uint8_t universal_volume;
};

/* A voice or wave goes to the setup data, unless it replaces one that may have been heard. */
static void take_sound(struct reading *reading, const struct event *event)
{
    struct song *song = reading->song;
    const struct patch **voice = NULL;

    if (event->type == EVENT_PATCH && !(voice = song_voice(song, event->patch->address))) {
        song->dropped[DROP_MISPLACED_VOICE]++;
        return;
    }
    bool replaces = voice ? *voice != NULL : song->waves[event->number] != NULL;
    if (replaces && reading->after_note && song->options->for_handset)
        song->dropped[DROP_LATE_VOICE]++;
    else if (replaces && reading->after_note)
        song_append(song, *event);
    else if (voice)
        *voice = event->patch;
    else
        song->waves[event->number] = event->wave;
}

static void take_master_volume(struct reading *reading, uint8_t kind, uint8_t value)
{
    reading->song->result->made_for_chip |= kind == MASTER_VOLUME_CHIP;
    if (kind == MASTER_VOLUME_UNIVERSAL)
        reading->universal_volume = value;
    if (reading->after_note)
        song_append(reading->song,
                    (struct event){.type = EVENT_MASTER_VOLUME, .number = kind, .value = value});
    else
        reading->first_volume[kind] = value;
}

static void take_note(struct reading *reading, const struct event *note)
{
    struct song *song = reading->song;

    reading->after_note = song->channels[note->channel].has_notes = true;
    song->channels[note->channel].has_sound |=
        song->gm.channels[note->channel].part != PART_VIBRATION;
    song_take_channel_event(song, *note);
}

/* What comes out of the General MIDI layer. */
static void take_event(void *context, const struct event *event)
{
    struct reading *reading = context;

    switch (event->type) {
    case EVENT_NOTE_ON:
        take_note(reading, event);
        break;
    case EVENT_NOTE_OFF:
    case EVENT_CONTROL:
    case EVENT_PROGRAM:
    case EVENT_BEND:
    case EVENT_TUNING:
        song_take_channel_event(reading->song, *event);
        break;
    case EVENT_PATCH:
    case EVENT_WAVE:
        take_sound(reading, event);
        break;
    case EVENT_MASTER_VOLUME:
        take_master_volume(reading, event->number, event->value);
        break;
    case EVENT_RESET:
        song_reset_channels(reading->song);
        if (reading->universal_volume != DEFAULT_VOLUME)
            take_master_volume(reading, MASTER_VOLUME_UNIVERSAL, DEFAULT_VOLUME);
        break;
    case EVENT_STREAM_RESERVE: /* it would take voice memory for streams that are not there */
        break;
    case EVENT_STREAM_PAIR:
    case EVENT_STREAM_UNPAIR:
    case EVENT_STREAM_PAN:
    case EVENT_USER:
        song_append(reading->song, *event);
        break;
    default:
        reading->song->dropped[DROP_EXCLUSIVE]++;
    }
}

static bool has_own_drum(void *context, uint8_t key)
{
    struct song *song = ((struct reading *)context)->song;

    return song_find_voice(song, (struct patch_address){BANK_DRUMS, 0, 0, key}) ||
           song_find_voice(song, (struct patch_address){BANK_DRUMS, 0, FALLBACK_DRUM_SET, key});
}

/* A reset after the last note only tidies up. It ends the notes, but lets them ring out. */
static void end_notes(struct reading *reading)
{
    static const uint8_t controllers[] = {CONTROL_DAMPER, CONTROL_SOSTENUTO, CONTROL_NOTES_OFF};
    struct song *song = reading->song;

    for (uint8_t channel = 0; channel < MIDI_CHANNELS; channel++)
        for (size_t i = 0; song->channels[channel].has_notes && i < sizeof(controllers); i++)
            gm_send(&song->gm,
                    &(struct event){
                        .type = EVENT_CONTROL, .channel = channel, .number = controllers[i]},
                    &reading->output);
}

static void read_exclusive(struct reading *reading, const struct smf_event *from, bool is_trailing)
{
    struct song *song = reading->song;
    struct exclusive_allocator allocator = exclusive_allocator_of(song->document);
    struct event event;

    if (is_trailing && smf_is_reset(from)) {
        end_notes(reading);
        return;
    }
    if (gm_exclusive(&song->gm, from->data, from->size, &reading->output))
        return;
    if (exclusive_read(from->data, from->size, &allocator, &event, NULL) != 1) {
        song->dropped[DROP_EXCLUSIVE]++;
        return;
    }
    /* A file's voices are loaded once, so the chip's own reset must not forget them. */
    if (event.type == EVENT_RESET)
        event.number = RESET_GM;
    gm_send(&song->gm, &event, &reading->output);
}

static void read_message(struct reading *reading, const struct smf_event *from, bool is_early_off)
{
    struct song *song = reading->song;
    struct event event;

    if (!message_read(from->status, from->first, from->second, &event)) {
        song->dropped[DROP_PRESSURE]++;
    } else if (!is_early_off) {
        gm_send(&song->gm, &event, &reading->output);
    } else if (song->from_smaf) {
        event.number = song->gm.channels[event.channel].keys[event.number].sounds_as;
        event.value = ENDS_OLDEST_NOTE;
        song_append(song, event);
    }
}

/* SMAF has only the chip's master volume. The universal one stands for it where it is not used. */
static void merge_master_volumes(const struct reading *reading)
{
    struct song *song = reading->song;
    uint8_t kind = song->result->made_for_chip ? MASTER_VOLUME_CHIP : MASTER_VOLUME_UNIVERSAL;

    document_add_event(song->document, &(struct event){.type = EVENT_MASTER_VOLUME,
                                                       .number = MASTER_VOLUME_CHIP,
                                                       .value = reading->first_volume[kind]});
    for (struct event *event = song->events; event < song->events + song->count; event++) {
        if (event->type != EVENT_MASTER_VOLUME)
            continue;
        if (event->number == kind)
            event->number = MASTER_VOLUME_CHIP;
        else
            song_drop(song, event, DROP_EXCLUSIVE);
    }
}

static void read_origin(struct song *song, const struct smf_event *from)
{
    struct reader data = reader_of(from->data, from->size);

    if (!smf_is_meta(from, META_SEQUENCER) || !reader_match(&data, LITERAL(OWN_FROM_SMAF)))
        return;
    uint8_t voices = reader_u8(&data);
    song->from_smaf = true;
    song->result->fm_voices = voices == 16 || voices == 32 ? voices : 0;
}

void song_read_messages(struct song *song, const struct smf *smf)
{
    struct reading reading = {
        .song = song,
        .output = {take_event, has_own_drum, &reading},
        .first_volume = {DEFAULT_VOLUME, DEFAULT_VOLUME},
        .universal_volume = DEFAULT_VOLUME,
    };
    size_t last_note = 0;

    for (size_t i = 0; i < smf->count; i++) {
        read_origin(song, &smf->events[i]);
        if (smf_is_note_on(&smf->events[i]))
            last_note = i;
    }
    uint8_t *early_offs = song_find_early_offs(song, smf);
    if (!early_offs)
        document_out_of_memory(song->document);
    gm_init(&song->gm);
    song_reset_channels(song);
    for (size_t i = 0; early_offs && i < smf->count && !document_error(song->document, NULL); i++) {
        const struct smf_event *from = &smf->events[i];
        song->now_ms = song_time_ms(song, from);
        if (from->status == MIDI_EXCLUSIVE)
            read_exclusive(&reading, from, i > last_note);
        else if (from->status != MIDI_META)
            read_message(&reading, from, early_offs[i]);
    }
    free(early_offs);
    merge_master_volumes(&reading);
}
