/* All of the tracker's memory. The caller owns it, and need not look inside. */
#ifndef HR_STATE_H
#define HR_STATE_H

#include "hr_model.h"

#define HR_COLUMNS (HR_MOST_CHANNELS + HR_AXES)
/* A slow sensor gives a few samples of the next window before this one's time is up. */
#define HR_KEPT (HR_CONTEXT + 8)

/* A second-order filter in state-variable form, which stays exact in float at any rate. */
typedef struct {
    float gain, damping, scale;
} hr_section;

typedef struct {
    float band, low;
} hr_section_state;

/* One channel or axis, on its way to 12.5 Hz. */
typedef struct {
    float origin; /* its first value, which is subtracted; NaN until that comes */
    float last_input, last_output;
    hr_section_state low_pass[HR_SECTIONS];
    unsigned char pending; /* HR_GAP and HR_CHANGE, since the last sample at 12.5 Hz */
    unsigned char flags[HR_KEPT];
    float samples[HR_KEPT]; /* from the start of the next window's context */
} hr_column;

typedef struct {
    double ratio;              /* of the sensor's rate to 12.5 Hz */
    double rate_hz;
    double taken, given;       /* samples in and out; a double counts for ever without overflow */
    double next_place;         /* of the next sample out, among those in */
    double taken_at_window_end;
    unsigned long windows;     /* so far */
    int kept, channels, is_filtered;
    hr_section low_pass[HR_SECTIONS];
    hr_column columns[HR_COLUMNS]; /* three channels, then three axes */
} hr_frontend;

/* What some evidence says of a window: the window's own, or that of the earlier ones. */
typedef struct {
    float bins[HR_BINS];
    float pulse, uneven; /* log odds */
} hr_belief;

typedef struct {
    float ppg[HR_MOST_CHANNELS][HR_CONTEXT], accel[HR_AXES][HR_CONTEXT];
    float pulse[HR_CONTEXT], motion_cancelled[HR_CONTEXT], envelope_normalised[HR_CONTEXT];
    float envelope[HR_CONTEXT];
    float padded[HR_CONTEXT + 2 * HR_HIGH_PASS_PADDING];
    float delayed[HR_TAPS][HR_CONTEXT], gram[HR_TAPS][HR_TAPS + 1];
    float power[HR_INPUT_BINS], other_power[HR_INPUT_BINS], fft_power[HR_FFT_BINS];
} hr_feature_work;

typedef struct {
    float x[HR_INPUT_BINS][HR_WIDTH], y[HR_INPUT_BINS][HR_WIDTH];
} hr_network_work;

typedef struct {
    hr_belief own;
    float posterior[HR_BINS], joint[HR_BINS];
    float cues[HR_CUES];
} hr_decode_work;

typedef struct {
    hr_frontend frontend;
    hr_belief earlier;
    /* The rest is used only within one call. */
    float planes[HR_INPUT_BINS][HR_PLANES];
    float logits[HR_BINS + 2]; /* of each bpm, of no pulse, and of an uneven rhythm */
    union {
        hr_feature_work features;
        hr_network_work network;
        hr_decode_work decode;
    } work;
} hr_tracker;

#endif
