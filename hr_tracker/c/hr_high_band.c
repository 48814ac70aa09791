/* Cues for the calibration from the top of the spectrum. */
#include "hr_steps.h"

#define BINS (HR_FFT_SAMPLES / 2 + 1)

static float power_from(const float *power, int first) {
    return hr_sum(power + first, BINS - first);
}

static int place_of_highest(const float *x, int count) {
    int place = 0;
    for (int n = 1; n < count; n++)
        if (x[n] > x[place]) place = n;
    return place;
}

/* From the result of hr_tapered_power, before the network writes over it. */
hr_high_band hr_measure_high_band(const float *power) {
    hr_high_band band;
    float total = hr_sum(power, BINS);
    float high_share = power_from(power, HR_HIGH_BAND) / (total + HR_TINY);
    band.level = log10f(high_share + HR_LEAST_HIGH_BAND);

    int peak = HR_ABOVE_RANGE + place_of_highest(power + HR_ABOVE_RANGE, BINS - HR_ABOVE_RANGE);
    float least = HR_LEAST_HIGH_BAND * total + HR_TINY;
    band.peak_share = power[peak] / (power_from(power, HR_TOP_OCTAVE) + least);
    band.peak_hz = peak * HR_RATE_HZ / HR_FFT_SAMPLES;
    return band;
}

/* How far the peak above the bins stands out, unless it is a harmonic of the likeliest rate. */
float hr_peak_above_range(hr_high_band band, const float *logits) {
    float rate_hz = (HR_LOWEST_BPM + place_of_highest(logits, HR_BINS)) / 60;
    float harmonic_hz = rate_hz * (int)(band.peak_hz / rate_hz + 0.5f);
    float apart = hr_min(fabsf(band.peak_hz - harmonic_hz) / HR_APART_HZ, 1);
    return hr_max(band.peak_share * apart * apart - HR_NOISE_SHARE, 0);
}
