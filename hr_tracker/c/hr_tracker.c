/* From samples to estimates: the steps of hr_steps.h in turn. */
#include "hr_steps.h"

int hr_tracker_init(hr_tracker *tracker, double rate_hz, int channels) {
    if (!isfinite(rate_hz) || rate_hz < (double)HR_LOWEST_HZ) return 0;
    if (channels < 1 || channels > HR_MOST_CHANNELS) return 0;
    hr_frontend_init(&tracker->frontend, rate_hz, channels);
    hr_belief_init(&tracker->earlier);
    return 1;
}

static int count_with_signal(const hr_column *columns, int count) {
    int found = 0;
    for (int n = 0; n < count; n++) found += hr_has_signal(&columns[n]);
    return found;
}

int hr_tracker_push(hr_tracker *tracker, const float *ppg, const float *accel,
                    hr_estimate *estimate) {
    hr_frontend *frontend = &tracker->frontend;
    if (!hr_frontend_push(frontend, ppg, accel)) return 0;
    int channels = count_with_signal(frontend->columns, HR_MOST_CHANNELS);
    int has_accel = count_with_signal(frontend->columns + HR_MOST_CHANNELS, HR_AXES) > 0;

    hr_input_planes(tracker);
    float power[HR_FFT_BINS]; /* outside the work space, which the network writes over */
    if (HR_SENSE_BANDWIDTH || HR_SENSE_ABOVE_RANGE) {
        hr_tapered_power(&tracker->work.features, power);
    }
    hr_logits(tracker, has_accel ? &hr_with_accel : &hr_ppg_alone);
    hr_decoded decoded = hr_decode(tracker, channels > 0);
    float *cues = tracker->work.decode.cues;
    int next = HR_CUES - HR_SENSE_BANDWIDTH - HR_SENSE_ABOVE_RANGE - 2;
    if (HR_SENSE_BANDWIDTH) cues[next++] = hr_high_band_level(power);
    if (HR_SENSE_ABOVE_RANGE) cues[next++] = hr_peak_above_range(power, tracker->logits);
    cues[next++] = (float)has_accel;
    cues[next] = (float)(channels > 1);
    hr_judge(cues, decoded, estimate);

    estimate->start_s = frontend->windows * HR_STEP_S;
    hr_next_window(frontend);
    return 1;
}
