/* What the chip needs to make a sound: voice parameters, under Yamaha's names, and waves. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define PATCH_OPERATORS 4
#define BANK_MELODIC 0x7C
#define BANK_DRUMS 0x7D
/* The MA-2's authoring tool writes these for them. */
#define BANK_MELODIC_ALIAS 0x7A
#define BANK_DRUMS_ALIAS 0x7B

#define TOTAL_LEVEL_STEP_DB 0.75

struct patch_operator {
    uint8_t ar, dr, sr, rr; /* attack, decay, sustain and release rates, 0-15 */
    uint8_t sl;             /* sustain level, 0-15 */
    uint8_t tl;             /* total level, 0-63 */
    uint8_t ksl;            /* key scaling of level, 0-3 */
    bool ksr;               /* key scaling of rate */
    bool xof;               /* ignores key-off */
    bool sus;               /* obeys the damper pedal */
    bool eam, evb;          /* tremolo and vibrato on */
    uint8_t dam, dvb;       /* their depths, 0-3 */
    uint8_t multi;          /* frequency multiple, 0-15 */
    uint8_t dt;             /* detune, 0-7 */
    uint8_t ws;             /* wave shape, 0-31 */
    uint8_t fb;             /* feedback, 0-7 */
};

/* How wave data is stored in an exclusive. */
enum wave_format {
    WAVE_ADPCM = 0,
    WAVE_OFFSET_8 = 2,
    WAVE_SIGNED_8 = 3,
};

struct patch_pcm {
    uint16_t rate_hz;          /* at key 60 */
    uint16_t start, loop, end; /* in samples */
    uint8_t wave;              /* 0-127 */
    uint8_t format;            /* enum wave_format */
    bool rom;                  /* one of the built-in drum waves */
};

#define FILTER_STAGES 4 /* attack, decay, sustain and release */
#define FILTER_RESONANCE_MAX 31
#define FILTER_CUTOFF_MAX 8184 /* a higher one counts as this */
#define PATCH_FILTER_BYTES 27
/* With this bit an operator ignores the key, and the bits below are its BLOCK:3 FNUM:10. */
#define FIXED_PITCH_ON 0x2000

/* What an MA-5 patch of type 2 or 3 adds: a resonant low-pass, noise, and fixed pitches. */
struct patch_filter {
    bool on;
    bool pcm_source;   /* the filter acts only if this is the same as the patch's is_pcm */
    bool noise;        /* a PCM patch plays noise in place of its wave */
    uint8_t resonance; /* 0-31 */
    /* 0-8191, 512 to an octave: at key-on, and then where each stage leads. */
    uint16_t cutoffs[1 + FILTER_STAGES];
    uint8_t rates[FILTER_STAGES];            /* 0-31; 0 holds */
    uint8_t lfo_depth, lfo_speed;            /* 0-7 */
    bool lfo_random;                         /* random steps in place of a triangle */
    bool lfo_restart;                        /* key-on restarts the triangle */
    bool key_follow;                         /* higher keys have a higher cutoff */
    uint16_t fixed_pitches[PATCH_OPERATORS]; /* 0, or with FIXED_PITCH_ON */
};

/* Where a patch is found. `note` is 0 for a melodic one. */
struct patch_address {
    uint8_t bank_msb, bank_lsb, program, note;
};

struct patch {
    struct patch_address address;
    bool is_pcm;
    uint8_t key;    /* the pitch of an FM drum */
    uint8_t panpot; /* 0-31 */
    bool pe;        /* panpot replaces the channel's pan */
    uint8_t bo;     /* basic octave, 0-3; 1 is as written */
    uint8_t lfo;    /* 0-3 */
    uint8_t alg;    /* 0-7; 0 and 1 use two operators */
    /* The built-in sound effects follow the keyboard only in part. Other voices have 0 here. */
    uint8_t cents_per_key;
    uint16_t key_0_cents; /* their pitch at key 0, above that key's usual one */
    /* A PCM voice has its envelope, level and LFO depths in the first. */
    struct patch_operator operators[PATCH_OPERATORS];
    struct patch_pcm pcm;
    bool has_filter; /* else `filter` is all 0 */
    struct patch_filter filter;
};

/* A number that orders addresses. */
static inline uint32_t patch_address_key(struct patch_address address)
{
    return (uint32_t)address.bank_msb << 24 | (uint32_t)address.bank_lsb << 16 |
           (uint32_t)address.program << 8 | address.note;
}

struct address_words {
    char text[32];
};

/* As the text form of a bank has it: "program 5, bank 1" or "drum 36". */
struct address_words patch_address_words(struct patch_address address);

/* How many of its operators a patch uses. */
static inline unsigned patch_operator_count(const struct patch *patch)
{
    if (patch->is_pcm)
        return 1;
    return patch->alg < 2 ? 2 : PATCH_OPERATORS;
}

static inline bool patch_is_noise(const struct patch *patch)
{
    return patch->is_pcm && patch->filter.noise;
}

/* The bytes that come before the body of an MA-5 patch of type 2 or 3. Each has seven bits. */
void patch_filter_decode(struct patch_filter *filter, const uint8_t bytes[PATCH_FILTER_BYTES]);
void patch_filter_encode(const struct patch_filter *filter, uint8_t bytes[PATCH_FILTER_BYTES]);

/* Decoded sound, for a PCM voice or a stream. */
struct wave {
    const int16_t *samples; /* interleaved */
    uint32_t frames;
    uint32_t rate_hz; /* streams only */
    uint8_t channels; /* 1, or 2 for a stereo stream */
    /* The form it was stored in, so that it can be written again: `stored` may be NULL. */
    uint8_t format;
    const uint8_t *stored;
    uint32_t stored_size;
};

/* Whether an exclusive can carry the wave's stored bytes as they are. */
bool wave_is_sent_as_stored(const struct wave *wave);

/* The enum wave_format that a wave has in an exclusive: its own, where the MA-3 has that. */
uint8_t wave_exclusive_format(const struct wave *wave);

/* The bytes that a patch or a wave takes in the chip's memory. */
size_t patch_chip_size(const struct patch *patch);
size_t wave_chip_size(const struct wave *wave);
