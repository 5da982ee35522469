/* Keys and the pedals that act on them: which of the chip's keys sounds, and until when. */
#include "base/macros.h"
#include "read/midi/gm-rules.h"

#define SOFT_PERCENT 70 /* of the velocity: 3 dB less on the MA-3 */

/* The chip's kit is laid out as XG's. On these keys GS and GM2 have other drums. */
#define FIRST_GS_EXTRA 25
#define LAST_GS_EXTRA 34

enum chip_drum {
    DRUM_CLICK = 24,
    DRUM_BRUSH_SLAP = 27,
    DRUM_CASTANETS = 30,
    DRUM_HAND_CLAP = 39,
    DRUM_LOW_FLOOR_TOM = 41,
    DRUM_HIGH_FLOOR_TOM = 43,
    DRUM_SHORT_GUIRO = 73,
    DRUM_LONG_GUIRO = 74,
    DRUM_OPEN_TRIANGLE = 81,
};

/* For XG's drums below the chip's and GS's above them, the one that sounds most alike. */
static const uint8_t nearest_drums[MIDI_KEYS] = {
    [13] = DRUM_HIGH_FLOOR_TOM,                             /* muted surdo */
    [14] = DRUM_LOW_FLOOR_TOM,                              /* open surdo */
    [15] = DRUM_CLICK,                                      /* high Q */
    [16] = DRUM_BRUSH_SLAP,                                 /* whip slap */
    [17] = DRUM_SHORT_GUIRO,                                /* scratch push */
    [18] = DRUM_LONG_GUIRO,                                 /* scratch pull */
    [19] = DRUM_CASTANETS,                                  /* finger snap */
    [20] = DRUM_CLICK,                                      /* click noise */
    [21] = DRUM_CLICK,                                      /* metronome click */
    [22] = DRUM_OPEN_TRIANGLE,                              /* metronome bell */
    [23] = DRUM_CLICK,                                      /* low sequencer click */
    [85] = DRUM_CASTANETS,      [86] = DRUM_HIGH_FLOOR_TOM, /* muted surdo */
    [87] = DRUM_LOW_FLOOR_TOM,                              /* open surdo */
    [88] = DRUM_HAND_CLAP,                                  /* applause */
};

static uint8_t drum_key(const struct gm_target *to, uint8_t key)
{
    bool is_gs_layout = to->gm->standard == STANDARD_GS || to->gm->standard == STANDARD_GM2;
    bool differs =
        nearest_drums[key] || (is_gs_layout && key >= FIRST_GS_EXTRA && key <= LAST_GS_EXTRA);

    if ((!differs && key != GM_VIBRATION_KEY) || to->channel->has_chip_bank ||
        to->output->has_own_drum(to->output->context, key))
        return key;
    if (key == GM_VIBRATION_KEY) /* its neighbour is as silent, and does not vibrate */
        return key - 1;
    to->gm->losses[LOSS_DRUM_KEY]++;
    return nearest_drums[key] ? nearest_drums[key] : key;
}

/* It may be off the keyboard. */
static int chip_key(const struct gm_target *to, uint8_t key)
{
    const struct gm_channel *channel = to->channel;

    if (channel->part == PART_VIBRATION)
        return GM_VIBRATION_KEY;
    if (channel->part == PART_DRUMS)
        return drum_key(to, key);
    return key + channel->coarse_tuning + channel->key_shift + to->gm->master_shift;
}

/* The chip's key comes up with the last of the keys that sound as it. */
static void end_note(const struct gm_target *to, struct gm_key *key)
{
    if (key->is_sounding && --to->channel->sharers[key->sounds_as] == 0)
        gm_emit(to, (struct event){.type = EVENT_NOTE_OFF, .number = key->sounds_as});
    key->is_sounding = false;
}

void gm_press(const struct gm_target *to, uint8_t number, uint8_t velocity)
{
    struct gm_channel *channel = to->channel;
    struct gm_key *key = &channel->keys[number % MIDI_KEYS];
    int sounds_as = chip_key(to, number % MIDI_KEYS);

    if (key->sounds_as != sounds_as)
        end_note(to, key);
    if (sounds_as < 0 || sounds_as >= MIDI_KEYS) {
        to->gm->losses[LOSS_KEY_RANGE]++;
        return;
    }
    to->gm->losses[channel->program_loss]++;
    channel->sharers[sounds_as] += !key->is_sounding;
    key->sounds_as = (uint8_t)sounds_as;
    key->is_sounding = key->is_down = true;
    if (channel->soft)
        velocity = (uint8_t)MAX(velocity * SOFT_PERCENT / 100, 1);

    struct event note = {.type = EVENT_NOTE_ON, .number = key->sounds_as, .value = velocity};

    if (channel->part == PART_DRUMS && key->sounds_as != number)
        note.wanted_drum = number;
    gm_emit(to, note);
}

/* Note-ons are not counted: one note-off ends a key however often it was struck. */
void gm_lift(const struct gm_target *to, uint8_t number)
{
    struct gm_key *key = &to->channel->keys[number % MIDI_KEYS];

    key->is_down = false;
    if (!key->is_caught)
        end_note(to, key);
}

void gm_set_sostenuto(const struct gm_target *to, bool is_down)
{
    struct gm_channel *channel = to->channel;

    if (channel->sostenuto == is_down)
        return;
    channel->sostenuto = is_down;
    for (struct gm_key *key = channel->keys; key < channel->keys + MIDI_KEYS; key++) {
        key->is_caught = is_down && key->is_down;
        if (!key->is_down)
            end_note(to, key);
    }
}

bool gm_lift_all(const struct gm_target *to)
{
    bool is_silent = true;

    for (uint8_t key = 0; key < MIDI_KEYS; key++) {
        gm_lift(to, key);
        is_silent &= !to->channel->keys[key].is_sounding;
    }
    return is_silent;
}

void gm_end_all(const struct gm_target *to)
{
    for (uint8_t key = 0; key < MIDI_KEYS; key++) {
        to->channel->keys[key].is_caught = false;
        gm_lift(to, key);
    }
}
