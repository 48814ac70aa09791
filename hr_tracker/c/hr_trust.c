/* The calibration of trust.py: from a window's cues to its confidence, interval and mark. */
#include "hr_steps.h"

static void classify(const hr_classifier *classifier, const float *cues, int classes,
                     float *chances) {
    float hidden[HR_HIDDEN_UNITS];
    hr_dense(&classifier->hidden, cues, HR_CUES, HR_HIDDEN_UNITS, hidden);
    for (int n = 0; n < HR_HIDDEN_UNITS; n++) hidden[n] = tanhf(hidden[n]);
    hr_dense(&classifier->output, hidden, HR_HIDDEN_UNITS, classes, chances);
    hr_softmax(chances, classes, chances);
}

/* The error that is not exceeded with the chance HR_COVERAGE. */
static float half_width_bpm(const float *by_band) {
    int band = 0;
    float below = 0;
    while (band < HR_BANDS - 1 && below + by_band[band] < HR_COVERAGE) below += by_band[band++];
    float share_of_band = (HR_COVERAGE - below) / by_band[band];
    return hr_edges_bpm[band] + share_of_band * (hr_edges_bpm[band + 1] - hr_edges_bpm[band]);
}

void hr_judge(const float *cues, hr_decoded decoded, hr_estimate *estimate) {
    float by_band[HR_BANDS], by_rhythm[2];
    float hr_bpm = decoded.hr_bpm;
    classify(&hr_trust_error, cues, HR_BANDS, by_band);
    classify(&hr_trust_rhythm, cues, 2, by_rhythm);

    float half_width = half_width_bpm(by_band);
    float marked_above = hr_bpm < HR_SLOW_BELOW_BPM ? HR_SLOW_MARKED_ABOVE : HR_MARKED_ABOVE;
    estimate->hr_bpm = hr_bpm;
    estimate->confidence = hr_sum(by_band, HR_NEAR_BANDS) * decoded.pulse_probability;
    estimate->low_bpm = hr_max(hr_bpm - half_width, hr_min(hr_bpm, HR_RANGE_LOW_BPM));
    estimate->high_bpm = hr_min(hr_bpm + half_width, hr_max(hr_bpm, HR_RANGE_HIGH_BPM));
    estimate->irregular = by_rhythm[1] * decoded.pulse_probability > marked_above;
    if (!(estimate->confidence >= HR_LEAST_CONFIDENCE)) {
        estimate->hr_bpm = estimate->low_bpm = estimate->high_bpm = NAN;
    }
}
