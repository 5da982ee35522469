#include "model/parameters.h"

#include <assert.h>
#include <string.h>

#include "base/macros.h"
#include "base/text.h"

#define FM SMAF_PARAMETER_FM
#define PCM SMAF_PARAMETER_PCM
#define FILTER (FM | PCM | SMAF_PARAMETER_FILTER)
#define FM_OPERATOR (FM | SMAF_PARAMETER_OPERATOR)
#define ANY_OPERATOR (FM_OPERATOR | PCM)
#define HIGHEST_CUTOFF 8191

/* A parameter, and its member of struct patch: for an operator's, that of the first. */
struct parameter_row {
    struct smaf_parameter parameter;
    size_t offset, size;
    size_t stride; /* from one operator's to the next */
};

#define MEMBER(member) offsetof(struct patch, member), sizeof(((struct patch *)NULL)->member)
#define AT(member) MEMBER(member), 0
#define OP(member) MEMBER(operators[0].member), sizeof(struct patch_operator)

/* `>` modulates and `+` adds. */
static const char *const algorithms[] = {
    "1>2", "1+2", "1+2+3+4", "(1+(2>3))>4", "1>2>3>4", "(1>2)+(3>4)", "1+(2>3>4)", "1+(2>3)+4",
};
static const char *const octaves[] = {"one up", "as played", "one down", "two down"};
static const char *const lfo_speeds[] = {"1.9 Hz", "4.2 Hz", "6.1 Hz", "7.2 Hz"};
static const char *const level_scales[] = {"off", "3 dB/octave", "1.5 dB/octave", "6 dB/octave"};
static const char *const tremolo_depths[] = {"1.3 dB", "2.8 dB", "5.8 dB", "11.8 dB"};
static const char *const vibrato_depths[] = {"3.4 cents", "6.6 cents", "13 cents", "26 cents"};
static const char *const multiples[] = {
    "x0.5", "x1", "x2",  "x3",  "x4",  "x5",  "x6",  "x7",
    "x8",   "x9", "x10", "x10", "x12", "x12", "x15", "x15",
};

#define WAVEFORM_FAMILY(shape, square, last)                                                       \
    shape, shape ", first half", shape ", rectified", shape ", first quarters",                    \
        shape ", double speed", shape ", double speed rectified", square, last

static const char *const waveforms[] = {
    WAVEFORM_FAMILY("sine", "square", "exponential"),
    WAVEFORM_FAMILY("clipped sine", "square, first half", "silent"),
    WAVEFORM_FAMILY("triangle", "square, first quarters", "silent"),
    WAVEFORM_FAMILY("saw", "square, first quarter", "silent"),
};

/* Programs keep these indices, so a new row goes at the end. */
static const struct parameter_row rows[] = {
    {{"ALG", "Algorithm", FM, 7, 0, algorithms}, AT(alg)},
    {{"BO", "Basic octave", FM, 3, 1, octaves}, AT(bo)},
    {{"KEY", "Pitch of the drum", FM | SMAF_PARAMETER_DRUM, 127, 60, NULL}, AT(key)},
    {{"WAVE", "Wave number", PCM, 127, 0, NULL}, AT(pcm.wave)},
    {{"RM", "Built-in wave", PCM, 1, 0, NULL}, AT(pcm.rom)},
    {{"FS", "Sample rate at key 60", PCM, UINT16_MAX, 8000, NULL}, AT(pcm.rate_hz)},
    {{"START", "Start point", PCM, UINT16_MAX, 0, NULL}, AT(pcm.start)},
    {{"LOOP", "Loop point", PCM, UINT16_MAX, 0, NULL}, AT(pcm.loop)},
    {{"END", "End point", PCM, UINT16_MAX, 0, NULL}, AT(pcm.end)},
    {{"LFO", "LFO speed", FM | PCM, 3, 1, lfo_speeds}, AT(lfo)},
    {{"PANPOT", "Pan", FM | PCM, 31, 15, NULL}, AT(panpot)},
    {{"PE", "Use the patch's pan", FM | PCM, 1, 0, NULL}, AT(pe)},

    {{"MULTI", "Frequency multiple", FM_OPERATOR, 15, 1, multiples}, OP(multi)},
    {{"DT", "Detune", FM_OPERATOR, 7, 0, NULL}, OP(dt)},
    {{"WS", "Waveform", FM_OPERATOR, 31, 0, waveforms}, OP(ws)},
    {{"FB", "Feedback", FM_OPERATOR, 7, 0, NULL}, OP(fb)},
    {{"TL", "Attenuation", ANY_OPERATOR, 63, 0, NULL}, OP(tl)},
    {{"KSL", "Key scaling of level", ANY_OPERATOR, 3, 0, level_scales}, OP(ksl)},
    {{"AR", "Attack rate", ANY_OPERATOR, 15, 15, NULL}, OP(ar)},
    {{"DR", "Decay rate", ANY_OPERATOR, 15, 0, NULL}, OP(dr)},
    {{"SL", "Sustain attenuation", ANY_OPERATOR, 15, 0, NULL}, OP(sl)},
    {{"SR", "Sustain rate", ANY_OPERATOR, 15, 0, NULL}, OP(sr)},
    {{"RR", "Release rate", ANY_OPERATOR, 15, 8, NULL}, OP(rr)},
    {{"KSR", "Key scaling of rate", ANY_OPERATOR, 1, 0, NULL}, OP(ksr)},
    {{"XOF", "Ignore key-off", ANY_OPERATOR, 1, 0, NULL}, OP(xof)},
    {{"SUS", "Obey the damper pedal", ANY_OPERATOR, 1, 0, NULL}, OP(sus)},
    {{"EAM", "Tremolo", ANY_OPERATOR, 1, 0, NULL}, OP(eam)},
    {{"DAM", "Tremolo depth", ANY_OPERATOR, 3, 0, tremolo_depths}, OP(dam)},
    {{"EVB", "Vibrato", ANY_OPERATOR, 1, 0, NULL}, OP(evb)},
    {{"DVB", "Vibrato depth", ANY_OPERATOR, 3, 0, vibrato_depths}, OP(dvb)},

    {{"KEY_STEP", "Cents from key to key", FM | SMAF_PARAMETER_BUILTIN, UINT8_MAX, 0, NULL},
     AT(cents_per_key)},
    {{"KEY_BASE", "Cents added at key 0", FM | SMAF_PARAMETER_BUILTIN, UINT16_MAX, 0, NULL},
     AT(key_0_cents)},

    {{"FILTER", "Filter", FILTER, 1, 1, NULL}, AT(filter.on)},
    {{"NOISE", "Noise in place of the wave", FILTER, 1, 0, NULL}, AT(filter.noise)},
    {{"Q", "Resonance", FILTER, 31, 0, NULL}, AT(filter.resonance)},
    {{"FC0", "Cutoff at key-on", FILTER, HIGHEST_CUTOFF, HIGHEST_CUTOFF, NULL},
     AT(filter.cutoffs[0])},
    {{"FC1", "Cutoff after attack", FILTER, HIGHEST_CUTOFF, HIGHEST_CUTOFF, NULL},
     AT(filter.cutoffs[1])},
    {{"FC2", "Cutoff after decay", FILTER, HIGHEST_CUTOFF, HIGHEST_CUTOFF, NULL},
     AT(filter.cutoffs[2])},
    {{"FC3", "Cutoff after sustain", FILTER, HIGHEST_CUTOFF, HIGHEST_CUTOFF, NULL},
     AT(filter.cutoffs[3])},
    {{"FC4", "Cutoff after release", FILTER, HIGHEST_CUTOFF, HIGHEST_CUTOFF, NULL},
     AT(filter.cutoffs[4])},
    {{"FAR", "Filter attack rate", FILTER, 31, 0, NULL}, AT(filter.rates[0])},
    {{"FDR", "Filter decay rate", FILTER, 31, 0, NULL}, AT(filter.rates[1])},
    {{"FSR", "Filter sustain rate", FILTER, 31, 0, NULL}, AT(filter.rates[2])},
    {{"FRR", "Filter release rate", FILTER, 31, 0, NULL}, AT(filter.rates[3])},
    {{"FKEY", "Cutoff follows the key", FILTER, 1, 0, NULL}, AT(filter.key_follow)},
    {{"FLFO_DEPTH", "Filter LFO depth", FILTER, 7, 0, NULL}, AT(filter.lfo_depth)},
    {{"FLFO_SPEED", "Filter LFO speed", FILTER, 7, 0, NULL}, AT(filter.lfo_speed)},
    {{"FLFO_RANDOM", "Filter LFO is random", FILTER, 1, 0, NULL}, AT(filter.lfo_random)},
    {{"FLFO_RESET", "Filter LFO restarts at key-on", FILTER, 1, 0, NULL}, AT(filter.lfo_restart)},
    {{"FIXED", "Fixed pitch", FILTER | SMAF_PARAMETER_OPERATOR, 2 * FIXED_PITCH_ON - 1, 0, NULL},
     MEMBER(filter.fixed_pitches[0]),
     sizeof(uint16_t)},
};

static_assert(ARRAY_SIZE(rows) <= PARAMETERS_MAX, "raise PARAMETERS_MAX");

const struct smaf_parameter *smaf_parameter_at(size_t index)
{
    return index < ARRAY_SIZE(rows) ? &rows[index].parameter : NULL;
}

const struct smaf_parameter *parameter_find(const char *name)
{
    for (size_t i = 0; i < ARRAY_SIZE(rows); i++)
        if (ascii_is_same(rows[i].parameter.name, name))
            return &rows[i].parameter;
    return NULL;
}

size_t parameter_index(const struct smaf_parameter *parameter)
{
    return (size_t)((const struct parameter_row *)parameter - rows);
}

unsigned parameter_count(const struct smaf_parameter *parameter, const struct patch *patch)
{
    unsigned flags = parameter->flags;

    if (!(flags & (patch->is_pcm ? PCM : FM)) ||
        (flags & SMAF_PARAMETER_FILTER && !patch->has_filter))
        return 0;
    return flags & SMAF_PARAMETER_OPERATOR ? patch_operator_count(patch) : 1;
}

unsigned parameter_get(const struct smaf_parameter *parameter, const struct patch *patch,
                       unsigned op)
{
    const struct parameter_row *row = &rows[parameter_index(parameter)];
    const uint8_t *member = (const uint8_t *)patch + row->offset + op * row->stride;
    uint16_t wide;

    if (row->size == 1)
        return *member;
    memcpy(&wide, member, sizeof(wide));
    return wide;
}

void parameter_set(const struct smaf_parameter *parameter, struct patch *patch, unsigned op,
                   unsigned value)
{
    const struct parameter_row *row = &rows[parameter_index(parameter)];
    uint8_t *member = (uint8_t *)patch + row->offset + op * row->stride;
    uint16_t wide = (uint16_t)value;

    if (row->size == 1)
        *member = (uint8_t)value;
    else
        memcpy(member, &wide, sizeof(wide));
}
