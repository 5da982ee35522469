/*
 * Plays random voices on each kernel that the processor can run, in blocks of random lengths, and
 * compares the samples with the plain kernel's. Speaks TAP. With --time it also times each one.
 * It needs only lib/synth and lib/synth/builtin, so it is easily built for another architecture.
 */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include <smaf/base.h>

#include "synth/kernels/kernel.h"
#include "synth/synth.h"

#define ROUNDS 24
#define STEPS 150
#define STEP_FRAMES 400
#define PROGRAMS 24
#define WAVE_FRAMES 300
#define TIMED_FRAMES (20 * SMAF_RATE)

static unsigned draw(uint32_t *seed, unsigned limit)
{
    *seed = *seed * 1664525u + 1013904223u;
    return (*seed >> 8) % limit;
}

static uint8_t draw_byte(uint32_t *seed, unsigned limit)
{
    return (uint8_t)draw(seed, limit);
}

static void draw_operator(uint32_t *seed, struct patch_operator *op)
{
    op->ar = (uint8_t)(8 + draw(seed, 8));
    op->dr = draw_byte(seed, 16);
    op->sr = draw_byte(seed, 12);
    op->rr = draw_byte(seed, 16);
    op->sl = draw_byte(seed, 16);
    op->tl = draw_byte(seed, draw(seed, 2) ? 64 : 4);
    op->ksl = draw_byte(seed, 4);
    op->ksr = draw(seed, 2);
    op->xof = !draw(seed, 8);
    op->eam = draw(seed, 2);
    op->evb = draw(seed, 2);
    op->dam = draw_byte(seed, 4);
    op->dvb = draw_byte(seed, 4);
    op->multi = draw_byte(seed, 16);
    op->dt = draw_byte(seed, 8);
    op->ws = draw_byte(seed, 32);
    op->fb = draw_byte(seed, 8);
}

static struct patch draw_patch(uint32_t *seed, uint8_t program)
{
    struct patch patch = {.address = {BANK_MELODIC, 0, program, 0}, .is_pcm = program % 3 == 2};

    patch.panpot = draw_byte(seed, 32);
    patch.pe = draw(seed, 2);
    patch.bo = draw_byte(seed, 4);
    patch.lfo = draw_byte(seed, 4);
    patch.alg = draw_byte(seed, 8);
    for (unsigned i = 0; i < PATCH_OPERATORS; i++)
        draw_operator(seed, &patch.operators[i]);
    patch.pcm.rate_hz = (uint16_t)draw(seed, 48000);
    patch.pcm.end = (uint16_t)draw(seed, WAVE_FRAMES + 50);
    patch.pcm.loop = draw(seed, 3) ? (uint16_t)draw(seed, WAVE_FRAMES) : patch.pcm.end;
    return patch;
}

static struct event draw_event(uint32_t *seed)
{
    static const uint8_t controllers[] = {CONTROL_MODULATION, CONTROL_VOLUME, CONTROL_PAN};
    struct event event = {.channel = draw_byte(seed, 8)};
    unsigned kind = draw(seed, 10);

    event.value = (uint8_t)(1 + draw(seed, 127));
    if (kind < 6) {
        event.type = kind < 4 ? EVENT_NOTE_ON : EVENT_NOTE_OFF;
        event.number = (uint8_t)(12 + 17 * draw(seed, 7));
    } else if (kind < 8) {
        event.type = EVENT_PROGRAM;
        event.number = draw_byte(seed, PROGRAMS);
    } else if (kind < 9) {
        event.type = EVENT_CONTROL;
        event.number = controllers[draw(seed, sizeof(controllers))];
    } else {
        event.type = EVENT_BEND;
        event.bend = draw(seed, 16384);
    }
    return event;
}

static struct synth *make_synth(const struct kernel *kernel, enum chip chip, unsigned voices,
                                const struct wave *wave)
{
    struct synth *synth = synth_new(&(struct synth_config){chip, voices, NULL});

    if (!synth)
        abort();
    synth_use_kernel(synth, kernel);
    synth_send(synth, &(struct event){.type = EVENT_WAVE, .wave = wave});
    synth_send(synth, &(struct event){.type = EVENT_MASTER_VOLUME, .value = 127});
    return synth;
}

static void send_to_both(struct synth *const *synths, struct event event)
{
    synth_send(synths[0], &event);
    synth_send(synths[1], &event);
}

static bool round_matches(const struct kernel *kernel, uint32_t seed, const struct wave *wave)
{
    enum chip chip = seed % 2 ? CHIP_MA5 : CHIP_MA3;
    unsigned voices = seed / 2 % 2 ? 32 : 16;
    struct synth *synths[] = {make_synth(&kernel_c, chip, voices, wave),
                              make_synth(kernel, chip, voices, wave)};
    bool same = true;
    bool heard = false;

    for (uint8_t program = 0; program < PROGRAMS; program++) {
        struct patch patch = draw_patch(&seed, program);

        send_to_both(synths, (struct event){.type = EVENT_PATCH, .patch = &patch});
    }
    for (unsigned step = 0; same && step < STEPS; step++) {
        int32_t expected[2 * STEP_FRAMES];
        int32_t got[2 * STEP_FRAMES];
        size_t frames = 1 + draw(&seed, STEP_FRAMES);

        for (unsigned i = draw(&seed, 6); i > 0; i--)
            send_to_both(synths, draw_event(&seed));
        synth_render(synths[0], expected, frames);
        for (size_t done = 0, block; done < frames; done += block) {
            block = 1 + draw(&seed, (unsigned)(frames - done));
            synth_render(synths[1], &got[2 * done], block);
        }
        same = memcmp(expected, got, 2 * frames * sizeof(*got)) == 0;
        heard |= expected[0] != 0;
    }
    synth_free(synths[0]);
    synth_free(synths[1]);
    return same && heard;
}

/* Key 9 is slow enough to visit each sample of a shape. */
static bool shapes_match(const struct kernel *kernel, const struct wave *wave)
{
    struct synth *synths[] = {make_synth(&kernel_c, CHIP_MA2, 16, wave),
                              make_synth(kernel, CHIP_MA2, 16, wave)};
    static int32_t samples[2][2 * 4096];
    struct patch patch = {.address.bank_msb = BANK_MELODIC, .bo = 1};
    bool same = true;

    send_to_both(synths,
                 (struct event){.type = EVENT_CONTROL, .number = CONTROL_VOLUME, .value = 127});
    send_to_both(synths, (struct event){.type = EVENT_CONTROL, .number = CONTROL_PAN});
    for (uint8_t ws = 0; same && ws < SHAPES; ws++) {
        patch.operators[1] = (struct patch_operator){.ar = 15, .multi = 1, .ws = ws};
        send_to_both(synths, (struct event){.type = EVENT_PATCH, .patch = &patch});
        send_to_both(synths, (struct event){.type = EVENT_CONTROL, .number = CONTROL_SOUND_OFF});
        send_to_both(synths, (struct event){.type = EVENT_NOTE_ON, .number = 9, .value = 127});
        synth_render(synths[0], samples[0], 4096);
        synth_render(synths[1], samples[1], 4096);
        same = memcmp(samples[0], samples[1], sizeof(samples[0])) == 0;
    }
    synth_free(synths[0]);
    synth_free(synths[1]);
    return same;
}

/* 16 four-operator voices and 8 PCM voices, all held. */
static double nanoseconds_a_frame(const struct kernel *kernel, const struct wave *wave)
{
    struct synth *synth = make_synth(kernel, CHIP_MA3, 16, wave);
    int32_t samples[2 * SMAF_RATE / 100];
    uint32_t seed = 1;

    for (uint8_t program = 0; program < PROGRAMS; program++) {
        struct patch patch = draw_patch(&seed, program);

        patch.alg = (uint8_t)(2 + program % 6);
        patch.pcm.end = WAVE_FRAMES;
        for (unsigned i = 0; i < PATCH_OPERATORS; i++)
            patch.operators[i].sl = patch.operators[i].sr = 0;
        synth_send(synth, &(struct event){.type = EVENT_PATCH, .patch = &patch});
        synth_send(synth, &(struct event){.type = EVENT_PROGRAM, .number = program});
        synth_send(synth,
                   &(struct event){.type = EVENT_NOTE_ON, .number = 48 + program, .value = 100});
    }

    clock_t start = clock();

    for (unsigned done = 0; done < TIMED_FRAMES; done += SMAF_RATE / 100)
        synth_render(synth, samples, SMAF_RATE / 100);
    synth_free(synth);
    return 1e9 * (double)(clock() - start) / CLOCKS_PER_SEC / TIMED_FRAMES;
}

int main(int argc, char **argv)
{
    int16_t samples[WAVE_FRAMES];
    struct wave wave = {.samples = samples, .frames = WAVE_FRAMES, .channels = 1};
    uint32_t seed = 0;
    size_t count = 0;
    int status = EXIT_SUCCESS;

    for (unsigned i = 0; i < WAVE_FRAMES; i++)
        samples[i] = (int16_t)((int)draw(&seed, 65536) - 32768);
    for (const struct kernel *kernel; (kernel = kernel_available(count));) {
        bool same = shapes_match(kernel, &wave);

        for (uint32_t round = 0; same && round < ROUNDS; round++)
            same = round_matches(kernel, round, &wave);
        printf("%s %zu - %s\n", same ? "ok" : "not ok", ++count, kernel->name);
        if (!same)
            status = EXIT_FAILURE;
        if (argc > 1 && strcmp(argv[1], "--time") == 0)
            printf("# %s: %.1f ns a frame\n", kernel->name, nanoseconds_a_frame(kernel, &wave));
    }
    printf("1..%zu\n", count);
    return status;
}
