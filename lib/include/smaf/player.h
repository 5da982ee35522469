/*
 * Turns a document into sound: the caller pulls interleaved stereo at SMAF_RATE.
 *
 * One thread at a time may use a player. All but _new and _free is real-time safe, and the samples
 * do not depend on how many frames each call asks for.
 */
#pragma once

#include <stddef.h>
#include <stdint.h>

#include <smaf/bank.h>
#include <smaf/base.h>
#include <smaf/document.h>

#define SMAF_LOOP_FOREVER 0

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

/* Moves to a time after the start point, with the controllers of that time. -EINVAL past the end.
 */
SMAF_API int smaf_player_seek(struct smaf_player *player, uint32_t position_ms);

/* The time after the start point of the next frame, as the file counts it at normal speed. */
SMAF_API uint32_t smaf_player_position_ms(const struct smaf_player *player);
