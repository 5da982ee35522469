/*
 * A live synthesiser: MIDI bytes go in, and interleaved stereo comes out. It follows General MIDI
 * on 16 channels, and takes Yamaha's exclusives with their patches and waves.
 *
 * One thread at a time may use it. All but _new and _free is real-time safe, and the samples do
 * not depend on how many frames each call asks for.
 */
#pragma once

#include <stddef.h>
#include <stdint.h>

#include <smaf/bank.h>
#include <smaf/base.h>

struct smaf_synth;

/*
 * An MA-3 with 16 FM voices and the built-in bank. `rate` is in frames a second, from
 * SMAF_MIN_RATE to SMAF_MAX_RATE. Fails with -EINVAL or -ENOMEM.
 */
SMAF_API int smaf_synth_new(struct smaf_synth **synth, unsigned rate);

/* NULL is allowed. */
SMAF_API void smaf_synth_free(struct smaf_synth *synth);

/* The frames by which the change of rate delays the sound; 0 at SMAF_RATE. */
SMAF_API unsigned smaf_synth_latency(const struct smaf_synth *synth);

/*
 * Takes any piece of a MIDI stream: several messages, running status, part of an exclusive. A
 * message acts `frame` frames after the next frame to be rendered, but never before an earlier
 * message. If 256 KiB are waiting, the oldest act early.
 *
 * Returns 0, or -EBADMSG or -EMSGSIZE if an exclusive was lost; the other bytes still count.
 *
 * The exclusives of chips other than the MA-3 have 8-bit data. Such a message ends only at an F7
 * that is the last byte of a call.
 */
SMAF_API int smaf_synth_send(struct smaf_synth *synth, size_t frame, const void *bytes, size_t size,
                             struct smaf_error *error);

/* Full scale is 1, and nothing is clipped. */
SMAF_API void smaf_synth_render(struct smaf_synth *synth, float *samples, size_t frames);

/* How many voices sound now. */
SMAF_API unsigned smaf_synth_voices(const struct smaf_synth *synth);

/* Fades every note out within a few milliseconds, waiting ones too, and lifts the pedals. */
SMAF_API void smaf_synth_silence(struct smaf_synth *synth);

/* Falls silent at once, and forgets all messages and edits. The chip, bank and volume stay. */
SMAF_API void smaf_synth_reset(struct smaf_synth *synth);

/*
 * `model` is 3 for the MA-3 or 5 for the MA-5, and `fm_voices` is 16 or 32; else -EINVAL. A change
 * ends the notes, and keeps programs, controllers, patches and waves.
 */
SMAF_API int smaf_synth_set_chip(struct smaf_synth *synth, unsigned model, unsigned fm_voices);

/* NULL means the built-in bank. The old bank may be freed on return; the new one is borrowed. */
SMAF_API void smaf_synth_set_bank(struct smaf_synth *synth, const struct smaf_bank *bank);

/* Moves to a linear gain (at first 1) over `ramp_ms`. */
SMAF_API void smaf_synth_set_volume(struct smaf_synth *synth, float gain, uint32_t ramp_ms);

/*
 * Reads one parameter of the FM patch that a channel (0-15) plays. `name` is one of those that
 * smaf_parameter_at lists, such as "ALG" or "TL". `op` is the operator, 1-4, or 0 for a parameter
 * of the whole patch. Returns the value, -EINVAL, or -ENOENT if the channel plays drums, a PCM
 * patch or one without that parameter.
 */
SMAF_API int smaf_synth_get_parameter(struct smaf_synth *synth, unsigned channel, unsigned op,
                                      const char *name);

/*
 * Edits it, for this channel alone. The edit holds whenever the channel plays its present bank and
 * program, until another of its programs is edited. Notes that sound follow their operators'
 * levels, rates, pitches and vibrato; the rest acts from the next note. Fails as above, or with
 * -ERANGE.
 */
SMAF_API int smaf_synth_set_parameter(struct smaf_synth *synth, unsigned channel, unsigned op,
                                      const char *name, unsigned value);

/* From its next note on, the channel plays its patch as it was sent or loaded. Else -EINVAL. */
SMAF_API int smaf_synth_undo_edits(struct smaf_synth *synth, unsigned channel);

/*
 * Writes the chip, programs, controllers, patches, waves and edits, in a form that any machine and
 * any later version can restore. Notes, pedals, waiting messages, the bank and the volume are left
 * out. Returns the size of the state; if that is more than `size`, call again with more room.
 */
SMAF_API size_t smaf_synth_save(const struct smaf_synth *synth, void *state, size_t size);

/*
 * Resets the synthesiser and gives it a saved state. A failure changes nothing: -EBADMSG, or
 * -ENOTSUP for a state in a later form.
 */
SMAF_API int smaf_synth_restore(struct smaf_synth *synth, const void *state, size_t size,
                                struct smaf_error *error);

enum smaf_exclusive_effect {
    SMAF_EXCLUSIVE_IGNORED,
    SMAF_EXCLUSIVE_ACTS,
    SMAF_EXCLUSIVE_RESETS, /* ends every note and lifts the pedals */
};

/* What a whole exclusive, from F0 to F7, would do to a synthesiser: one of those, or -EBADMSG. */
SMAF_API int smaf_synth_check_exclusive(const void *message, size_t size, struct smaf_error *error);
