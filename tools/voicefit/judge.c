#include "tools/voicefit/judge.h"

#include <string.h>

#include "base/macros.h"
#include "tools/voicefit/mutate.h"
#include "tools/voicefit/random.h"

#define GOLDEN_RATIO 0.618034
/* Most notes of real music are short, so the windows crowd towards the attack. */
#define ATTACK_EMPHASIS 1.0F
#define ATTACK_FRAMES (150.0F * FRAMES_PER_MS)
/* A silent window is picked as often as one of this share of the mean window's cells. */
#define SILENCE_SHARE 0.2F
#define FAINT_DB (-12)
/* The emulator's clock runs fast. Its recordings were spliced this often, with a click. */
#define SPLICE_FRAMES (8192 * FRAMES_PER_MS)
/* How much worse than its rival a first batch may be, as a share of the cost. */
#define BENEFIT_OF_DOUBT 0.03F

/* A window of a take. */
struct place {
    int take, window;
    float density; /* how likely it is to be picked; all add up to 1 */
    float weight;  /* of its sum of differences, when it is */
};

/* The last note that begins before the window ends, or the first of all. */
static int newest_note(const struct take *take, int centre)
{
    int index = take->note_count - 1;

    while (index > 0 && take->notes[index].on >= centre + WINDOW / 2)
        index--;
    return index;
}

static float emphasis(const struct take *take, int centre)
{
    int age = centre - take->notes[newest_note(take, centre)].on;

    if (take->is_etude && abs(centre - SPLICE_FRAMES) < WINDOW)
        return 0;
    return 1 + ATTACK_EMPHASIS * expf((float)-abs(age) / ATTACK_FRAMES);
}

/* A window is picked in proportion to its audible cells, and then counts by its mean difference. */
static void list_places(const struct takes *takes, int index, struct place *places)
{
    const struct take *take = &takes->takes[index];
    int count = take->levels.count;
    float all_cells = 1, weighted_cells = 1, all_density = 0;

    for (int i = 0; i < count; i++)
        all_cells += (float)spectrogram_audible_cells(&take->levels, i, take->floor_db);
    for (int i = 0; i < count; i++) {
        float cells = (float)spectrogram_audible_cells(&take->levels, i, take->floor_db);
        float padded = cells + SILENCE_SHARE * all_cells / (float)count;
        float importance = emphasis(take, i * take->levels.hop_frames);

        places[i] = (struct place){index, i, importance * padded, 1 / padded};
        weighted_cells += importance * cells;
        all_density += places[i].density;
    }
    for (int i = 0; i < count; i++) {
        places[i].density *= take->share / all_density;
        places[i].weight *= all_density / weighted_cells / WIDTH;
    }
}

static void place_window(struct window_batch *batch, int lane, const struct takes *takes,
                         const struct place *place)
{
    const struct take *take = &takes->takes[place->take];
    int centre = place->window * take->levels.hop_frames;
    int newest = newest_note(take, centre);

    for (int layer = 0; layer < JUDGE_LAYERS && layer <= newest; layer++) {
        const struct take_note *note = &take->notes[newest - layer];
        struct sketch_notes *notes = &batch->layers[layer];

        notes->start[lane] = (centre - WINDOW / 2 - note->on) / SKETCH_STEP * SKETCH_STEP;
        notes->off[lane] = note->off - note->on;
        notes->damper_off[lane] = note->damper_off - note->on;
        notes->cut[lane] = note->cut - note->on;
        notes->key[lane] = note->key;
        notes->modulation[lane] = note->modulation;
        notes->take[lane] = place->take;
        notes->gain[lane] = note->gain;
        notes->faint[lane] = powf(10, (take->floor_db + FAINT_DB) / 20);
        batch->layer_count = MAX(batch->layer_count, layer + 1);
    }
    for (int band = 0; band < BANDS; band++)
        batch->levels.db[band][lane] = MAX(take->levels.db[place->window][band], take->floor_db);
    batch->floor_db[lane] = take->floor_db;
    batch->weight[lane] = place->weight;
}

void judge_init(struct judge *judge, const struct takes *takes)
{
    double offset = random_unit();
    int count = 0;

    for (int i = 0; i < takes->count; i++)
        count += takes->takes[i].levels.count;

    struct place *places = allocate((size_t)count, sizeof(*places));

    for (int i = 0, at = 0; i < takes->count; at += takes->takes[i++].levels.count)
        list_places(takes, i, &places[at]);
    *judge = (struct judge){0};
    /* Steps of the golden ratio spread any run of picks evenly. */
    for (int i = 0; i < JUDGE_BATCHES * WIDTH; i++) {
        double rest = fmod(offset + i * GOLDEN_RATIO, 1);
        const struct place *place = places;

        for (; place < places + count - 1 && rest >= place->density; place++)
            rest -= place->density;
        place_window(&judge->batches[i / WIDTH], i % WIDTH, takes, place);
    }
    free(places);
}

static void sketch_levels(const struct window_batch *batch, const struct candidate *candidate,
                          struct levels *levels)
{
    static floats samples[WINDOW];

    for (int layer = 0; layer < (batch->is_frozen ? 1 : batch->layer_count); layer++)
        sketch_render(&candidate->patch, candidate->lfo_phases, &batch->layers[layer], layer == 0,
                      samples);
    spectrum_levels(samples, batch->is_frozen ? &batch->background : NULL, levels);
}

void judge_freeze(struct judge *judge, const struct candidate *candidate, int depth)
{
    static floats samples[WINDOW];

    for (struct window_batch *batch = judge->batches; batch < judge->batches + depth; batch++) {
        memset(samples, 0, sizeof(samples));
        for (int layer = 1; layer < batch->layer_count; layer++)
            sketch_render(&candidate->patch, candidate->lfo_phases, &batch->layers[layer], false,
                          samples);
        spectrum_levels(samples, NULL, &batch->background);
        batch->is_frozen = true;
    }
}

static float batch_distance(const struct window_batch *batch, const struct levels *ours,
                            float gain_db)
{
    floats sum = {0};

    for (int band = 0; band < BANDS; band++)
        sum += lanes_abs(batch->levels.db[band] -
                         lanes_max(ours->db[band] + gain_db, batch->floor_db));
    return lanes_sum(sum * batch->weight);
}

/* A change of timbre changes loudness, and mending that needs no new sound. */
static float weigh_first_batch(const struct judge *judge, struct candidate *candidate,
                               bool may_attenuate)
{
    struct patch *patch = &candidate->patch;
    struct levels ours;

    sketch_levels(judge->batches, candidate, &ours);
    float gain_db = 0;
    float best = batch_distance(judge->batches, &ours, gain_db);

    for (int stride = 8; may_attenuate && stride > 0; stride /= 2) {
        for (int sign = -1; sign <= 1; sign += 2) {
            struct patch changed = *patch;
            float changed_db = gain_db - (float)TOTAL_LEVEL_STEP_DB *
                                             (float)patch_attenuate(&changed, sign * stride);
            float distance = batch_distance(judge->batches, &ours, changed_db);

            if (distance < best * 0.95F) {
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
    float allowance = rival ? tolerance + patch_penalty(&rival->patch) - penalty : 0;

    if (rival && allowance < -rival->cost)
        return false;
    float sum = weigh_first_batch(judge, candidate, rival && random_chance(0.7F));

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
        sum += batch_distance(&judge->batches[done], &ours, 0);
    }
    candidate->cost = sum / (float)depth + penalty;
    return true;
}
