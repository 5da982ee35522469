/* What the decoders of recordings share: each hands its frames to the same downmix. */
#pragma once

#include "base/reader.h"
#include "tools/smaf/sound-input.h"

#define DOWNMIX_CHANNELS 1024 /* libsndfile's limit */
#define DOWNMIX_ALL (-1)
#define DECODER_BLOCK_SAMPLES 8192

struct downmix {
    struct sound_input *sound;
    const struct sound_request *request;
    struct smaf_error *error;
    int result;   /* the first failure */
    bool is_done; /* it has failed, or takes no more */
    bool is_cut_short;

    int solo; /* the one channel to take, or DOWNMIX_ALL */
    unsigned channels;
    float weights[DOWNMIX_CHANNELS];
    uint64_t frames; /* that were decoded, with those before the start */

    /* Sums of squares. The last is what the mix would have if no channel cancelled another. */
    double channel_energies[DOWNMIX_CHANNELS], mix_energy, weighted_energy;
};

/*
 * Starts a stretch of frames. `speakers` holds libsndfile's SF_CHANNEL_MAP_* for each channel, or
 * is NULL for an even mix.
 */
void downmix_begin(struct downmix *mix, unsigned rate_hz, unsigned channels, const int *speakers);
void downmix_add(struct downmix *mix, const float *frames, size_t count);

/* Warns once that the file ends before its sound does, unless the rest was not wanted. */
void downmix_warn_cut_short(struct downmix *mix);

/* Whether the body of a WAVE file's data chunk is smaller than its header says. */
bool wave_data_is_cut_short(struct reader data);

/* Sets one of the sound's tags, unless it has it already. */
void downmix_offer_tag(const struct downmix *mix, char **tag, struct reader text);

/* The decoders. Their failures go to the downmix. */
void decode_with_sndfile(struct downmix *mix, struct reader file);
void decode_mp3(struct downmix *mix, struct reader file);

/* Whether MPEG audio comes first, or after an ID3 tag. */
bool is_mp3(struct reader file);

/* Returns false, having done nothing, unless it is a WAVE file of Yamaha's ADPCM. */
bool decode_yamaha_wave(struct downmix *mix, struct reader file);
