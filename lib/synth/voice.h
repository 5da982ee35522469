/* One note on its way from key-on to silence. sound.c renders it. */
#pragma once

#include "synth/channel.h"
#include "synth/cursor.h"
#include "synth/feedback.h"
#include "synth/filter.h"
#include "synth/pitch.h"
#include "synth/tables.h"

/* As an operator's target: it is a carrier. */
#define OPERATOR_HEARD PATCH_OPERATORS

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
    float gain;        /* velocity and master volume */
    uint32_t pcm_step; /* before the bend */
    bool is_filtered;
};

/* An FM operator. A PCM voice has one too, for its envelope and pitch. */
struct voice_operator {
    struct envelope envelope;
    uint32_t phase; /* a cycle is 2^32 */
    uint32_t step;  /* of the phase, or of a PCM voice's position */
    unsigned tremolo_depth, vibrato_depth;
    unsigned target; /* the index of the operator that it modulates */
    bool is_faint;   /* too soft to change the output, so it only keeps time */
    const struct waveform *waveform;
    struct feedback feedback;
    int16_t *loop_row; /* during a span, where its serial feedback was rendered */
};

struct voice {
    struct note note;
    struct patch patch;
    const struct wave *wave; /* of a PCM voice */
    uint32_t first_levels[PATCH_OPERATORS];

    bool key_down;
    unsigned pending_offs; /* the key-offs of earlier, equal notes that this one has taken over */
    uint64_t order;        /* when the key last went down or up, among the voices */

    bool sounding;               /* the fields below hold only if it is */
    const struct shapes *shapes; /* of an FM voice */
    unsigned operator_count;
    struct voice_operator operators[PATCH_OPERATORS];
    unsigned audible;          /* during a span, a bit for each operator that has to be rendered */
    struct wave_cursor cursor; /* of a PCM voice */
    struct stereo own_pan;
    struct stereo gain;

    /* These go on from one note to the next. */
    struct lfo lfo;
    struct filter filter;
    uint32_t noise;
};

/* Where the next note's attack starts: from silence, or as on the MA-2 from the present levels. */
void voice_set_first_levels(struct voice *voice, bool present, uint64_t now);

/* The voice's note, patch, wave and first levels must be set. */
void voice_start(struct voice *voice, const struct synth_tables *tables, uint64_t now);

/* After a change of the note's pitch, or of its channel's bend or modulation. */
void voice_retune(struct voice *voice);

/* After a change of the note's pitch: envelope rates and levels follow it. */
void voice_rescale(struct voice *voice, uint64_t now);

/* After a change of the note's gain, or of its channel's. */
void voice_relevel(struct voice *voice);

/* The same, for these gains in place of its channel's. */
void voice_relevel_by(struct voice *voice, const float gains[CHANNEL_GAINS]);

/* Releases the operators that obey key-off, but for those that the damper pedal holds. */
void voice_release(struct voice *voice, uint64_t now);

void voice_fade(struct voice *voice, uint64_t now);

/*
 * precision.c: chooses how exactly each operator is rendered, for the levels that the voice can
 * still reach. Call it whenever those may rise, and now and then as they fall.
 */
void voice_plan(struct voice *voice);

/* The frame at which its last carrier went off, or ENVELOPE_NEVER while one has not. */
uint64_t voice_silent_since(const struct voice *voice);

/* Whether nothing more of it will be heard from this frame on. */
bool voice_has_ended(const struct voice *voice, uint64_t frame);

/* Moves on by `frames` without rendering them. */
void voice_skip(struct voice *voice, uint64_t now, uint64_t frames);
