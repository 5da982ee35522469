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

static void find_stage_end(struct voice *voice)
{
    voice->stage_end = ENVELOPE_NEVER;
    for (unsigned i = 0; i < voice->operator_count; i++) {
        if (voice->envelopes[i].stage_end < voice->stage_end)
            voice->stage_end = voice->envelopes[i].stage_end;
    }
}

static unsigned vibrato_depth(const struct patch_operator *op, unsigned modulation)
{
    return op->evb && modulation ? MIN(op->dvb + modulation - 1, LFO_DEPTHS - 1) : LFO_OFF;
}

static void set_depth(uint32_t *depths, uint32_t *in_use, unsigned lane, unsigned depth)
{
    depths[lane] = depth;
    *in_use = (*in_use & ~(1u << lane)) | (uint32_t)(depth != LFO_OFF) << lane;
}

/* An FM step may wrap, as the phase does. */
static uint32_t tune(const struct voice *voice, uint32_t step)
{
    double tuning = voice->note.channel->tuning;

    if (tuning == 1)
        return step;
    return (uint32_t)(uint64_t)(voice->wave ? fmin(step * tuning, PCM_STEP_MAX) : step * tuning);
}

void voice_retune(struct voice *voice)
{
    const struct note *note = &voice->note;
    const struct patch *patch = &voice->patch;
    unsigned bend = note->channel->bend_ratio;

    for (unsigned i = 0; i < voice->operator_count; i++) {
        struct operator_lanes *lanes = voice->envelopes[i].lanes;

        lanes->step[voice->lane] =
            voice->wave ? pitch_pcm_step(patch->pcm.rate_hz, note->sounding_key) * bend / BEND_UNITY
                        : pitch_fm_step(note->pitch, patch->bo & 3, &patch->operators[i], bend);
        lanes->step[voice->lane] = tune(voice, lanes->step[voice->lane]);
        set_depth(lanes->vibrato_depth, &lanes->with_vibrato, voice->lane,
                  vibrato_depth(&patch->operators[i], note->channel->modulation));
    }
}

static void scale_by_pitch(struct voice *voice, struct envelope *envelope)
{
    const struct patch_operator *op = envelope->op;
    struct pitch pitch =
        voice->wave ? voice->note.pitch : pitch_shift(voice->note.pitch, voice->patch.bo & 3);
    double db = TOTAL_LEVEL_STEP_DB * op->tl + pitch_attenuation_db(pitch, op->ksl);

    envelope->rate_offset = pitch_rate_offset(pitch, op->ksr);
    envelope->gain = (uint32_t)fmin(round(32768 * pow(10, db / -20)), GAIN_FULL);
    envelope->lanes->gain[voice->lane] = envelope->gain;
}

void voice_rescale(struct voice *voice, uint64_t now)
{
    for (unsigned i = 0; i < voice->operator_count; i++) {
        scale_by_pitch(voice, &voice->envelopes[i]);
        envelope_rescale(&voice->envelopes[i], now);
    }
    find_stage_end(voice);
    voice_retune(voice);
}

void voice_relevel(struct voice *voice)
{
    const float *gains = voice->note.channel->gains;
    struct stereo pan = {gains[GAIN_LEFT], gains[GAIN_RIGHT]};
    float gain = voice->note.gain * gains[GAIN_VOLUME];

    if (voice->patch.pe)
        pan = voice->own_pan;
    voice->lanes->left[voice->lane] = gain * pan.left;
    voice->lanes->right[voice->lane] = gain * pan.right;
}

void voice_set_first_levels(struct voice *voice, bool present)
{
    memset(voice->first_levels, 0, sizeof(voice->first_levels));
    for (unsigned i = 0; present && voice->sounding && i < voice->operator_count; i++)
        voice->first_levels[i] = MIN(voice->envelopes[i].lanes->level[voice->lane], LEVEL_FULL);
}

static void start(struct voice *voice, struct operator_lanes *operators, struct voice_lanes *lanes,
                  const struct voice_clock *clock)
{
    for (unsigned i = 0; i < voice->operator_count; i++) {
        const struct patch_operator *op = &voice->patch.operators[i];

        voice->envelopes[i] = (struct envelope){
            .op = op,
            .lanes = &operators[i],
            .lane = voice->lane,
            .stage = ENVELOPE_ATTACK,
        };
        operators[i].phase[voice->lane] = 0;
        operators[i].level[voice->lane] = voice->first_levels[i];
        set_depth(operators[i].tremolo_depth, &operators[i].with_tremolo, voice->lane,
                  op->eam ? op->dam & 3 : LFO_OFF);
    }
    voice_rescale(voice, clock->now);

    lfo_set_rate(&voice->lfo, voice->patch.lfo, clock->control);
    lanes->lfo_origin[voice->lane] = voice->lfo.origin;
    lanes->lfo_step[voice->lane] = voice->lfo.step;

    voice->lanes = lanes;
    if (voice->patch.pe)
        voice->own_pan = level_of_panpot(voice->patch.panpot & 31);
    voice_relevel(voice);
    voice->sounding = true;
}

static void start_feedback(struct feedback_lanes *feedback, unsigned lane, unsigned fb)
{
    feedback->last[lane] = feedback->before_last[lane] = 0;
    feedback->shift[lane] = 10 - (int32_t)(fb & 7);
    feedback->enabled[lane] = fb ? -1 : 0;
}

void voice_start_fm(struct voice *voice, struct fm_lanes *lanes, const struct voice_clock *clock)
{
    const struct patch_operator *ops = voice->patch.operators;
    const struct algorithm *algorithm = &algorithms[voice->patch.alg & 7];
    unsigned lane = voice->lane;

    voice->operator_count = patch_operator_count(&voice->patch);
    voice->carriers = algorithm->carriers;
    lanes->one_to_two[lane] = -algorithm->one_to_two;
    lanes->two_to_three[lane] = -algorithm->two_to_three;
    lanes->one_to_four[lane] = -algorithm->one_to_four;
    lanes->three_to_four[lane] = -algorithm->three_to_four;
    start_feedback(&lanes->feedback[0], lane, ops[0].fb);
    start_feedback(&lanes->feedback[1], lane, algorithm->three_has_feedback ? ops[2].fb : 0);
    for (unsigned i = 0; i < voice->operator_count; i++)
        lanes->operators[i].shape[lane] = ops[i].ws % SHAPES * SHAPE_LENGTH;
    start(voice, lanes->operators, &lanes->voices, clock);
}

void voice_start_pcm(struct voice *voice, struct pcm_lanes *lanes, const struct voice_clock *clock)
{
    const struct patch_pcm *pcm = &voice->patch.pcm;
    const int16_t *samples = voice->wave->samples;
    uint32_t end = pcm->end < voice->wave->frames ? pcm->end : voice->wave->frames;
    uint32_t last = end > 2 ? end - 1 : 1;
    bool loops = pcm->loop < pcm->end && pcm->loop <= last;
    unsigned lane = voice->lane;

    voice->operator_count = 1;
    voice->carriers = 1;
    lanes->samples[lane] = samples;
    lanes->last[lane] = last;
    lanes->loop_span[lane] = loops ? (last + 1 - pcm->loop) << POSITION_BITS : 0;
    lanes->after_last[lane] = samples[loops ? pcm->loop : last];
    start(voice, &lanes->reader, &lanes->voices, clock);
}

void voice_release(struct voice *voice, uint64_t now)
{
    for (unsigned i = 0; i < voice->operator_count; i++) {
        struct envelope *envelope = &voice->envelopes[i];
        bool held = envelope->op->xof || (envelope->op->sus && voice->note.channel->damper);

        if (!held && envelope->stage != ENVELOPE_OFF && envelope->stage < ENVELOPE_RELEASE)
            envelope_enter(envelope, ENVELOPE_RELEASE, now);
    }
    find_stage_end(voice);
}

void voice_fade(struct voice *voice, uint64_t now)
{
    for (unsigned i = 0; i < voice->operator_count; i++)
        envelope_enter(&voice->envelopes[i], ENVELOPE_FADE, now);
    find_stage_end(voice);
}

void voice_cut(struct voice *voice)
{
    for (unsigned i = 0; i < voice->operator_count; i++)
        envelope_enter(&voice->envelopes[i], ENVELOPE_OFF, 0);
    voice->sounding = false;
}

bool voice_advance(struct voice *voice, uint64_t now)
{
    bool heard = false;

    for (unsigned i = 0; i < voice->operator_count; i++) {
        struct envelope *envelope = &voice->envelopes[i];

        if (envelope->stage_end <= now)
            envelope_advance(envelope, now);
        heard |= voice->carriers >> i & 1 && envelope->stage != ENVELOPE_OFF;
    }
    find_stage_end(voice);
    return heard;
}
