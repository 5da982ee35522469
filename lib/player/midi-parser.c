#include "player/midi-parser.h"

#include <smaf/synth.h>

#include "read/midi/message.h"

#define STATUS_BIT 0x80
#define FIRST_REAL_TIME 0xF8

void midi_parser_init(struct midi_parser *parser)
{
    parser->message[0] = 0;
    parser->exclusive[0] = MIDI_EXCLUSIVE;
    /* The buffer is as large as the limit, so it never grows. */
    parser->sysex =
        (struct sysex){.message = {.data = parser->exclusive + 1, .capacity = LIMIT_SYSEX_BYTES}};
}

static void read_byte(struct midi_parser *parser, uint8_t byte, smaf_midi_sink *sink, void *context)
{
    if (byte == MIDI_SYSTEM_RESET)
        sink(context, &byte, 1);
    if (byte >= FIRST_REAL_TIME)
        return;
    if (byte & STATUS_BIT) {
        parser->message[0] = byte < MIDI_EXCLUSIVE ? byte : 0;
        parser->size = 1;
    } else if (parser->message[0]) {
        parser->message[parser->size++] = byte;
        if (parser->size > message_data_size(parser->message[0])) {
            sink(context, parser->message, parser->size);
            parser->size = 1;
        }
    }
}

/* Whether a piece could be new messages: it starts with a status byte, and none is cut short. */
static bool looks_like_messages(const uint8_t *bytes, size_t size)
{
    unsigned missing = 0;

    for (size_t i = 0; i < size && (missing > 0 || bytes[i] != MIDI_EXCLUSIVE); i++) {
        if (bytes[i] >= FIRST_REAL_TIME)
            continue;
        if (bytes[i] & STATUS_BIT ? missing > 0 : i == 0)
            return false;
        if (bytes[i] & STATUS_BIT)
            missing = bytes[i] < MIDI_EXCLUSIVE ? message_data_size(bytes[i]) : 0;
        else if (missing > 0)
            missing--;
    }
    return true;
}

static int give_exclusive(struct midi_parser *parser, smaf_midi_sink *sink, void *context,
                          struct smaf_error *error)
{
    size_t size = 1 + parser->sysex.message.size + 1;

    parser->exclusive[size - 1] = MIDI_END_OF_EXCLUSIVE;

    int effect = smaf_synth_check_exclusive(parser->exclusive, size, error);

    parser->exclusive_was_whole = effect >= 0;
    if (effect > SMAF_EXCLUSIVE_IGNORED)
        sink(context, parser->exclusive, size);
    return effect;
}

int midi_parser_read(struct midi_parser *parser, const uint8_t *bytes, size_t size,
                     smaf_midi_sink *sink, void *context, struct smaf_error *error)
{
    struct sysex *sysex = &parser->sysex;
    struct sysex_piece piece = {bytes, size, 0};
    int failure = 0;

    if (size > 0 && sysex->state == SYSEX_PERHAPS_ENDED && parser->exclusive_was_whole &&
        looks_like_messages(bytes, size))
        sysex->state = SYSEX_OUTSIDE;
    while (piece.used < size) {
        if (sysex->state == SYSEX_OUTSIDE)
            read_byte(parser, bytes[piece.used], sink, context);

        int result = sysex_step(sysex, &piece);

        if (result > 0)
            result = give_exclusive(parser, sink, context, error);
        else if (result < 0)
            sysex_describe_loss(result, error);
        if (result < 0)
            failure = result;
    }
    return failure;
}
