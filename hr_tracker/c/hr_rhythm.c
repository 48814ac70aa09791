/* Counting a window's beats, as rhythm.py does it. */
#include "hr_steps.h"

#define SLOPES (HR_WINDOW - 1)

/* The window's slope, signed so that its steep side is up. Returns its skewness. */
float hr_upright_slope(const float *window, float *slope) {
    float squares = 0;
    float cubes = 0;
    for (int n = 0; n < SLOPES; n++) {
        slope[n] = window[n + 1] - window[n];
        squares += slope[n] * slope[n];
        cubes += slope[n] * slope[n] * slope[n];
    }
    float power = squares / SLOPES;
    float skewness = cubes / SLOPES / (power * sqrtf(power) + HR_TINY);
    float sign = (float)((skewness > 0) - (skewness < 0));
    for (int n = 0; n < SLOPES; n++) slope[n] *= sign;
    return fabsf(skewness);
}

/* Count the peaks of `slope` that reach `least_share` of the tallest. */
void hr_count_rises(const float *slope, float least_share, float *hr_bpm, float *unevenness) {
    float least = least_share * hr_highest(slope + 1, SLOPES - 2);
    int rises = 0;
    float last_s = 0, last_interval_s = 0, intervals_s = 0, changes_s = 0;
    for (int n = 1; n < SLOPES - 1; n++) {
        float before = slope[n - 1], here = slope[n], after = slope[n + 1];
        if (!(here > least && here > before && here >= after)) continue;

        /* The top of a parabola through three samples. */
        float curvature = hr_min(before - 2 * here + after, -HR_TINY);
        float rise_s = (n + (before - after) / (2 * curvature)) / HR_RATE_HZ;
        float interval_s = rise_s - last_s;
        if (rises >= 1) intervals_s += interval_s;
        if (rises >= 2) changes_s += fabsf(interval_s - last_interval_s);
        last_s = rise_s;
        last_interval_s = interval_s;
        rises++;
    }
    float mean_s = rises > 1 ? intervals_s / (rises - 1) : 0;
    float change_s = rises > 2 ? changes_s / (rises - 2) : 0;
    *hr_bpm = mean_s > 0 ? 60 / mean_s : 0;
    *unevenness = change_s / (mean_s + HR_TINY);
}
