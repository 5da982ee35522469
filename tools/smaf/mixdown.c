#include "tools/smaf/mixdown.h"

#include <stdlib.h>
#include <string.h>

#include "common/cli.h"
#include "common/input.h"

/* Enough to make the system calls cheap, and little enough to stay in the cache. */
#define WRITE_FRAMES 32768
#define MEASURE_FRAMES 4096

/* Lossy formats and resamplers overshoot a little, so the peak stays this far below full scale. */
#define NORMAL_PEAK_DB (-1.0)
#define AUDIBLE_PEAK (1.0F / 32768)

/* One pass over the part of a document that is wanted. */
struct mixdown_pass {
    const struct mixdown *mixdown;
    const struct smaf_document *document;
    const struct batch_item *item;

    struct smaf_player *player;
    uint64_t frames;
    bool has_sound;
    uint64_t clipped_samples;
};

static float gain_of(double level_db)
{
    return (float)pow(10, level_db / 20);
}

static uint64_t frames_of(const struct mixdown *mixdown, double seconds)
{
    return isinf(seconds) ? UINT64_MAX : (uint64_t)llround(seconds * mixdown->rate_hz);
}

/* Makes the player anew, at the start of that part. */
static int rewind_pass(struct mixdown_pass *pass, float gain)
{
    const struct mixdown *mixdown = pass->mixdown;
    const char *name = input_name(pass->item->input);
    uint64_t start = frames_of(mixdown, mixdown->start_seconds);

    smaf_player_free(pass->player);
    pass->player = NULL;
    int result = smaf_player_new(&pass->player, pass->document, mixdown->bank);
    if (result < 0 || (result = smaf_player_set_rate(pass->player, mixdown->rate_hz)) < 0)
        return cli_error("%s: %s", name, strerror(-result));
    smaf_player_set_loops(pass->player, mixdown->loops, 0);
    smaf_player_set_muted(pass->player, mixdown->muted);
    smaf_player_set_volume(pass->player, gain, 0);

    uint64_t length = smaf_player_length(pass->player);
    if (start > 0 && (start >= length || smaf_player_seek_frame(pass->player, start) < 0))
        return cli_error("%s: --start is past its end, at %.3f s", name,
                         (double)length / mixdown->rate_hz);
    pass->frames = MIN(length - start, frames_of(mixdown, mixdown->max_seconds));
    return EXIT_SUCCESS;
}

/* Floats are not clipped, so this sees the peaks that the chip's output would cut off. */
static float measure_peak(const struct mixdown_pass *pass)
{
    float samples[MEASURE_FRAMES * 2], peak = 0;

    for (uint64_t done = 0; done < pass->frames; done += MEASURE_FRAMES) {
        size_t count = smaf_player_render_float(pass->player, samples,
                                                (size_t)MIN(pass->frames - done, MEASURE_FRAMES));
        for (size_t i = 0; i < count * 2; i++)
            peak = MAX(peak, fabsf(samples[i]));
        batch_report_progress(pass->item, (double)done / (double)pass->frames / 2);
    }
    return peak;
}

static void inspect(struct mixdown_pass *pass, const int16_t *samples, size_t count)
{
    for (size_t i = 0; i < count && !pass->has_sound; i++)
        pass->has_sound = samples[i] != 0;
    for (size_t i = 0; i < count && pass->mixdown->gain_db > 0; i++)
        pass->clipped_samples += abs(samples[i]) >= INT16_MAX;
}

static int encode(struct mixdown_pass *pass, struct output *output, struct smaf_error *error)
{
    const struct mixdown *mixdown = pass->mixdown;
    double measured = mixdown->normalizes ? 0.5 : 0;
    int16_t samples[WRITE_FRAMES * 2];
    struct sound_file file = {.output = output,
                              .error = error,
                              .format = mixdown->format,
                              .rate_hz = mixdown->rate_hz,
                              .frames = pass->frames,
                              .document = pass->document};
    int result = sound_file_start(&file);

    for (uint64_t done = 0; done < pass->frames && result == 0; done += WRITE_FRAMES) {
        size_t count = (size_t)MIN(pass->frames - done, WRITE_FRAMES);
        size_t made = smaf_player_render(pass->player, samples, count);

        memset(samples + made * 2, 0, (count - made) * 2 * sizeof(*samples));
        inspect(pass, samples, count * 2);
        result = sound_file_write(&file, samples, count);
        batch_report_progress(pass->item,
                              measured + (1 - measured) * (double)done / (double)pass->frames);
    }
    return sound_file_finish(&file);
}

static int run_passes(struct mixdown_pass *pass, struct output *output)
{
    const char *name = input_name(pass->item->input);
    struct smaf_error error;
    int status = rewind_pass(pass, gain_of(pass->mixdown->gain_db));

    if (status == EXIT_SUCCESS && pass->mixdown->normalizes) {
        float peak = measure_peak(pass);
        status = rewind_pass(pass, peak < AUDIBLE_PEAK ? 1 : gain_of(NORMAL_PEAK_DB) / peak);
    }
    if (status != EXIT_SUCCESS)
        return status;
    if (encode(pass, output, &error) < 0)
        return cli_error("%s: %s", output_name(pass->item->output), error.message);
    if (!pass->has_sound && pass->mixdown->max_seconds > 0)
        cli_warning("%s: all that was rendered is silence", name);
    if (pass->clipped_samples > 0)
        cli_warning("%s: %.2g%% of the samples clip at this gain; try --normalize", name,
                    (double)pass->clipped_samples * 50 / (double)pass->frames);
    return EXIT_SUCCESS;
}

int mixdown_write(const struct mixdown *mixdown, const struct smaf_document *document,
                  const struct batch_item *item, struct output *output)
{
    struct mixdown_pass pass = {.mixdown = mixdown, .document = document, .item = item};
    int status = run_passes(&pass, output);

    smaf_player_free(pass.player);
    return status;
}

int mixdown_save(const struct mixdown *mixdown, const struct smaf_document *document,
                 const struct batch_item *item)
{
    struct smaf_error error;
    struct output output;

    if (output_open(&output, item->output, &error) < 0)
        return cli_error("%s: %s", output_name(item->output), error.message);
    if (mixdown_write(mixdown, document, item, &output) != EXIT_SUCCESS) {
        output_discard(&output);
        return EXIT_FAILURE;
    }
    if (output_commit(&output, &error) < 0)
        return cli_error("%s: %s", output_name(item->output), error.message);
    return EXIT_SUCCESS;
}
