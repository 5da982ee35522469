/* Draws every 10 ms of each file that has graphics, and reports the slowest: graphics FILE... */
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include <smaf/graphics.h>

#include "base/limits.h"
#include "base/macros.h"
#include "common/input.h"

#define STEP_MS 10
#define FRAMES_A_SECOND (1000 / STEP_MS)

/* All in seconds of processor time. */
struct cost {
    double preparation, mean_frame, frame_in_worst_second;
};

static double processor_time(void)
{
    struct timespec now;
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
    return (double)now.tv_sec + (double)now.tv_nsec * 1e-9;
}

static void time_frames(const struct smaf_graphics *graphics, struct cost *cost)
{
    static uint32_t pixels[LIMIT_SCREEN_SIDE * LIMIT_SCREEN_SIDE];
    size_t stride = smaf_graphics_width(graphics) * sizeof(pixels[0]);
    uint32_t seconds = MAX(smaf_graphics_length_ms(graphics) / 1000, 1);

    for (uint32_t second = 0; second < seconds; second++) {
        double start = processor_time();
        for (uint32_t frame = 0; frame < FRAMES_A_SECOND; frame++)
            smaf_graphics_draw(graphics, second * 1000 + frame * STEP_MS, pixels, stride);
        double each = (processor_time() - start) * STEP_MS / 1000;
        cost->mean_frame += each / seconds;
        cost->frame_in_worst_second = MAX(cost->frame_in_worst_second, each);
    }
}

static bool measure(const char *path, struct cost *cost)
{
    struct smaf_document *document;
    if (input_load(path, &document, NULL) < 0)
        return false;

    struct smaf_graphics *graphics;
    double start = processor_time();
    bool made = smaf_graphics_new(&graphics, document, 0, 0, 0, NULL, NULL) == 0;
    if (made) {
        *cost = (struct cost){.preparation = processor_time() - start};
        time_frames(graphics, cost);
        smaf_graphics_free(graphics);
    }
    smaf_document_free(document);
    return made;
}

int main(int argc, char **argv)
{
    struct cost worst = {0}, cost;
    const char *busiest = NULL;
    int count = 0;
    for (int i = 1; i < argc; i++) {
        if (!measure(argv[i], &cost))
            continue;
        count++;
        if (cost.mean_frame > worst.mean_frame)
            busiest = argv[i];
        worst.mean_frame = MAX(worst.mean_frame, cost.mean_frame);
        worst.frame_in_worst_second = MAX(worst.frame_in_worst_second, cost.frame_in_worst_second);
        worst.preparation = MAX(worst.preparation, cost.preparation);
    }
    if (!busiest) {
        fputs("no file with graphics was given\n", stderr);
        return EXIT_FAILURE;
    }
    printf("files with graphics: %d\n", count);
    printf("busiest file: %.0f frames a second (%s)\n", 1 / worst.mean_frame, busiest);
    printf("busiest second of any: %.0f frames a second\n", 1 / worst.frame_in_worst_second);
    printf("longest preparation: %.1f ms\n", worst.preparation * 1000);
    return EXIT_SUCCESS;
}
