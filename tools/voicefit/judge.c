#include "tools/voicefit/judge.h"

#include "tools/voicefit/mutate.h"
#include "tools/voicefit/random.h"

#define GOLDEN_RATIO 0.618034F
#define LEAD_FRAMES (10 * FRAMES_PER_MS)
/* The share of windows in the silence after a short sound. */
#define TAIL_SHARE 0.12F
/* How much worse than its rival a first batch may be, as a share of the cost. */
#define BENEFIT_OF_DOUBT 0.015F

static int frames_from_key_on(const struct take *take, uint32_t time_ms)
{
    return ((int)time_ms - (int)take->note->time_ms) * FRAMES_PER_MS;
}

/* Most notes of real music are short, so the windows crowd towards the attack. */
static int window_centre(const struct reference *reference, float place)
{
    const struct take *take = reference->take;
    int key_on = -frames_from_key_on(take, take->start_ms);
    int audible_frames = MAX(reference->audible_frames - key_on, 0) + 2 * LEAD_FRAMES;
    float audible = (float)audible_frames;
    float rest = (float)(take->frames - key_on) - audible;
    float share = MIN(TAIL_SHARE, rest / (audible + rest));

    if (place < 1 - share)
        return (int)(audible * powf(place / (1 - share), 1.4F)) - LEAD_FRAMES;
    return (int)(audible + rest * powf((1 - place) / share, 3)) - LEAD_FRAMES;
}

static void place_window(struct voice_batch *batch, int lane, const struct reference *reference,
                         float place, floats samples[WINDOW])
{
    const struct take *take = reference->take;
    int centre = window_centre(reference, place) / SKETCH_STEP * SKETCH_STEP;

    batch->windows.start[lane] = centre - WINDOW / 2;
    batch->windows.key_off[lane] = (int)take->note->gate_ms * FRAMES_PER_MS;
    batch->windows.cut[lane] = frames_from_key_on(take, take->cut_ms);
    batch->windows.keys[batch->windows.take[lane]] = take->note->number;
    batch->floor_db[lane] = reference->floor_db;
    window_fill(samples, lane, take->samples + reference->channel, take->frames,
                centre - frames_from_key_on(take, take->start_ms));
}

/* The synthesiser's peak for one carrier at full level. */
static float find_gain_db(const struct patch *patch, const struct reference *reference)
{
    static int16_t samples[MAX_TAKE_FRAMES * 2];
    struct patch sine = {.address = patch->address,
                         .pe = patch->pe,
                         .panpot = patch->panpot,
                         .key = 60,
                         .bo = 1,
                         .alg = 1,
                         .operators = {{.ar = 12, .rr = 15, .multi = 1}}};
    int peak = 1;

    take_play(reference->take, &sine, NULL, samples);
    for (int i = 0; i < reference->take->frames; i++)
        peak = MAX(peak, samples[i * 2 + reference->channel]);
    return 20 * log10f((float)peak / INT16_MAX);
}

void judge_init(struct judge *judge, const struct patch *patch, const struct reference *references,
                int reference_count)
{
    static floats samples[WINDOW];
    float cells[WIDTH] = {0};
    float offset = random_unit();

    judge->gain_db = find_gain_db(patch, references);
    for (int i = 0; i < JUDGE_BATCHES * WIDTH; i++) {
        struct voice_batch *batch = &judge->batches[i / WIDTH];
        int take = i % reference_count;
        int turn = i / reference_count;
        float place = offset + (float)turn * GOLDEN_RATIO + (float)take / (float)reference_count;

        batch->windows.take[i % WIDTH] = take;
        place_window(batch, i % WIDTH, &references[take], fmodf(place, 1), samples);
        if (i % WIDTH == WIDTH - 1)
            spectrum_levels(samples, &batch->levels);
    }
    /* Each take counts the same, however few cells it has. */
    for (int i = 0; i < JUDGE_BATCHES * WIDTH; i++) {
        const struct voice_batch *batch = &judge->batches[i / WIDTH];

        cells[i % reference_count] +=
            levels_audible_cells(&batch->levels, batch->floor_db)[i % WIDTH];
    }
    for (int i = 0; i < JUDGE_BATCHES * WIDTH; i++)
        judge->batches[i / WIDTH].weight[i % WIDTH] =
            JUDGE_BATCHES / MAX(cells[i % reference_count], 1) / (float)reference_count;
}

static void sketch_levels(const struct voice_batch *batch, const struct candidate *candidate,
                          struct levels *levels)
{
    static floats samples[WINDOW];

    sketch_render(&candidate->patch, candidate->lfo_phases, &batch->windows, samples);
    spectrum_levels(samples, levels);
}

static float batch_distance(const struct voice_batch *batch, const struct levels *ours,
                            float gain_db)
{
    return lanes_sum(levels_difference(&batch->levels, ours, batch->floor_db, gain_db) *
                     batch->weight);
}

/* A change of timbre changes loudness, and mending that needs no new sound. */
static float weigh_first_batch(const struct judge *judge, struct candidate *candidate,
                               bool may_attenuate)
{
    struct patch *patch = &candidate->patch;
    struct levels ours;

    sketch_levels(judge->batches, candidate, &ours);
    float gain_db = judge->gain_db;
    float best = batch_distance(judge->batches, &ours, gain_db);

    for (int stride = 8; may_attenuate && stride > 0; stride /= 2) {
        for (int sign = -1; sign <= 1; sign += 2) {
            struct patch changed = *patch;
            float changed_db = gain_db - (float)TOTAL_LEVEL_STEP_DB *
                                             (float)patch_attenuate(&changed, sign * stride);
            float distance = batch_distance(judge->batches, &ours, changed_db);

            if (distance < best * 0.98F) {
                *patch = changed;
                gain_db = changed_db;
                best = distance;
                break;
            }
        }
    }
    return best;
}

bool judge_weigh(const struct judge *judge, struct candidate *candidate, int depth,
                 const struct candidate *rival, float tolerance)
{
    float penalty = patch_penalty(&candidate->patch);
    float sum = weigh_first_batch(judge, candidate, rival);
    float allowance = rival ? tolerance + patch_penalty(&rival->patch) - penalty : 0;

    for (int done = 1;; done++) {
        struct levels ours;

        candidate->sums[done - 1] = sum;
        if (rival) {
            float doubt =
                BENEFIT_OF_DOUBT * rival->cost * sqrtf(1 / (float)done - 1 / (float)depth);

            if ((sum - rival->sums[done - 1]) / (float)done > allowance + doubt)
                return false;
        }
        if (done == depth)
            break;
        sketch_levels(&judge->batches[done], candidate, &ours);
        sum += batch_distance(&judge->batches[done], &ours, judge->gain_db);
    }
    candidate->cost = sum / (float)depth + penalty;
    return true;
}
