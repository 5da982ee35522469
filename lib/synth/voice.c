#include "synth/voice.h"

#include <math.h>

#define TOTAL_LEVEL_STEP_DB 0.75
#define PCM_STEP_MAX (1u << POSITION_BITS)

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
        if (voice->operators[i].envelope.stage_end < voice->stage_end)
            voice->stage_end = voice->operators[i].envelope.stage_end;
    }
}

void voice_apply_lfo(struct voice *voice, const struct voice_clock *clock)
{
    const uint16_t *tremolo = lfo_tremolo(&voice->lfo, &clock->lfo_tables, clock->control);
    const int16_t *vibrato = lfo_vibrato(&voice->lfo, &clock->lfo_tables, clock->control);

    for (unsigned i = 0; i < voice->operator_count; i++) {
        const struct voice_operator *op = &voice->operators[i];
        const struct patch_operator *parameters = &voice->patch.operators[i];
        struct operator_lanes *lanes = op->envelope.lanes;
        uint32_t step = op->step;

        if (op->vibrato_depth >= 0)
            step += (uint32_t)((int64_t)step * vibrato[op->vibrato_depth] >> LFO_VIBRATO_BITS);
        lanes->step[voice->lane] = voice->wave && step > PCM_STEP_MAX ? PCM_STEP_MAX : step;
        lanes->gain[voice->lane] = parameters->eam
                                       ? op->envelope.gain * tremolo[parameters->dam & 3] >> 15
                                       : op->envelope.gain;
    }
}

static int8_t vibrato_depth(const struct patch_operator *op, unsigned modulation)
{
    unsigned depth = op->dvb + modulation - 1;

    if (!op->evb || !modulation)
        return -1;
    return (int8_t)(depth < LFO_DEPTHS ? depth : LFO_DEPTHS - 1);
}

void voice_retune(struct voice *voice, const struct voice_clock *clock)
{
    const struct note *note = &voice->note;
    const struct patch *patch = &voice->patch;
    unsigned bend = note->channel->bend_ratio;

    voice->uses_lfo = false;
    for (unsigned i = 0; i < voice->operator_count; i++) {
        struct voice_operator *op = &voice->operators[i];

        if (voice->wave)
            op->step = pitch_pcm_step(patch->pcm.rate_hz, note->sounding_key) * bend / BEND_UNITY;
        else
            op->step = pitch_fm_step(note->pitch, patch->bo & 3, &patch->operators[i], bend);
        op->vibrato_depth = vibrato_depth(&patch->operators[i], note->channel->modulation);
        voice->uses_lfo |= op->vibrato_depth >= 0 || patch->operators[i].eam;
    }
    voice_apply_lfo(voice, clock);
}

static void scale_by_pitch(struct voice *voice, struct envelope *envelope)
{
    const struct patch_operator *op = envelope->op;
    struct pitch pitch =
        voice->wave ? voice->note.pitch : pitch_shift(voice->note.pitch, voice->patch.bo & 3);
    double db = TOTAL_LEVEL_STEP_DB * op->tl + pitch_attenuation_db(pitch, op->ksl);

    envelope->rate_offset = pitch_rate_offset(pitch, op->ksr);
    envelope->gain = (uint32_t)fmin(round(32768 * pow(10, db / -20)), GAIN_FULL);
}

void voice_rescale(struct voice *voice, const struct voice_clock *clock)
{
    for (unsigned i = 0; i < voice->operator_count; i++) {
        scale_by_pitch(voice, &voice->operators[i].envelope);
        envelope_rescale(&voice->operators[i].envelope, clock->now);
    }
    find_stage_end(voice);
    voice_retune(voice, clock);
}

void voice_relevel(struct voice *voice)
{
    const float *gains = voice->note.channel->gains;
    struct stereo pan = {gains[GAIN_LEFT], gains[GAIN_RIGHT]};
    float gain = voice->note.gain * gains[GAIN_VOLUME];

    if (voice->patch.pe)
        pan = voice->own_pan;
    voice->output->left[voice->lane] = gain * pan.left;
    voice->output->right[voice->lane] = gain * pan.right;
}

static void start(struct voice *voice, struct operator_lanes *lanes, struct output_lanes *output,
                  const struct voice_clock *clock)
{
    for (unsigned i = 0; i < voice->operator_count; i++) {
        voice->operators[i].envelope = (struct envelope){
            .op = &voice->patch.operators[i],
            .lanes = &lanes[i],
            .lane = voice->lane,
            .stage = ENVELOPE_ATTACK,
        };
    }
    lfo_set_rate(&voice->lfo, voice->patch.lfo, clock->control);
    voice_rescale(voice, clock);

    voice->output = output;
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

    voice->operator_count = voice->patch.alg < 2 ? 2 : 4;
    voice->carriers = algorithm->carriers;
    lanes->one_to_two[lane] = -algorithm->one_to_two;
    lanes->two_to_three[lane] = -algorithm->two_to_three;
    lanes->one_to_four[lane] = -algorithm->one_to_four;
    lanes->three_to_four[lane] = -algorithm->three_to_four;
    start_feedback(&lanes->feedback[0], lane, ops[0].fb);
    start_feedback(&lanes->feedback[1], lane, algorithm->three_has_feedback ? ops[2].fb : 0);
    for (unsigned i = 0; i < voice->operator_count; i++) {
        lanes->operators[i].phase[lane] = 0;
        lanes->operators[i].shape[lane] = ops[i].ws % SHAPES * SHAPE_LENGTH;
    }
    start(voice, lanes->operators, &lanes->output, clock);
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
    lanes->reader.phase[lane] = 0;
    start(voice, &lanes->reader, &lanes->output, clock);
}

void voice_release(struct voice *voice, uint64_t now)
{
    for (unsigned i = 0; i < voice->operator_count; i++) {
        struct envelope *envelope = &voice->operators[i].envelope;
        bool held = envelope->op->xof || (envelope->op->sus && voice->note.channel->damper);

        if (!held && envelope->stage != ENVELOPE_OFF && envelope->stage < ENVELOPE_RELEASE)
            envelope_enter(envelope, ENVELOPE_RELEASE, now);
    }
    find_stage_end(voice);
}

void voice_fade(struct voice *voice, uint64_t now)
{
    for (unsigned i = 0; i < voice->operator_count; i++)
        envelope_enter(&voice->operators[i].envelope, ENVELOPE_FADE, now);
    find_stage_end(voice);
}

void voice_cut(struct voice *voice)
{
    for (unsigned i = 0; i < voice->operator_count; i++)
        envelope_enter(&voice->operators[i].envelope, ENVELOPE_OFF, 0);
    voice->sounding = false;
}

bool voice_advance(struct voice *voice, uint64_t now)
{
    bool heard = false;

    for (unsigned i = 0; i < voice->operator_count; i++) {
        struct envelope *envelope = &voice->operators[i].envelope;

        if (envelope->stage_end <= now)
            envelope_advance(envelope, now);
        heard |= voice->carriers >> i & 1 && envelope->stage != ENVELOPE_OFF;
    }
    find_stage_end(voice);
    return heard;
}
