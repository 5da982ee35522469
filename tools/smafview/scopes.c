#include "tools/smafview/scopes.h"

#include <math.h>
#include <string.h>

#include "base/macros.h"

#define FRAMES_PER_MS (SMAF_RATE / 1000)
#define JITTER_MS 150       /* the daemon's position may step back by this without a seek */
#define LONGEST_STEP_MS 500 /* a longer one is cheaper to seek */
#define LEAST_PEAK 0.01F    /* so that a quiet start is not drawn at full height */

void scopes_open(struct scope_set *set, const struct smaf_document *document)
{
    uint64_t channels = (uint64_t)smaf_document_get(document, SMAF_DOCUMENT_CHANNELS);

    set->count = 0;
    set->position_ms = 0;
    set->length_ms = smaf_document_length_ms(document);
    for (unsigned channel = 0; channel < SMAF_CHANNELS; channel++) {
        struct channel_scope *scope = &set->scopes[set->count];
        uint64_t bit = UINT64_C(1) << channel;

        *scope = (struct channel_scope){.channel = channel, .peak = LEAST_PEAK};
        if (channels & bit && smaf_player_new(&scope->player, document, NULL) == 0) {
            smaf_player_set_muted(scope->player, ~bit);
            set->count++;
        }
    }
}

void scopes_close(struct scope_set *set)
{
    while (set->count > 0)
        smaf_player_free(set->scopes[--set->count].player);
}

static void play_on(struct channel_scope *scope, size_t frames)
{
    float samples[SCOPE_FRAMES * 2];

    for (size_t count; (count = MIN(frames, SCOPE_FRAMES)) > 0; frames -= count) {
        size_t made = smaf_player_render_float(scope->player, samples, count);
        float *added = scope->history + SCOPE_FRAMES - count;

        memmove(scope->history, scope->history + count, (SCOPE_FRAMES - count) * sizeof(float));
        for (size_t i = 0; i < count; i++) {
            added[i] = i < made ? (samples[2 * i] + samples[2 * i + 1]) / 2 : 0;
            scope->peak = MAX(scope->peak, fabsf(added[i]));
        }
    }
}

void scopes_follow(struct scope_set *set, uint32_t position_ms)
{
    int64_t step_ms = (int64_t)position_ms - set->position_ms;
    bool jumps = step_ms < -JITTER_MS || step_ms > LONGEST_STEP_MS;

    if (!jumps && step_ms <= 0)
        return;
    set->position_ms = position_ms;
    for (size_t i = 0; i < set->count; i++) {
        struct channel_scope *scope = &set->scopes[i];
        if (jumps) {
            smaf_player_seek(scope->player, MIN(position_ms, set->length_ms));
            memset(scope->history, 0, sizeof(scope->history));
        } else {
            play_on(scope, (size_t)step_ms * FRAMES_PER_MS);
        }
    }
}

/* The middle of the picture is the rise through zero that leads to the highest sample. */
const float *scope_waveform(const struct channel_scope *scope)
{
    const float *first = scope->history + SCOPE_SHOWN_FRAMES / 2;
    const float *last = scope->history + SCOPE_FRAMES - SCOPE_SHOWN_FRAMES / 2;
    const float *middle = last;

    for (const float *at = last; at > (first + (last - first) / 4); at--)
        if (*at > *middle)
            middle = at;
    while (middle > first && middle[-1] > 0)
        middle--;
    return middle - SCOPE_SHOWN_FRAMES / 2;
}
