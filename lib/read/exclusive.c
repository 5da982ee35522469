#include "read/exclusive.h"

#include <errno.h>

#include "base/error.h"
#include "base/reader.h"
#include "model/document.h"
#include "model/wave.h"
#include "read/patch.h"

#define YAMAHA 0x43
#define MA2_WRITE_REGISTER 0x90
#define PHRASE_VOICE 0x01
#define PHRASE_BEND_RANGE 0x02
#define PHRASE_CHANNELS 4

#define EFFECT_BYTES 32
#define LONGEST_VOICE_BYTES 64
#define SHARED_ROM_WAVES 7 /* the MA-7 has more */
#define MIDDLE_C 60

/* The byte after Yamaha's ID, and for the later chips the byte after FAMILY_MA3_ON. */
enum chip_family {
    FAMILY_MA1 = 0x02,
    FAMILY_MA2 = 0x03,
    FAMILY_PHRASE = 0x04,
    FAMILY_MA3_ON = 0x79,
};

enum model {
    MODEL_MA3 = 0x06,
    MODEL_MA5 = 0x07,
    MODEL_MA7 = 0x08,
};

struct exclusive_reader {
    struct reader bytes;
    uint8_t model;
    const struct exclusive_allocator *allocator;
    struct event *event;
    struct smaf_error *error;
    const char *unplayed;
};

static int make(struct exclusive_reader *message, enum event_type type, unsigned number,
                unsigned value)
{
    if (message->bytes.failed)
        return error_set(message->error, -EBADMSG, "it is too short");
    *message->event =
        (struct event){.type = (uint8_t)type, .number = (uint8_t)number, .value = (uint8_t)value};
    return 1;
}

static void *allocate(struct exclusive_reader *message, size_t size)
{
    void *memory = message->allocator->allocate(message->allocator->context, size);
    if (!memory)
        error_out_of_memory(message->error);
    return memory;
}

static int make_patch(struct exclusive_reader *message, const struct patch *patch, bool is_whole)
{
    if (!is_whole)
        return error_set(message->error, -EBADMSG, "its voice is too short");
    struct patch *copy = allocate(message, sizeof(*copy));
    if (!copy)
        return -ENOMEM;
    *copy = *patch;
    *message->event = (struct event){.type = EVENT_PATCH, .patch = copy};
    return 1;
}

/* The MA-3 packs data into seven bits: a byte holds the top bits of the seven that follow it. */
static size_t unpacked_size(size_t size)
{
    return size - (size + 7) / 8;
}

static void unpack(uint8_t *to, const uint8_t *packed, size_t size)
{
    for (size_t i = 0; i < size; i++) {
        const uint8_t *group = packed + i / 7 * 8;
        to[i] = (uint8_t)((group[1 + i % 7] & 0x7F) | (group[0] << (1 + i % 7) & 0x80));
    }
}

static struct patch_address read_address(struct reader *bytes)
{
    struct patch_address address;
    address.bank_msb = reader_u8(bytes) & 0x7F;
    address.bank_lsb = reader_u8(bytes) & 0x7F;
    address.program = reader_u8(bytes) & 0x7F;
    address.note = reader_u8(bytes) & 0x7F;
    return address;
}

static int read_voice(struct exclusive_reader *message)
{
    struct reader body = message->bytes;
    struct patch patch = {.address = read_address(&body)};
    if (patch.address.bank_msb == BANK_MELODIC)
        patch.address.note = 0;
    uint8_t type = reader_u8(&body);
    if (type > (message->model == MODEL_MA3 ? VOICE_IS_PCM : VOICE_IS_PCM | VOICE_HAS_FILTER)) {
        message->unplayed = "voices of an unknown type";
        return 0;
    }
    uint8_t unpacked[LONGEST_VOICE_BYTES];
    if (message->model == MODEL_MA3) {
        size_t size = MIN(unpacked_size(reader_left(&body)), sizeof(unpacked));
        unpack(unpacked, body.at, size);
        body = reader_of(unpacked, size);
    }
    return make_patch(message, &patch, voice_read_typed(&body, type, &patch));
}

/* Where a voice is left out, the bank's voice of that program plays. */
static int read_ma7_voice(struct exclusive_reader *message)
{
    struct reader *body = &message->bytes;
    struct patch patch = {.address = read_address(body)};
    uint8_t lowest_key = patch.address.note, highest_key = reader_u8(body);
    uint8_t form = reader_u8(body);
    bool is_whole = voice_read_ma7(body, form, &patch);
    if (patch.is_pcm && patch.pcm.rom && patch.pcm.wave >= SHARED_ROM_WAVES) {
        message->unplayed = "the MA-7's own ROM waves";
        return 0;
    }
    if (patch.address.bank_msb == BANK_MELODIC) {
        patch.address.note = 0;
        if (highest_key && (lowest_key > MIDDLE_C || highest_key < MIDDLE_C)) {
            message->unplayed = "key splits";
            return 0;
        }
    }
    return make_patch(message, &patch, is_whole);
}

static int read_wave(struct exclusive_reader *message)
{
    struct reader *bytes = &message->bytes;
    uint8_t number = reader_u8(bytes), format = reader_u8(bytes);
    if (number >= WAVE_NUMBERS || format > WAVE_SIGNED_8)
        return error_set(message->error, -EBADMSG, "its wave has a bad number or format");
    if (format < WAVE_OFFSET_8)
        format = WAVE_ADPCM;
    bool is_packed = message->model == MODEL_MA3;
    size_t size = is_packed ? unpacked_size(reader_left(bytes)) : reader_left(bytes);
    if (size == 0)
        return error_set(message->error, -EBADMSG, "its wave is empty");

    size_t memory_size = wave_memory_size(format, size);
    uint8_t *memory = allocate(message, memory_size);
    if (!memory)
        return -ENOMEM;
    /* The memory ends with the room for the stored bytes. */
    uint8_t *room = memory + memory_size - size;
    if (is_packed)
        unpack(room, bytes->at, size);
    const struct wave *wave = wave_decode(memory, format, 1, is_packed ? room : bytes->at, size);
    *message->event = (struct event){.type = EVENT_WAVE, .number = number, .wave = wave};
    return 1;
}

static bool is_stream(uint8_t number)
{
    return number > 0 && number < STREAM_NUMBERS;
}

static int read_stream_pair(struct exclusive_reader *message)
{
    uint8_t unpairs = reader_u8(&message->bytes);
    uint8_t first = reader_u8(&message->bytes), second = reader_u8(&message->bytes);
    if (!is_stream(first) || !is_stream(second))
        return error_set(message->error, -EBADMSG, "it names no stream");
    return make(message, unpairs ? EVENT_STREAM_UNPAIR : EVENT_STREAM_PAIR, first, second);
}

static int read_stream_pan(struct exclusive_reader *message)
{
    uint8_t stream = reader_u8(&message->bytes), mode = reader_u8(&message->bytes);
    if (!is_stream(stream))
        return error_set(message->error, -EBADMSG, "it names no stream");
    if (mode == 0)
        return make(message, EVENT_STREAM_PAN, stream, reader_u8(&message->bytes) & 0x7F);
    return make(message, EVENT_STREAM_PAN, stream,
                mode == 1 ? STREAM_PAN_CHANNEL : STREAM_PAN_NONE);
}

/* A type and its variant, ten parameters, a return level and pan, two sends, and six parameters. */
static int read_effect(struct exclusive_reader *message, enum effect_unit unit)
{
    const uint8_t *bytes = reader_bytes(&message->bytes, EFFECT_BYTES);
    if (!bytes)
        return error_set(message->error, -EBADMSG, "its effect is too short");
    struct effect_settings effect = {
        .type = bytes[0],
        .return_level = bytes[12] & 0x7F,
        .to_reverb = bytes[14] & 0x7F,
    };
    for (size_t i = 0; i < EFFECT_PARAMETERS; i++)
        effect.parameters[i] = bytes[i < 10 ? 2 + i : 6 + i] & 0x7F;
    /* Of a list the first is played, since it is not known how a song chooses among them. */
    bool is_list = reader_left(&message->bytes) >= EFFECT_BYTES;
    if (is_list || !(unit == UNIT_REVERB ? effect_is_reverb : effect_is_chorus)(&effect))
        message->unplayed = UNPLAYED_EFFECTS;
    struct effect_settings *copy = allocate(message, sizeof(*copy));
    if (!copy)
        return -ENOMEM;
    *copy = effect;
    *message->event = (struct event){.type = EVENT_EFFECT, .number = (uint8_t)unit, .effect = copy};
    return 1;
}

static int read_command(struct exclusive_reader *message)
{
    struct reader *bytes = &message->bytes;
    message->model = reader_u8(bytes);
    if (message->model < MODEL_MA3 || message->model > MODEL_MA7 || reader_u8(bytes) != 0x7F)
        return 0;
    uint8_t command = reader_u8(bytes);
    if (command >= COMMAND_MA7_MASTER_VOLUME && command != COMMAND_RESET &&
        message->model != MODEL_MA7)
        return 0;
    switch (command) {
    case COMMAND_MASTER_VOLUME:
    case COMMAND_MA7_MASTER_VOLUME:
        return make(message, EVENT_MASTER_VOLUME, MASTER_VOLUME_CHIP, reader_u8(bytes) & 0x7F);
    case COMMAND_MA7_HEADROOM:
        return make(message, EVENT_HEADROOM, 0, reader_u8(bytes) & 0x7F);
    case COMMAND_VOICE:
        return read_voice(message);
    case COMMAND_MA7_VOICE:
        return read_ma7_voice(message);
    case COMMAND_WAVE:
    case COMMAND_MA7_WAVE:
        return read_wave(message);
    case COMMAND_STREAM_RESERVE: {
        uint8_t count = reader_u8(bytes);
        return make(message, EVENT_STREAM_RESERVE, 0, MIN(count, 2));
    }
    case COMMAND_STREAM_PAIR:
        return read_stream_pair(message);
    case COMMAND_STREAM_PAN:
        return read_stream_pan(message);
    case COMMAND_USER_EVENT:
        return make(message, EVENT_USER, reader_u8(bytes) & 15, 0);
    case COMMAND_RESET:
        return make(message, EVENT_RESET, RESET_CHIP, 0);
    case COMMAND_FILTER_CHANNEL:
        return message->model == MODEL_MA5
                   ? make(message, EVENT_FILTER_CHANNEL, reader_u8(bytes) % MIDI_CHANNELS, 0)
                   : 0;
    case COMMAND_MA7_REVERB:
    case COMMAND_MA7_CHORUS:
        return read_effect(message, command == COMMAND_MA7_REVERB ? UNIT_REVERB : UNIT_CHORUS);
    case COMMAND_MA7_3D_SETUP:
    case COMMAND_MA7_3D_POSITION:
        message->unplayed = UNPLAYED_3D;
        return 0;
    default:
        return 0;
    }
}

static int read_register(struct exclusive_reader *message)
{
    uint8_t index = reader_u8(&message->bytes);
    int result = make(message, EVENT_REGISTER, index, reader_u8(&message->bytes));
    message->event->channel = index & 15;
    return result;
}

static int read_phrase_bend_range(struct exclusive_reader *message)
{
    uint8_t channel = reader_u8(&message->bytes);
    int result =
        make(message, EVENT_CONTROL, CONTROL_BEND_RANGE, reader_u8(&message->bytes) & 0x7F);
    message->event->channel = channel % PHRASE_CHANNELS;
    return result;
}

static int read_yamaha(struct exclusive_reader *message)
{
    struct reader *bytes = &message->bytes;
    uint8_t family = reader_u8(bytes);
    if (family == FAMILY_MA3_ON)
        return read_command(message);
    struct patch patch = {.address.bank_msb = BANK_MELODIC};
    uint8_t address = reader_u8(bytes);
    if (family == FAMILY_MA1 && address < MA1_VOICES)
        return make_patch(message, &patch, voice_read_ma1(bytes, &patch));
    if (family == FAMILY_MA2 && address < MA2_VOICES)
        return make_patch(message, &patch, voice_read_ma2(bytes, &patch));
    if (family == FAMILY_MA2 && address == MA2_WRITE_REGISTER)
        return read_register(message);
    if (family == FAMILY_PHRASE && address == PHRASE_VOICE)
        return make_patch(message, &patch, voice_read_phrase_fm(bytes, &patch));
    if (family == FAMILY_PHRASE && address == PHRASE_BEND_RANGE)
        return read_phrase_bend_range(message);
    return 0;
}

/* A maker's ID, a device number that is ignored, and then the rest. */
static bool match_addressed(struct reader *bytes, uint8_t maker, const char *rest, size_t size)
{
    struct reader ahead = *bytes;
    if (reader_u8(&ahead) != maker || !reader_bytes(&ahead, 1) || !reader_match(&ahead, rest, size))
        return false;
    *bytes = ahead;
    return true;
}

static int read_message(struct exclusive_reader *message)
{
    struct reader *bytes = &message->bytes;
    if (match_addressed(bytes, 0x7E, "\x09\x01", 2) ||                 /* GM */
        match_addressed(bytes, 0x7E, "\x09\x03", 2) ||                 /* GM2 */
        match_addressed(bytes, 0x41, "\x42\x12\x40\x00\x7F\x00", 6) || /* GS */
        ((reader_left(bytes) > 1 && bytes->at[1] >> 4 == 1) &&
         match_addressed(bytes, YAMAHA, "\x4C\x00\x00\x7E\x00", 5))) /* XG */
        return make(message, EVENT_RESET, RESET_GM, 0);
    if (match_addressed(bytes, 0x7F, "\x04\x01", 2))
        return make(message, EVENT_MASTER_VOLUME, MASTER_VOLUME_UNIVERSAL,
                    reader_u16(bytes) & 0x7F);
    return reader_u8(bytes) == YAMAHA ? read_yamaha(message) : 0;
}

int exclusive_read(const uint8_t *bytes, size_t size, const struct exclusive_allocator *allocator,
                   struct event *event, struct smaf_error *error)
{
    struct exclusive_reader message = {reader_of(bytes, size), 0, allocator, event, error, NULL};
    return read_message(&message);
}

static void *allocate_in_document(void *document, size_t size)
{
    return document_allocate(document, size);
}

struct exclusive_allocator exclusive_allocator_of(struct smaf_document *document)
{
    return (struct exclusive_allocator){allocate_in_document, document};
}

static void *allocate_nothing(void *context, size_t size)
{
    (void)context;
    (void)size;
    return NULL;
}

const char *exclusive_unplayed(const uint8_t *bytes, size_t size)
{
    static const struct exclusive_allocator nothing = {allocate_nothing, NULL};
    struct event event;
    struct exclusive_reader message = {reader_of(bytes, size), 0, &nothing, &event, NULL, NULL};
    read_message(&message);
    return message.unplayed;
}
