#include "synth/voice.h"

#include <math.h>
#include <string.h>

#include "base/macros.h"

const struct algorithm algorithms[8] = {
    {.one_to_two = true, .carriers = 0x2},
    {.carriers = 0x3},
    {.three_has_feedback = true, .carriers = 0xF},
    {.two_to_three = true, .one_to_four = true, .three_to_four = true, .carriers = 0x8},
    {.one_to_two = true, .two_to_three = true, .three_to_four = true, .carriers = 0x8},
    {.one_to_two = true, .three_to_four = true, .three_has_feedback = true, .carriers = 0xA},
    {.two_to_three = true, .three_to_four = true, .carriers = 0x9},
    {.two_to_three = true, .carriers = 0xD},
};

static unsigned vibrato_depth(const struct patch_operator *op, unsigned modulation)
{
    return op->evb && modulation ? MIN(op->dvb + modulation - 1, LFO_DEPTHS - 1) : LFO_OFF;
}

/* An FM step may wrap, as the phase does. */
static uint32_t tune(const struct voice *voice, uint32_t step)
{
    double tuning = voice->note.channel->tuning;

    if (tuning == 1)
        return step;
    return (uint32_t)(uint64_t)(voice->wave ? fmin(step * tuning, PCM_STEP_MAX) : step * tuning);
}

static uint32_t fm_step(const struct voice *voice, unsigned index, unsigned bend)
{
    const struct patch *patch = &voice->patch;
    unsigned fixed = patch->filter.fixed_pitches[index];

    if (fixed)
        return pitch_fm_step(pitch_of_word(fixed), 1, &patch->operators[index], BEND_UNITY);
    return pitch_fm_step(voice->note.pitch, patch->bo & 3, &patch->operators[index], bend);
}

void voice_retune(struct voice *voice)
{
    const struct note *note = &voice->note;
    const struct patch *patch = &voice->patch;
    unsigned bend = note->channel->bend_ratio;

    for (unsigned i = 0; i < voice->operator_count; i++) {
        struct voice_operator *op = &voice->operators[i];

        op->step = voice->wave ? note->pcm_step * bend / BEND_UNITY : fm_step(voice, i, bend);
        op->step = tune(voice, op->step);
        op->vibrato_depth = vibrato_depth(&patch->operators[i], note->channel->modulation);
    }
}

static void scale_by_pitch(struct voice *voice, unsigned index)
{
    const struct patch_operator *op = &voice->patch.operators[index];
    struct envelope *envelope = &voice->operators[index].envelope;
    struct pitch pitch =
        voice->wave ? voice->note.pitch : pitch_shift(voice->note.pitch, voice->patch.bo & 3);
    double db = TOTAL_LEVEL_STEP_DB * op->tl + pitch_attenuation_db(pitch, op->ksl);

    envelope->rate_offset = pitch_rate_offset(pitch, op->ksr);
    envelope_set_gain(envelope, db);
}

void voice_rescale(struct voice *voice, uint64_t now)
{
    for (unsigned i = 0; i < voice->operator_count; i++) {
        scale_by_pitch(voice, i);
        envelope_rescale(&voice->operators[i].envelope, now);
    }
    voice_retune(voice);
    voice_plan(voice);
}

void voice_relevel_by(struct voice *voice, const float gains[CHANNEL_GAINS])
{
    struct stereo pan = {gains[GAIN_LEFT], gains[GAIN_RIGHT]};
    float gain = voice->note.gain * gains[GAIN_VOLUME];

    if (voice->patch.pe)
        pan = voice->own_pan;
    voice->gain = (struct stereo){gain * pan.left, gain * pan.right};
}

void voice_relevel(struct voice *voice)
{
    voice_relevel_by(voice, voice->note.channel->gains);
}

void voice_set_first_levels(struct voice *voice, bool present, uint64_t now)
{
    memset(voice->first_levels, 0, sizeof(voice->first_levels));
    for (unsigned i = 0; present && voice->sounding && i < voice->operator_count; i++)
        voice->first_levels[i] = envelope_level(&voice->operators[i].envelope, now);
}

static void connect_operators(struct voice *voice, const struct shapes *shapes)
{
    const struct patch_operator *settings = voice->patch.operators;
    const struct algorithm *algorithm = &algorithms[voice->patch.alg & 7];
    struct voice_operator *ops = voice->operators;

    if (algorithm->one_to_two)
        ops[0].target = 1;
    if (algorithm->one_to_four)
        ops[0].target = 3;
    if (algorithm->two_to_three)
        ops[1].target = 2;
    if (algorithm->three_to_four)
        ops[2].target = 3;
    ops[0].feedback.fb = settings[0].fb & 7;
    if (algorithm->three_has_feedback)
        ops[2].feedback.fb = settings[2].fb & 7;
    voice->shapes = shapes;
}

static struct wave_cursor cursor_at_start(const struct wave *wave, const struct patch_pcm *pcm)
{
    uint32_t length = MAX(MIN(pcm->end, wave->frames), 2);
    /* A loop of one sample is the same as holding the last sample. */
    bool loops = pcm->loop < pcm->end && pcm->loop + 1u < length;

    return (struct wave_cursor){wave->samples, 1, length, loops ? length - pcm->loop : 0, 0};
}

void voice_start(struct voice *voice, const struct synth_tables *tables, uint64_t now)
{
    voice->operator_count = voice->wave ? 1 : patch_operator_count(&voice->patch);
    for (unsigned i = 0; i < voice->operator_count; i++) {
        const struct patch_operator *op = &voice->patch.operators[i];

        voice->operators[i] = (struct voice_operator){
            .tremolo_depth = op->eam ? op->dam & 3 : LFO_OFF,
            .target = OPERATOR_HEARD,
        };
        envelope_init(&voice->operators[i].envelope, &tables->envelopes, op,
                      voice->first_levels[i]);
    }
    voice->operators[0].envelope.lingers = patch_is_noise(&voice->patch);
    if (voice->note.is_filtered) {
        filter_start(&voice->filter, &voice->patch.filter, voice->note.sounding_key, now);
        filter_set_resonance(&voice->filter, voice->note.channel->resonance);
    }
    if (voice->wave)
        voice->cursor = cursor_at_start(voice->wave, &voice->patch.pcm);
    else
        connect_operators(voice, &tables->shapes);
    voice_rescale(voice, now);
    lfo_set_rate(&voice->lfo, voice->patch.lfo, now);
    if (voice->patch.pe)
        voice->own_pan = level_of_panpot(voice->patch.panpot & 31);
    voice_relevel(voice);
    voice->sounding = true;
}

void voice_release(struct voice *voice, uint64_t now)
{
    if (voice->note.is_filtered)
        filter_release(&voice->filter, now);
    for (unsigned i = 0; i < voice->operator_count; i++) {
        struct envelope *envelope = &voice->operators[i].envelope;
        bool held = envelope->op->xof || (envelope->op->sus && voice->note.channel->damper);

        if (!held && envelope->stage != ENVELOPE_OFF && envelope->stage < ENVELOPE_RELEASE)
            envelope_enter(envelope, ENVELOPE_RELEASE, now);
    }
}

void voice_fade(struct voice *voice, uint64_t now)
{
    for (unsigned i = 0; i < voice->operator_count; i++)
        envelope_enter(&voice->operators[i].envelope, ENVELOPE_FADE, now);
    voice->filter.tail_frames = FILTER_HURRIED_TAIL_FRAMES;
}

uint64_t voice_silent_since(const struct voice *voice)
{
    uint64_t since = 0;

    for (unsigned i = voice->operator_count; i-- > 0;) {
        const struct envelope *envelope = &voice->operators[i].envelope;

        if (voice->operators[i].target != OPERATOR_HEARD)
            continue;
        if (envelope->stage != ENVELOPE_OFF)
            return ENVELOPE_NEVER;
        since = MAX(since, envelope->frame);
    }
    return since;
}

bool voice_has_ended(const struct voice *voice, uint64_t frame)
{
    uint64_t since = voice_silent_since(voice);

    /* Many drums have an envelope that holds, and a sample that ends on 0. */
    if (voice->wave && !voice->note.is_filtered && cursor_holds_zero(&voice->cursor))
        return true;
    return since != ENVELOPE_NEVER &&
           (!voice->note.is_filtered || since + voice->filter.tail_frames <= frame);
}

void voice_skip(struct voice *voice, uint64_t now, uint64_t frames)
{
    for (unsigned i = 0; i < voice->operator_count; i++) {
        struct voice_operator *op = &voice->operators[i];

        envelope_skip_to(&op->envelope, now + frames);
        op->phase += op->step * (uint32_t)frames;
    }
    if (voice->wave)
        cursor_advance(&voice->cursor, MIN(voice->operators[0].step, PCM_STEP_MAX) * frames);
}
