/* Banks from the patches and waves that a ringtone, a MIDI file or a .syx file sends to the chip.
 */
#include <errno.h>
#include <string.h>

#include "base/error.h"
#include "base/limits.h"
#include "read/banks/formats.h"
#include "read/exclusive.h"
#include "read/formats.h"
#include "read/midi/message.h"

#define MIDDLE_C 60

struct drum_selection {
    uint8_t msb, lsb;
    bool has_drum;
};

static bool is_drum_bank(uint8_t msb)
{
    return msb == BANK_DRUMS || msb == BANK_DRUMS_ALIAS;
}

/* A Handy Phone drum has no pitch but that of its notes, so the first of them gives it one. */
static uint8_t first_key_of_drum(const struct smaf_document *document, struct patch_address drum)
{
    struct drum_selection channels[EVENT_CHANNELS] = {0};

    for (size_t i = document->setup_count; i < document->event_count; i++) {
        const struct event *event = &document->events[i];
        struct drum_selection *channel = &channels[event->channel];
        if (event->type == EVENT_CONTROL && event->number == CONTROL_BANK_MSB)
            channel->msb = event->value;
        else if (event->type == EVENT_CONTROL && event->number == CONTROL_BANK_LSB)
            channel->lsb = event->value;
        else if (event->type == EVENT_PROGRAM)
            channel->has_drum = channel->msb == BANK_DRUMS && channel->lsb == drum.bank_lsb &&
                                event->number == drum.program;
        else if (event->type == EVENT_NOTE_ON && channel->has_drum)
            return event->number;
    }
    return MIDDLE_C;
}

/* A bank has room for one patch at an address. The one that the song starts with stays. */
static int take_patch(struct smaf_bank *bank, struct patch patch, bool replaces,
                      struct smaf_error *error)
{
    bool is_drum = is_drum_bank(patch.address.bank_msb);

    patch.address.bank_msb = is_drum ? BANK_DRUMS : BANK_MELODIC;
    patch.address.note = is_drum ? patch.address.note : 0;
    if (!replaces && bank_loaded_patch(bank, patch.address)) {
        bank_warn(bank, "[%s] is defined more than once; the first is taken",
                  patch_address_words(patch.address).text);
        return 0;
    }
    if (bank->patch_count > LIMIT_BANK_VOICES)
        return bank_too_large(error);
    return bank_add(bank, &patch, "", error);
}

static int take_event(struct smaf_bank *bank, const struct event *event, bool replaces,
                      struct smaf_error *error)
{
    if (event->type == EVENT_PATCH)
        return take_patch(bank, *event->patch, replaces, error);
    if (event->type != EVENT_WAVE)
        return 0;
    if (replaces || !bank->waves[event->number])
        return bank_add_wave(bank, event->number, event->wave->format, event->wave->stored,
                             event->wave->stored_size, error);
    bank_warn(bank, "[wave %u] is defined more than once; the first is taken", event->number);
    return 0;
}

static int take_document(struct smaf_bank *bank, const struct smaf_document *document,
                         struct smaf_error *error)
{
    int result = 0;

    for (size_t i = 0; result == 0 && i < document->event_count; i++) {
        const struct event *event = &document->events[i];
        if (event->type != EVENT_PATCH || !chip_is_handy_phone(document->chip) ||
            event->patch->address.bank_msb != BANK_DRUMS) {
            result = take_event(bank, event, i < document->setup_count, error);
            continue;
        }
        /* There a drum's program number is its key in the kit. */
        struct patch drum = *event->patch;
        drum.address = (struct patch_address){BANK_DRUMS, 0, 0, drum.address.program};
        if (!bank_loaded_patch(bank, drum.address))
            drum.key = first_key_of_drum(document, event->patch->address);
        result = take_patch(bank, drum, false, error);
    }
    return result;
}

int document_read_bank(struct smaf_bank *bank, struct reader file, struct smaf_error *error)
{
    struct smaf_document *document;
    int result = formats_read(&document, file.at, reader_left(&file), NULL, error);

    if (result < 0)
        return result;
    for (size_t i = 0; i < document->warning_count; i++)
        if (document->warnings[i].kind == WARNING_STRUCTURE)
            bank_warn(bank, "%s", document->warnings[i].text);
    result = take_document(bank, document, error);
    smaf_document_free(document);
    if (result == 0 && bank->patch_count == 0)
        return error_set(error, -ENODATA, "it has no voices of its own");
    return result;
}

static int read_exclusive(struct smaf_bank *bank, struct reader *file, struct smaf_document *memory,
                          struct smaf_error *error)
{
    size_t offset = reader_offset(file);
    const uint8_t *end = memchr(file->at, MIDI_END_OF_EXCLUSIVE, reader_left(file));
    if (reader_u8(file) != MIDI_EXCLUSIVE || !end)
        return error_set(error, -EBADMSG, "there is no whole exclusive at byte %zu", offset);
    struct reader message = reader_take(file, (size_t)(end - file->at));
    reader_u8(file);

    struct exclusive_allocator allocator = exclusive_allocator_of(memory);
    struct smaf_error cause;
    struct event event;
    int result = exclusive_read(message.at, reader_left(&message), &allocator, &event, &cause);
    if (result < 0)
        return error_set(error, result, "the exclusive at byte %zu: %s", offset, cause.message);
    return result > 0 ? take_event(bank, &event, true, error) : 0;
}

int exclusives_read_bank(struct smaf_bank *bank, struct reader file, struct smaf_error *error)
{
    struct smaf_document *memory = document_new();
    int result = memory ? 0 : error_out_of_memory(error);

    while (result == 0 && reader_left(&file) > 0)
        result = read_exclusive(bank, &file, memory, error);
    smaf_document_free(memory);
    if (result == 0 && bank->patch_count == 0)
        return error_set(error, -ENODATA, "none of its exclusives is a voice for these chips");
    return result;
}
