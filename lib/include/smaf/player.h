/*
 * Turns a document into sound: the caller pulls interleaved stereo, at first at SMAF_RATE.
 *
 * One thread at a time may use a player. All but _new, _free, _set_rate and _seek_frame is
 * real-time safe, and the samples do not depend on how many frames each call asks for.
 */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include <smaf/bank.h>
#include <smaf/base.h>
#include <smaf/document.h>
#include <smaf/event.h>

#define SMAF_LOOP_FOREVER 0
#define SMAF_LENGTH_ENDLESS UINT64_MAX

#define SMAF_MIN_SPEED_PERCENT 25
#define SMAF_MAX_SPEED_PERCENT 400
#define SMAF_MAX_KEY_SEMITONES 12

struct smaf_player;

/* The document and the bank must outlive the player. A NULL bank means the built-in one. */
SMAF_API int smaf_player_new(struct smaf_player **player, const struct smaf_document *document,
                             const struct smaf_bank *bank);

/* NULL is allowed. */
SMAF_API void smaf_player_free(struct smaf_player *player);

/* Returns the frames written: fewer than asked for at the end, and 0 after it. */
SMAF_API size_t smaf_player_render(struct smaf_player *player, int16_t *samples, size_t frames);

/* The same for a mixer: full scale is 1, and nothing is clipped. */
SMAF_API size_t smaf_player_render_float(struct smaf_player *player, float *samples, size_t frames);

/* Plays `count` times in all (at first 1), with silence of `gap_ms` between. */
SMAF_API void smaf_player_set_loops(struct smaf_player *player, unsigned count, uint32_t gap_ms);

/* Moves to a linear gain (at first 1) over `ramp_ms`. It acts before clipping. */
SMAF_API void smaf_player_set_volume(struct smaf_player *player, float gain, uint32_t ramp_ms);

/* Balance, from -1 (left) through 0 to 1 (right). */
SMAF_API void smaf_player_set_pan(struct smaf_player *player, float pan);

/* Tempo, from 25 to 400 percent, at the same pitch. Else -EINVAL. */
SMAF_API int smaf_player_set_speed(struct smaf_player *player, unsigned percent);

/* Transposes the channels that allow it, by -12 to 12 semitones. Else -EINVAL. */
SMAF_API int smaf_player_set_key(struct smaf_player *player, int semitones);

/* Plays and loops only the phrase of this name, such as "PA". -ENOENT if the file has none. */
SMAF_API int smaf_player_set_phrase(struct smaf_player *player, const char *name);

/*
 * Moves to a time after the start point, within the present pass. The notes and recordings that
 * sound at that time go on from there, within a few milliseconds. -EINVAL past the end.
 */
SMAF_API int smaf_player_seek(struct smaf_player *player, uint32_t position_ms);

/* The time after the start point of the next frame, as the file counts it at normal speed. */
SMAF_API uint32_t smaf_player_position_ms(const struct smaf_player *player);

/*
 * Sets the frames a second, from SMAF_MIN_RATE to SMAF_MAX_RATE, in which everything below is
 * counted. Fails with -EINVAL, -ENOMEM, or -EBUSY once something has been rendered.
 */
SMAF_API int smaf_player_set_rate(struct smaf_player *player, unsigned rate);

/*
 * The frames that the player works ahead to change the rate; 0 at SMAF_RATE. The sound is not
 * delayed by them, but a change of volume, speed and the like is.
 */
SMAF_API unsigned smaf_player_latency(const struct smaf_player *player);

/*
 * The frames of the whole rendering, exactly, with the present loops, speed and phrase.
 * SMAF_LENGTH_ENDLESS if it loops for ever.
 */
SMAF_API uint64_t smaf_player_length(const struct smaf_player *player);

/* The next frame's place in that rendering. It runs on through the loops. */
SMAF_API uint64_t smaf_player_position(const struct smaf_player *player);

/*
 * Moves to such a place, or fails with -EINVAL past the length. Within the first two minutes of a
 * pass, what follows is the same to the sample as if the player had played up to there. That takes
 * the processor a moment, so it is not real-time safe. It reports only the state that it ends in.
 */
SMAF_API int smaf_player_seek_frame(struct smaf_player *player, uint64_t frame);

/*
 * Silences the channels whose bits are set; bit 0 is the first channel. They still take their
 * voices, so the others sound as they did.
 */
SMAF_API void smaf_player_set_muted(struct smaf_player *player, uint64_t channels);

/*
 * With true, a pass lasts until the longest track ends, as on a handset: silence follows the music
 * while graphics or a master track go on. At first a pass ends with the music.
 */
SMAF_API void smaf_player_set_all_tracks(struct smaf_player *player, bool all);

/* Called from within the player's functions, on their thread. It must not change the player. */
typedef void smaf_listener(void *context, const struct smaf_event *event);

/* NULL ends the reports. */
SMAF_API void smaf_player_set_listener(struct smaf_player *player, smaf_listener *listener,
                                       void *context);

/* How many FM voices, PCM voices and recordings sound now. */
SMAF_API unsigned smaf_player_voices(const struct smaf_player *player);
