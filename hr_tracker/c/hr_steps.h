/* The tracker's steps, in order. Each file follows the Python file of the same name. */
#ifndef HR_STEPS_H
#define HR_STEPS_H

#include <math.h>

#include "hr_tracker.h"

#define HR_PAST (HR_CONTEXT - HR_WINDOW) /* samples of context before a window */

typedef struct {
    float hr_bpm, pulse_probability;
} hr_decoded;

/* hr_frontend.c */
void hr_frontend_init(hr_frontend *frontend, double rate_hz, int channels);
int hr_frontend_push(hr_frontend *frontend, const float *ppg, const float *accel);
int hr_has_signal(const hr_column *column);
void hr_next_window(hr_frontend *frontend);
hr_section hr_design_section(float gain, float damping);
float hr_high_and_low(const hr_section *section, hr_section_state *state, float x, float *low);

/* hr_cleaning.c, hr_features.c and hr_rhythm.c */
void hr_clean(const hr_frontend *frontend, hr_feature_work *work);
void hr_convolve_mirrored(const float *x, const float *kernel, int taps, float *y);
void hr_input_planes(hr_tracker *tracker);
void hr_tapered_power(hr_feature_work *work, float *power);
float hr_upright_slope(const float *window, float *slope);
void hr_count_rises(const float *slope, float least_share, float *hr_bpm, float *unevenness);

/* hr_high_band.c */
float hr_high_band_level(const float *power);
float hr_peak_above_range(const float *power, const float *logits);

/* hr_network.c */
void hr_logits(hr_tracker *tracker, const hr_network *network);
void hr_dense(const hr_layer *layer, const float *x, int inputs, int outputs, float *y);

/* hr_decode.c and hr_trust.c */
void hr_belief_init(hr_belief *belief);
hr_decoded hr_decode(hr_tracker *tracker, int is_usable);
void hr_softmax(const float *logits, int count, float *chances);
void hr_judge(const float *cues, hr_decoded decoded, hr_estimate *estimate);

static inline float hr_min(float a, float b) { return a < b ? a : b; }
static inline float hr_max(float a, float b) { return a > b ? a : b; }
static inline float hr_clip(float x, float low, float high) { return hr_min(hr_max(x, low), high); }

static inline float hr_sum(const float *x, int count) {
    float sum = 0;
    for (int n = 0; n < count; n++) sum += x[n];
    return sum;
}

static inline float hr_highest(const float *x, int count) {
    float highest = x[0];
    for (int n = 1; n < count; n++) highest = hr_max(highest, x[n]);
    return highest;
}

static inline float hr_variance(const float *x, int count) {
    float mean = hr_sum(x, count) / count;
    float squares = 0;
    for (int n = 0; n < count; n++) squares += (x[n] - mean) * (x[n] - mean);
    return squares / count;
}

#endif
