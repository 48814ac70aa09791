/* The live heart-rate tracker of ppgref, in C99. It gives the rows of `ppgref predict --live`.
 *
 *     static hr_tracker tracker;
 *     hr_estimate estimate;
 *     hr_tracker_init(&tracker, 25.0, 1);
 *     for each sample:
 *         if (hr_tracker_push(&tracker, ppg, accel, &estimate)) show(estimate.hr_bpm);
 *
 * It uses no heap and no global state. Do not build it with -ffast-math, which loses NaN.
 */
#ifndef HR_TRACKER_H
#define HR_TRACKER_H

#include "hr_state.h"

#ifdef __cplusplus
extern "C" {
#endif

/* One 8 s window. The three rates are NaN if the confidence is under HR_LEAST_CONFIDENCE. */
typedef struct {
    unsigned long start_s; /* from the first sample */
    float hr_bpm;
    float confidence; /* the chance that the estimate is within 5 bpm */
    float low_bpm;    /* the 90% interval */
    float high_bpm;
    int irregular; /* 1 if the beats come unevenly; this is no diagnosis */
} hr_estimate;

/* Start afresh. Returns 0 unless `rate_hz` is 5 or more and there are 1 to 3 PPG `channels`. */
int hr_tracker_init(hr_tracker *tracker, double rate_hz, int channels);

/* Take one sample, in any units: a value for each channel, and three axes or a null pointer.
 * Give NaN for a value that is missing. Returns 1 every 2 s, when it has filled in `estimate`.
 */
int hr_tracker_push(hr_tracker *tracker, const float *ppg, const float *accel,
                    hr_estimate *estimate);

#ifdef __cplusplus
}
#endif

#endif
