#include "synth/effects.h"

#include <string.h>

#include <smaf/base.h>

/* A unit sleeps when it has been this quiet for longer than any of its delays. */
#define QUIET_LEVEL 0.1F
#define AWAKE_FRAMES (SMAF_RATE / 5)

void effects_reset(struct effects *effects)
{
    memset(effects->returns, 0, sizeof(effects->returns));
    effects->chorus_to_reverb = 0;
}

void effects_set(struct effects *effects, unsigned unit, const struct effect_settings *settings)
{
    if (unit >= EFFECT_UNITS)
        return;
    effects->returns[unit] = (struct effect_return){
        .is_set = unit == UNIT_CHORUS || effect_is_reverb(settings),
        .gain = level_of_send(settings->return_level),
    };
    if (unit == UNIT_REVERB) {
        reverb_init(&effects->reverb, settings);
    } else {
        chorus_init(&effects->chorus, settings);
        effects->chorus_to_reverb = level_of_send(settings->to_reverb);
    }
}

static struct stereo frame_of(struct bus bus, size_t frame)
{
    return (struct stereo){bus.left[frame] + bus.centre[frame],
                           bus.right[frame] + bus.centre[frame]};
}

static bool is_heard(struct stereo sound)
{
    return fabsf(sound.left) + fabsf(sound.right) > QUIET_LEVEL;
}

/* Adds a frame of the unit's sound to `mix`, and returns it as it was before the return's gain. */
static struct stereo run_unit(struct effects *effects, unsigned unit, struct stereo input,
                              uint64_t frame, struct stereo *mix)
{
    struct effect_return *unit_return = &effects->returns[unit];

    if (unit_return->is_set && is_heard(input))
        unit_return->awake_frames = AWAKE_FRAMES;
    if (!unit_return->awake_frames)
        return (struct stereo){0, 0};

    struct stereo output = unit == UNIT_REVERB ? reverb_run(&effects->reverb, input, frame)
                                               : chorus_run(&effects->chorus, input, frame);

    unit_return->awake_frames = is_heard(output) ? AWAKE_FRAMES : unit_return->awake_frames - 1;
    mix->left += unit_return->gain * output.left;
    mix->right += unit_return->gain * output.right;
    return output;
}

void effects_render(struct effects *effects, struct bus mix, const struct span *span)
{
    struct bus chorus = effects_send(effects, UNIT_CHORUS);
    struct bus reverb = effects_send(effects, UNIT_REVERB);

    for (unsigned i = span->from; i < span->to; i++) {
        struct stereo sum = {mix.left[i], mix.right[i]};
        struct stereo sound =
            run_unit(effects, UNIT_CHORUS, frame_of(chorus, i), span->page + i, &sum);
        struct stereo sent = frame_of(reverb, i);

        sent.left += effects->chorus_to_reverb * sound.left;
        sent.right += effects->chorus_to_reverb * sound.right;
        run_unit(effects, UNIT_REVERB, sent, span->page + i, &sum);
        mix.left[i] = sum.left;
        mix.right[i] = sum.right;
    }
}

bool effects_are_awake(const struct effects *effects)
{
    return effects->returns[UNIT_REVERB].awake_frames || effects->returns[UNIT_CHORUS].awake_frames;
}
