#include "player/receiver.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include <smaf/synth.h>

#include "base/error.h"
#include "base/limits.h"
#include "model/wave.h"
#include "player/midi-parser.h"
#include "read/exclusive.h"

#define FIRST_PEDAL CONTROL_DAMPER
#define LAST_PEDAL CONTROL_SOFT

static size_t most_decoded_bytes(void)
{
    return wave_memory_size(WAVE_ADPCM, LIMIT_SYSEX_BYTES);
}

static void *allocate_decoded(void *context, size_t size)
{
    struct receiver *receiver = context;

    return size <= most_decoded_bytes() ? memset(receiver->decoded, 0, size) : NULL;
}

static void *allocate_nothing(void *context UNUSED, size_t size UNUSED)
{
    return NULL;
}

int smaf_synth_check_exclusive(const void *message, size_t size, struct smaf_error *error)
{
    static const struct exclusive_allocator nothing = {allocate_nothing, NULL};
    const uint8_t *bytes = message;
    struct smaf_error cause;
    struct event event;

    if (size < 2 || bytes[0] != MIDI_EXCLUSIVE || bytes[size - 1] != MIDI_END_OF_EXCLUSIVE)
        return error_set(error, -EBADMSG, "it does not run from F0 to F7");

    enum gm_setting setting = gm_request_of(bytes + 1, size - 2).setting;

    if (setting == SETTING_IGNORED || setting == SETTING_SCALE_TUNING)
        return SMAF_EXCLUSIVE_IGNORED;
    if (setting != SETTING_UNKNOWN)
        return setting == SETTING_RESET ? SMAF_EXCLUSIVE_RESETS : SMAF_EXCLUSIVE_ACTS;

    int result = exclusive_read(bytes + 1, size - 2, &nothing, &event, &cause);

    /* A patch or a wave asks for memory only once it has been found sound. */
    if (result == -ENOMEM)
        return SMAF_EXCLUSIVE_ACTS;
    if (result < 0 && error)
        *error = cause;
    if (result <= 0)
        return result;
    return event.type == EVENT_RESET ? SMAF_EXCLUSIVE_RESETS : SMAF_EXCLUSIVE_ACTS;
}

static void set_first_level(const struct receiver *receiver)
{
    synth_send(receiver->synth, &(struct event){.type = EVENT_MASTER_VOLUME,
                                                .number = MASTER_VOLUME_CHIP,
                                                .value = LIVE_MASTER_VOLUME});
}

int16_t *receiver_add_wave(struct receiver *receiver, unsigned number, uint32_t frames)
{
    struct wave *wave = &receiver->waves[number];

    /* This stops the voices that read the old one. */
    synth_send(receiver->synth,
               &(struct event){.type = EVENT_WAVE, .number = (uint8_t)number, .wave = wave});
    *wave = (struct wave){.samples = receiver->samples[number], .frames = frames, .channels = 1};
    return receiver->samples[number];
}

/* Every event reaches the chip here. */
static void send_to_chip(void *context, const struct event *event)
{
    struct receiver *receiver = context;

    if (event->type == EVENT_WAVE) {
        uint32_t frames = MIN(event->wave->frames, LIVE_WAVE_FRAMES);

        memcpy(receiver_add_wave(receiver, event->number, frames), event->wave->samples,
               frames * sizeof(int16_t));
        return;
    }
    synth_send(receiver->synth, event);
    if (event->type == EVENT_RESET)
        set_first_level(receiver);
}

static bool has_own_drum(void *context, uint8_t key)
{
    const struct receiver *receiver = context;

    return synth_has_own_patch(receiver->synth, (struct patch_address){BANK_DRUMS, 0, 0, key});
}

static void act_on(void *context, const uint8_t *message, size_t size)
{
    struct receiver *receiver = context;
    struct gm_output output = {send_to_chip, has_own_drum, receiver};
    struct exclusive_allocator allocator = {allocate_decoded, receiver};
    struct event event;

    if (message[0] != MIDI_EXCLUSIVE) {
        if (message_read(message[0], message[1], size > 2 ? message[2] : 0, &event))
            gm_send(&receiver->gm, &event, &output);
    } else if (!gm_exclusive(&receiver->gm, message + 1, size - 2, &output) &&
               exclusive_read(message + 1, size - 2, &allocator, &event, NULL) > 0) {
        gm_send(&receiver->gm, &event, &output);
    }
}

static bool is_pedal(const uint8_t *message)
{
    return (message[0] & 0xF0) == MIDI_CONTROL && message[1] >= FIRST_PEDAL &&
           message[1] <= LAST_PEDAL;
}

void receiver_take(void *context, const uint8_t *message, size_t size)
{
    static const uint8_t gm_on[] = {MIDI_EXCLUSIVE, 0x7E, 0x7F, 0x09, 0x01, MIDI_END_OF_EXCLUSIVE};
    struct receiver *receiver = context;

    if (message[0] == MIDI_SYSTEM_RESET) {
        message = gm_on;
        size = sizeof(gm_on);
    }
    if (message[0] == MIDI_EXCLUSIVE &&
        smaf_synth_check_exclusive(message, size, NULL) == SMAF_EXCLUSIVE_RESETS)
        record_clear(&receiver->record);
    if (!is_pedal(message))
        record_add(&receiver->record, message, size);
    act_on(receiver, message, size);
}

void receiver_silence(struct receiver *receiver)
{
    for (uint8_t channel = 0; channel < MIDI_CHANNELS; channel++) {
        for (int pedal = FIRST_PEDAL; pedal <= LAST_PEDAL; pedal++)
            act_on(receiver, (const uint8_t[]){MIDI_CONTROL | channel, (uint8_t)pedal, 0}, 3);
        act_on(receiver, (const uint8_t[]){MIDI_CONTROL | channel, CONTROL_NOTES_OFF, 0}, 3);
    }
    synth_silence(receiver->synth);
}

void receiver_set_chip(struct receiver *receiver, enum chip chip, unsigned fm_voices)
{
    receiver->config.chip = chip;
    receiver->config.fm_voices = fm_voices;
    synth_set_chip(receiver->synth, chip, fm_voices);
    gm_init(&receiver->gm);
    set_first_level(receiver);
    record_replay(&receiver->record, act_on, receiver);
}

void receiver_set_bank(struct receiver *receiver, const struct smaf_bank *bank)
{
    receiver->config.bank = bank;
    synth_set_bank(receiver->synth, bank);
}

void receiver_reset(struct receiver *receiver)
{
    record_clear(&receiver->record);
    memset(receiver->edits, 0, sizeof(receiver->edits));
    synth_reset(receiver->synth);
    gm_init(&receiver->gm);
    set_first_level(receiver);
}

int receiver_init(struct receiver *receiver)
{
    receiver->config = (struct synth_config){.chip = CHIP_MA3, .fm_voices = 16};
    receiver->synth = synth_new(&receiver->config);
    receiver->samples = malloc(WAVE_NUMBERS * sizeof(*receiver->samples));
    receiver->decoded = malloc(most_decoded_bytes());
    if (!receiver->synth || !receiver->samples || !receiver->decoded)
        return -ENOMEM;
    synth_use_edits(receiver->synth, receiver->edits);
    receiver_reset(receiver);
    return 0;
}

void receiver_close(struct receiver *receiver)
{
    synth_free(receiver->synth);
    free(receiver->samples);
    free(receiver->decoded);
}
