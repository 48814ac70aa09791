/* The exported tracker, as emulator.py calls it: a sample a step. */
#include "hr_tracker.h"
#include "sensor.h"

static hr_tracker tracker;
float input[CHANNELS + HR_AXES];
float output[2];

int start(void) { return hr_tracker_init(&tracker, RATE_HZ, CHANNELS); }

int step(void) {
    hr_estimate estimate;
    if (!hr_tracker_push(&tracker, input, input + CHANNELS, &estimate)) return 0;
    output[0] = estimate.hr_bpm;
    output[1] = estimate.confidence;
    return 1;
}
