/* The poster's frequency-domain network, as emulator.py calls it: a window a step.
 *
 * As float32 its weights would fill 2.7 MB of flash, so each has 8 bits, with a scale for each unit.
 */
#include <math.h>

#include "poster.h"

#define LARGEST_INPUT 16383 /* of a layer, as a whole number; a unit's sum then fits in 31 bits */

float input[SAMPLES][4]; /* the PPG, and three axes */
float output[1];

static float signals[2][SAMPLES];
static float x[UNITS];
static int active[UNITS], level[UNITS];

static void zscore(float *signal) {
    float mean = 0, squares = 0;
    for (int n = 0; n < SAMPLES; n++) mean += signal[n] / SAMPLES;
    for (int n = 0; n < SAMPLES; n++) squares += (signal[n] - mean) * (signal[n] - mean);
    float spread = squares > 0 ? sqrtf(squares / SAMPLES) : 1;
    for (int n = 0; n < SAMPLES; n++) signal[n] = (signal[n] - mean) / spread;
}

/* By Goertzel's recurrence. */
static void spectrum(const float *signal, float *magnitudes) {
    for (int bin = 0; bin < BINS; bin++) {
        float last = 0, before = 0;
        for (int n = 0; n < POINTS; n++) {
            float now = signal[n] + twice_cosines[bin] * last - before;
            before = last;
            last = now;
        }
        float power = last * last + before * before - twice_cosines[bin] * last * before;
        magnitudes[bin] = power > 0 ? sqrtf(power) * SPECTRUM_GAIN / POINTS : 0;
    }
}

/* In place on `x`. What a ReLU has set to zero is skipped, and eight units share each input. */
static void dense(const layer *layer) {
    float highest = 0;
    for (int n = 0; n < layer->inputs; n++) highest = x[n] > highest ? x[n] : highest;
    float quantum = highest / LARGEST_INPUT;
    int count = 0;
    for (int n = 0; n < layer->inputs; n++) {
        if (x[n] <= 0) continue;
        active[count] = n * layer->units;
        level[count++] = (int)(x[n] / quantum + 0.5f);
    }

    for (int unit = 0; unit < layer->units; unit += 8) {
        int s0 = 0, s1 = 0, s2 = 0, s3 = 0, s4 = 0, s5 = 0, s6 = 0, s7 = 0;
        for (int n = 0; n < count; n++) {
            const signed char *w = layer->kernel + unit + active[n];
            int value = level[n];
            s0 += value * w[0], s1 += value * w[1], s2 += value * w[2], s3 += value * w[3];
            s4 += value * w[4], s5 += value * w[5], s6 += value * w[6], s7 += value * w[7];
        }
        int sums[8] = {s0, s1, s2, s3, s4, s5, s6, s7};
        for (int n = 0; n < 8; n++) {
            x[unit + n] = sums[n] * quantum * layer->scale[unit + n] + layer->bias[unit + n];
        }
    }
}

int start(void) { return 1; }

int step(void) {
    for (int n = 0; n < SAMPLES; n++) {
        const float *axes = input[n] + 1;
        signals[0][n] = input[n][0];
        signals[1][n] = sqrtf(axes[0] * axes[0] + axes[1] * axes[1] + axes[2] * axes[2]);
    }
    for (int n = 0; n < 2; n++) {
        zscore(signals[n]);
        spectrum(signals[n], x + n * BINS);
        spectrum(signals[n] + SAMPLES - POINTS, x + (2 + n) * BINS);
    }
    for (int n = 0; n < LAYERS; n++) dense(&layers[n]);

    int likeliest = 0;
    for (int n = 1; n < CLASSES; n++) likeliest = x[n] > x[likeliest] ? n : likeliest;
    output[0] = (float)(LOWEST_BPM + likeliest);
    return 1;
}
