#include "player/record.h"

#include <string.h>

#include "base/macros.h"
#include "read/exclusive.h"

#define MAKER_ROLAND 0x41
#define MAKER_YAMAHA 0x43
#define UNIVERSAL 0x7E
#define UNIVERSAL_REAL_TIME 0x7F
#define NO_PARAMETER 0x7F

void record_clear(struct record *record)
{
    memset(record->selections, 0, sizeof(record->selections));
    record->count = 0;
}

static uint64_t key_of(const uint8_t *bytes, size_t size)
{
    uint64_t key = 0;

    for (size_t i = 0; i < size; i++)
        key = key << 8 | bytes[i];
    return key;
}

/* The count if there is none. */
static size_t index_of(const struct record *record, uint64_t key)
{
    for (size_t i = record->count; i-- > 0;) {
        if (record->entries[i].key == key)
            return i;
    }
    return record->count;
}

static void append(struct record_entry *entry, const uint8_t *bytes, size_t size)
{
    memcpy(entry->bytes + entry->size, bytes, size);
    entry->size += (uint8_t)size;
}

static void put(struct record *record, const struct record_entry *entry)
{
    size_t index = index_of(record, entry->key) % RECORD_ENTRIES;

    if (index < record->count) {
        record->count--;
        memmove(&record->entries[index], &record->entries[index + 1],
                (record->count - index) * sizeof(*entry));
    }
    record->entries[record->count++] = *entry;
}

/* The bytes that name what an exclusive sets, with its F0; 0 for one that is not kept. */
static size_t exclusive_key_size(const uint8_t *message, size_t size)
{
    static const uint8_t xg[] = {0x4C}, master_volume[] = {0x7F, COMMAND_MASTER_VOLUME},
                         filter_channel[] = {0x7F, COMMAND_FILTER_CHANNEL};

    if (size < 6 || size > RECORD_ENTRY_BYTES)
        return 0;
    switch (message[1]) {
    case UNIVERSAL:
    case UNIVERSAL_REAL_TIME:
        return 5;
    case MAKER_ROLAND:
        return MIN(size, 8);
    case MAKER_YAMAHA:
        if (message[2] >> 4 == 1 && memcmp(message + 3, xg, sizeof(xg)) == 0)
            return MIN(size, 7);
        if (memcmp(message + 4, master_volume, sizeof(master_volume)) == 0 ||
            memcmp(message + 4, filter_channel, sizeof(filter_channel)) == 0)
            return 6;
        return 0;
    default:
        return 0;
    }
}

static void append_bank(const struct record *record, struct record_entry *entry, unsigned channel)
{
    static const uint8_t controllers[] = {CONTROL_BANK_MSB, CONTROL_BANK_LSB};

    for (size_t i = 0; i < ARRAY_SIZE(controllers); i++) {
        const uint8_t head[] = {(uint8_t)(MIDI_CONTROL | channel), controllers[i]};
        size_t index = index_of(record, key_of(head, sizeof(head)));

        if (index < record->count)
            append(entry, record->entries[index].bytes, record->entries[index].size);
    }
}

static void select_parameter(struct record_selection *selection, uint8_t controller, uint8_t value)
{
    uint8_t msb_controller = controller | 1; /* each LSB's controller comes just before */

    if (selection->msb_controller == 0)
        selection->msb = selection->lsb = NO_PARAMETER;
    selection->msb_controller = msb_controller;
    *(controller == msb_controller ? &selection->msb : &selection->lsb) = value;
}

static bool prepare_control(struct record *record, struct record_entry *entry,
                            const uint8_t *message)
{
    struct record_selection *selection = &record->selections[message[0] % MIDI_CHANNELS];
    const uint8_t selects[] = {message[0],
                               selection->msb_controller,
                               selection->msb,
                               message[0],
                               (uint8_t)(selection->msb_controller - 1),
                               selection->lsb};

    entry->key = key_of(message, 2);
    switch (message[1]) {
    case CONTROL_DATA_MSB:
    case CONTROL_DATA_LSB:
        entry->key = entry->key << 48 | key_of(selects, sizeof(selects));
        append(entry, selects, sizeof(selects));
        return selection->msb_controller != 0;
    case CONTROL_NRPN_LSB:
    case CONTROL_NRPN_MSB:
    case CONTROL_RPN_LSB:
    case CONTROL_RPN_MSB:
        select_parameter(selection, message[1], message[2]);
        return true;
    case CONTROL_RESET:
        selection->msb_controller = 0;
        return true;
    default:
        return message[1] < CONTROL_SOUND_OFF || message[1] >= CONTROL_MONO;
    }
}

static bool prepare(struct record *record, struct record_entry *entry, const uint8_t *message,
                    size_t size)
{
    entry->key = message[0];
    switch (message[0] & 0xF0) {
    case MIDI_CONTROL:
        return prepare_control(record, entry, message);
    case MIDI_PROGRAM:
        append_bank(record, entry, message[0] % MIDI_CHANNELS);
        return true;
    case MIDI_BEND:
        return true;
    case MIDI_EXCLUSIVE:
        entry->key = key_of(message, exclusive_key_size(message, size));
        return entry->key != 0;
    default:
        return false;
    }
}

bool record_add(struct record *record, const uint8_t *message, size_t size)
{
    struct record_entry entry = {0};

    if (!prepare(record, &entry, message, size))
        return false;
    append(&entry, message, size);
    put(record, &entry);
    return true;
}

void record_replay(const struct record *record, smaf_midi_sink *sink, void *context)
{
    for (size_t i = 0; i < record->count; i++) {
        const struct record_entry *entry = &record->entries[i];

        for (size_t at = 0, size; at < entry->size; at += size) {
            uint8_t status = entry->bytes[at];

            size = status == MIDI_EXCLUSIVE ? entry->size : 1 + message_data_size(status);
            sink(context, entry->bytes + at, size);
        }
    }
}
