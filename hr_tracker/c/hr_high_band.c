/* Cues for the calibration from the top of the spectrum. */
#include "hr_steps.h"

#define BINS (HR_FFT_SAMPLES / 2 + 1) /* HR_FFT_BINS has padding beyond these */

static float power_from(const float *power, int first) {
    return hr_sum(power + first, BINS - first);
}

static int place_of_highest(const float *x, int count) {
    int place = 0;
    for (int n = 1; n < count; n++)
        if (x[n] > x[place]) place = n;
    return place;
}

/* log10 of the high band's share of the power. */
float hr_high_band_level(const float *power) {
    float share = power_from(power, HR_HIGH_BAND) / (power_from(power, 0) + HR_TINY);
    return log10f(share + HR_LEAST_HIGH_BAND);
}

/* The bin of the harmonic so many below the one at the peak, or else of the fundamental. */
static int lower_harmonic(int peak, int order, int below) {
    int lower_order = order > below ? order - below : 1;
    return (peak * lower_order + order / 2) / order;
}

/* How far the peak above the bins stands out, unless it is a harmonic of the likeliest rate. */
float hr_peak_above_range(const float *power, const float *logits) {
    int count = BINS - HR_ABOVE_RANGE;
    int peak = HR_ABOVE_RANGE + place_of_highest(power + HR_ABOVE_RANGE, count);
    float peak_hz = peak * HR_RATE_HZ / HR_FFT_SAMPLES;

    float rate_hz = (HR_LOWEST_BPM + place_of_highest(logits, HR_BINS)) / 60;
    int order = (int)(peak_hz / rate_hz + 0.5f);
    float apart = hr_min(fabsf(peak_hz - order * rate_hz) / HR_APART_HZ, 1);
    float off_a_multiple = power[peak] * apart * apart;

    float one_below = power[lower_harmonic(peak, order, 1)];
    float two_below = power[lower_harmonic(peak, order, 2)];
    float above_the_series = power[peak] - HR_HARMONIC_GROWTH * hr_max(one_below, two_below);

    float least = HR_LEAST_HIGH_BAND * power_from(power, 0) + HR_TINY;
    float unexplained = hr_max(off_a_multiple, above_the_series);
    float share = unexplained / (power_from(power, HR_TOP_OCTAVE) + least);
    return hr_max(share - HR_NOISE_SHARE, 0);
}
