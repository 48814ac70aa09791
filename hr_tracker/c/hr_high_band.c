/* Cues for the calibration from the top of the spectrum. Each takes hr_tapered_power's result. */
#include "hr_steps.h"

#define BINS (HR_FFT_SAMPLES / 2 + 1)

static float power_from(const float *power, int first) {
    return hr_sum(power + first, BINS - first);
}

/* log10 of the share of the window's power that lies in the high band. */
float hr_high_band_level(const float *power) {
    float share = power_from(power, HR_HIGH_BAND) / (hr_sum(power, BINS) + HR_TINY);
    return log10f(share + HR_LEAST_HIGH_BAND);
}

/* The tallest peak above the bins, as a share of the power from their top octave upwards. */
float hr_peak_above_range(const float *power) {
    float peak = hr_highest(power + HR_ABOVE_RANGE, BINS - HR_ABOVE_RANGE);
    float least = HR_LEAST_HIGH_BAND * hr_sum(power, BINS) + HR_TINY;
    return peak / (power_from(power, HR_TOP_OCTAVE) + least);
}
