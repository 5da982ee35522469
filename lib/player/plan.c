#include "player/plan.h"

#include <limits.h>

#include <smaf/player.h>

/* Millions of years, which still fit 64 bits at the highest rate. */
#define MOST_STEPS (UINT64_MAX / 16)

static uint64_t times(uint64_t a, uint64_t b)
{
    uint64_t product;

    return __builtin_mul_overflow(a, b, &product) ? MOST_STEPS : MIN(product, MOST_STEPS);
}

/* A stretch of the document. */
struct plan_part {
    uint32_t from_ms, to_ms;
};

static struct plan_part whole_part(const struct plan *plan)
{
    const struct smaf_document *document = plan->document;

    if (plan->phrase)
        return (struct plan_part){plan->phrase->start_ms,
                                  MAX(plan->phrase->stop_ms, plan->phrase->start_ms)};
    return (struct plan_part){document->start_ms, MAX(document->stop_ms, document->start_ms)};
}

uint32_t plan_end_ms(const struct plan *plan)
{
    const struct smaf_document *document = plan->document;

    if (plan->phrase)
        return MAX(plan->phrase->stop_ms, plan->phrase->start_ms);
    return MAX(document->stop_ms, plan->all_tracks ? document->end_ms : document->start_ms);
}

static struct plan_part looped_part(const struct plan *plan)
{
    const struct smaf_document *document = plan->document;
    struct plan_part whole = whole_part(plan);
    struct plan_part marked = {MAX(document->loop_start_ms, whole.from_ms),
                               MIN(document->loop_end_ms, whole.to_ms)};

    if (!plan->phrase && marked.from_ms < marked.to_ms)
        return marked;
    return (struct plan_part){whole.from_ms, MAX(plan_end_ms(plan), whole.to_ms)};
}

static bool is_last(const struct plan *plan, unsigned number)
{
    struct plan_part looped = looped_part(plan);

    return looped.from_ms == looped.to_ms ||
           (plan->loops != SMAF_LOOP_FOREVER && number >= plan->loops - 1);
}

struct pass plan_pass(const struct plan *plan, unsigned number)
{
    const struct smaf_document *document = plan->document;
    struct plan_part whole = whole_part(plan), looped = looped_part(plan);
    struct pass pass = {
        .from_ms = number ? looped.from_ms : whole.from_ms,
        .to_ms = looped.to_ms,
        .is_last = is_last(plan, number),
        .sound_end = MIN(looped.to_ms, whole.to_ms) * STEPS_PER_MS,
        .silence_before = (plan->phrase ? 0 : (uint64_t)document->lead_in_ms * FRAMES_PER_MS) +
                          times(number, plan->gap_frames),
    };

    if (pass.is_last) {
        pass.to_ms = MAX(plan_end_ms(plan), whole.to_ms);
        pass.sound_end = ((uint64_t)whole.to_ms + document->ring_out_ms) * STEPS_PER_MS;
        if (!plan->phrase)
            pass.sound_end += (uint64_t)plan->ring_frames * plan->speed_percent;
    }
    pass.end = MAX(pass.sound_end, pass.to_ms * STEPS_PER_MS);
    if (number)
        pass.steps_before = (looped.from_ms - whole.from_ms) * STEPS_PER_MS +
                            times(number, (looped.to_ms - looped.from_ms) * STEPS_PER_MS);
    return pass;
}

uint64_t plan_frame(const struct plan *plan, const struct pass *pass, uint64_t time)
{
    uint64_t steps = pass->steps_before + time - pass->from_ms * STEPS_PER_MS;

    return pass->silence_before + (steps + plan->speed_percent - 1) / plan->speed_percent;
}

uint64_t plan_length(const struct plan *plan, unsigned begun)
{
    struct pass last = plan_pass(plan, is_last(plan, 0) ? begun - 1 : MAX(plan->loops, begun) - 1);

    return last.is_last ? plan_frame(plan, &last, last.end) : SMAF_LENGTH_ENDLESS;
}

unsigned plan_pass_at(const struct plan *plan, uint64_t frame)
{
    unsigned low = 0, high = UINT_MAX - 1;

    while (low < high) {
        unsigned middle = high - (high - low) / 2;
        struct pass pass = plan_pass(plan, middle);

        if (is_last(plan, middle - 1) ||
            plan_frame(plan, &pass, pass.from_ms * STEPS_PER_MS) > frame)
            high = middle - 1;
        else
            low = middle;
    }
    return low;
}
