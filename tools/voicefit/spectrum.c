#include "tools/voicefit/spectrum.h"

#include <math.h>
#include <stddef.h>

#include <smaf/base.h>

/* The real window is transformed as this many complex points, a power of 4. */
#define POINTS (WINDOW / 2)
#define LOWEST_HZ 80.0
#define HIGHEST_HZ 16000.0
#define WARP_HZ 150.0
#define DB_PER_DOUBLING 3.0103F

struct complex_lanes {
    floats re, im;
};

struct twiddle {
    float re, im;
};

static float hann[WINDOW];
static struct twiddle twiddles[WINDOW];
static uint16_t places[POINTS];        /* where the transform leaves each bin */
static unsigned first_bins[BANDS + 2]; /* above each corner of the triangular bands */
static float rising[POINTS];           /* a bin's share in the band that rises over it */

static double corner_in_bins(int corner)
{
    double ratio = (HIGHEST_HZ + WARP_HZ) / (LOWEST_HZ + WARP_HZ);

    return ((LOWEST_HZ + WARP_HZ) * pow(ratio, corner / (BANDS + 1.0)) - WARP_HZ) * WINDOW /
           SMAF_RATE;
}

void spectrum_prepare(void)
{
    for (int i = 0; i < WINDOW; i++) {
        double angle = 2 * M_PI * i / WINDOW;

        hann[i] = (float)((1 - cos(2 * M_PI * i / (WINDOW - 1))) / WINDOW);
        twiddles[i] = (struct twiddle){(float)cos(angle), (float)-sin(angle)};
    }
    for (int bin = 0; bin < POINTS; bin++)
        for (int digit = 1; digit < POINTS; digit *= 4)
            places[bin] = (uint16_t)(places[bin] * 4 + bin / digit % 4);
    for (int corner = 0; corner < BANDS + 2; corner++) {
        double low = corner_in_bins(corner);
        double high = corner_in_bins(corner + 1);

        first_bins[corner] = (unsigned)ceil(low);
        for (unsigned bin = first_bins[corner]; bin < high; bin++)
            rising[bin] = (float)((bin - low) / (high - low));
    }
}

static inline struct complex_lanes turn(floats re, floats im, struct twiddle by)
{
    return (struct complex_lanes){re * by.re - im * by.im, re * by.im + im * by.re};
}

static inline struct complex_lanes load(const struct complex_lanes *points, int at,
                                        const float *window)
{
    if (!window)
        return points[at];
    return (struct complex_lanes){points[at].re * window[2 * at],
                                  points[at].im * window[2 * at + 1]};
}

/* One radix-4 step of decimation in frequency. */
static inline __attribute__((always_inline)) void split(struct complex_lanes *points, int size,
                                                        const float *window)
{
    int quarter = size / 4;
    int stride = WINDOW / size;

    for (int i = 0; i < quarter; i++) {
        struct complex_lanes a = load(points, i, window);
        struct complex_lanes b = load(points, i + quarter, window);
        struct complex_lanes c = load(points, i + 2 * quarter, window);
        struct complex_lanes d = load(points, i + 3 * quarter, window);
        struct complex_lanes even = {a.re + c.re, a.im + c.im};
        struct complex_lanes odd = {b.re + d.re, b.im + d.im};
        struct complex_lanes near = {a.re - c.re, a.im - c.im};
        struct complex_lanes far = {b.im - d.im, d.re - b.re};

        points[i] = (struct complex_lanes){even.re + odd.re, even.im + odd.im};
        points[i + quarter] = turn(near.re + far.re, near.im + far.im, twiddles[i * stride]);
        points[i + 2 * quarter] =
            turn(even.re - odd.re, even.im - odd.im, twiddles[2 * i * stride]);
        points[i + 3 * quarter] =
            turn(near.re - far.re, near.im - far.im, twiddles[3 * i * stride]);
    }
}

/* A quarter at a time after the first step, because a quarter fits the fastest cache. */
static void transform(struct complex_lanes *points)
{
    split(points, POINTS, hann);
    for (struct complex_lanes *part = points; part < points + POINTS; part += POINTS / 4)
#pragma GCC unroll 4
        for (int size = POINTS / 4; size > 1; size /= 4)
            for (int at = 0; at < POINTS / 4; at += size)
                split(part + at, size, NULL);
}

static inline floats bin_power(const struct complex_lanes *points, unsigned bin)
{
    struct complex_lanes a = points[places[bin]];
    struct complex_lanes b = points[places[POINTS - bin]];
    struct complex_lanes odd = turn(a.im + b.im, b.re - a.re, twiddles[bin]);
    floats re = a.re + b.re + odd.re;
    floats im = a.im - b.im + odd.im;

    return re * re + im * im;
}

void spectrum_levels(floats samples[WINDOW], const struct levels *background, struct levels *levels)
{
    struct complex_lanes *points = (struct complex_lanes *)samples;
    floats risen = {0};

    transform(points);
    for (int corner = 0; corner <= BANDS; corner++) {
        floats all = {0};
        floats rise = {0};

        for (unsigned bin = first_bins[corner]; bin < first_bins[corner + 1]; bin++) {
            floats power = bin_power(points, bin);

            all += power;
            rise += power * rising[bin];
        }
        if (corner > 0) {
            floats power = lanes_abs(risen + all - rise) + 1e-12F;

            if (background)
                power += lanes_exp2(background->db[corner - 1] / DB_PER_DOUBLING);
            levels->db[corner - 1] = DB_PER_DOUBLING * lanes_log2(power);
        }
        risen = rise;
    }
}
