/* SMAF Phrase (.spf): one Handy Phone sequence, whose programs index a list of voices. */
#include "read/smaf/handy.h"

/* Yamaha's player starts a phrase this late, and does not cut its last notes off. */
#define LEAD_IN_MS 11
#define RING_OUT_MS 400
#define PHRASE_VOICES 128
#define OWN_BANK_LSB 1 /* where the list's own voices are put; 0 is the built-in bank */

struct voice_list {
    struct patch_address voices[PHRASE_VOICES];
    unsigned count;
};

static struct patch_address read_own_voice(struct smaf_document *document, struct reader body,
                                           unsigned index)
{
    struct event event;
    if (!sequence_decode_exclusive(document, handy_take_exclusive(&body), &event) ||
        event.type != EVENT_PATCH) {
        document_warn(document, "voice %u of the phrase cannot be read", index);
        return (struct patch_address){.bank_msb = BANK_MELODIC};
    }
    /* The document's memory, which is not constant until it is finished. */
    struct patch *patch = (struct patch *)event.patch;
    patch->address = (struct patch_address){BANK_MELODIC, OWN_BANK_LSB, (uint8_t)index, 0};
    document_add_setup(document, &event);
    return patch->address;
}

static void read_voices(struct smaf_document *document, struct reader body, struct voice_list *list)
{
    static const char *const known[] = {"DEVO", "EXVO", NULL};
    struct chunk_list chunks = {body, known, document};
    for (struct chunk chunk; list->count < PHRASE_VOICES && chunk_next(&chunks, &chunk);) {
        struct patch_address address = {.bank_msb = BANK_MELODIC};
        if (chunk_is(&chunk, "DEVO"))
            address.program = reader_u8(&chunk.body) & 0x7F;
        else if (chunk_is(&chunk, "EXVO"))
            address = read_own_voice(document, chunk.body, list->count);
        else
            continue;
        list->voices[list->count++] = address;
    }
}

static void select_voice(struct sequence_reader *sequence, const struct handy *handy,
                         unsigned channel, uint8_t index)
{
    const struct voice_list *list = handy->context;
    if (index >= list->count)
        return;
    sequence_add_control(sequence, channel, CONTROL_BANK_MSB, list->voices[index].bank_msb);
    sequence_add_control(sequence, channel, CONTROL_BANK_LSB, list->voices[index].bank_lsb);
    handy_add_program(sequence, handy, channel, list->voices[index].program);
}

void phrase_read_track(struct smaf_document *document, const struct chunk *chunk)
{
    static const char *const known[] = {"VOIC", "SEQU", NULL};
    struct chunk_list parts = {chunk->body, known, document};
    struct track_parts track = {.offset = chunk->offset, .needs_no_end = true};
    reader_u8(&parts.bytes); /* the version */
    track.duration_tick_ms = track.gate_tick_ms = reader_u8(&parts.bytes);

    struct voice_list list = {0};
    for (struct chunk part; chunk_next(&parts, &part);) {
        if (chunk_is(&part, "VOIC")) {
            read_voices(document, part.body, &list);
        } else if (chunk_is(&part, "SEQU")) {
            track.sequence = part.body;
            track.is_present = true;
        }
    }
    if (!track.is_present || track.duration_tick_ms == 0) {
        document_warn_damage(document, "the phrase at byte %zu has no %s", chunk->offset,
                             track.is_present ? "time base" : "sequence");
        return;
    }
    document->lead_in_ms = LEAD_IN_MS;
    document->ring_out_ms = RING_OUT_MS;
    document->duration_tick_ms = document->gate_tick_ms = track.duration_tick_ms;

    struct handy handy = {.note = handy_add_note, .program = select_voice, .context = &list};
    /* Every channel starts with the first voice, and glides up to full volume. */
    struct sequence_reader before = {.document = document};
    for (unsigned channel = 0; channel < HANDY_CHANNELS; channel++) {
        select_voice(&before, &handy, channel, 0);
        sequence_add_control(&before, channel, CONTROL_VOLUME, 127);
    }
    sequence_read(document, &track, handy_read_step, &handy);
}
