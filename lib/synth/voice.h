/* One note on its way from key-on to silence: it keeps its lane of the kernel's state up to date.
 */
#pragma once

#include "synth/channel.h"
#include "synth/envelope.h"
#include "synth/lfo.h"
#include "synth/pitch.h"

struct algorithm {
    bool one_to_two, two_to_three, one_to_four, three_to_four;
    bool three_has_feedback;
    uint8_t carriers;
};

extern const struct algorithm algorithms[8];

/* What key-on says of a note. */
struct note {
    const struct channel *channel;
    uint8_t key; /* as sent: its key-off names the same */
    uint8_t velocity;
    uint32_t gate_ms;
    int sounding_key; /* transposed, or a drum's own */
    struct pitch pitch;
    float gain; /* velocity and master volume */
};

struct voice {
    struct note note;
    struct patch patch;
    const struct wave *wave; /* of a PCM voice */
    uint32_t first_levels[PATCH_OPERATORS];

    bool key_down;
    unsigned pending_offs; /* the key-offs of earlier, equal notes that this one has taken over */
    uint64_t order;        /* when the key last went down or up, among the voices */

    bool sounding; /* the fields below hold only if it is */
    unsigned lane;
    unsigned operator_count;
    uint8_t carriers;   /* a bit an operator */
    uint64_t stage_end; /* the earliest of its envelopes' */
    struct envelope envelopes[PATCH_OPERATORS];
    struct voice_lanes *lanes;
    struct stereo own_pan;

    struct lfo lfo;
};

struct voice_clock {
    uint64_t now;     /* the next frame to be rendered */
    uint64_t control; /* the frame at which LFOs and glides last moved */
};

/* Where the next note's attack starts: from silence, or as on the MA-2 from the present levels. */
void voice_set_first_levels(struct voice *voice, bool present);

/* The voice's note, patch, wave, first levels and lane must be set. */
void voice_start_fm(struct voice *voice, struct fm_lanes *lanes, const struct voice_clock *clock);
void voice_start_pcm(struct voice *voice, struct pcm_lanes *lanes, const struct voice_clock *clock);

/* After a change of the note's pitch, or of its channel's bend or modulation. */
void voice_retune(struct voice *voice);

/* After a change of the note's pitch: envelope rates and levels follow it. */
void voice_rescale(struct voice *voice, uint64_t now);

/* After a change of the note's gain, or of its channel's. */
void voice_relevel(struct voice *voice);

/* Releases the operators that obey key-off, but for those that the damper pedal holds. */
void voice_release(struct voice *voice, uint64_t now);

void voice_fade(struct voice *voice, uint64_t now);

/* Silences the lane at once. */
void voice_cut(struct voice *voice);

/* Moves on the envelopes whose stage has ended. False once nothing more can be heard. */
bool voice_advance(struct voice *voice, uint64_t now);
