/* The time-domain half of features.py: detrend, cancel motion, and divide by the envelope. */
#include "hr_steps.h"

#define PADDED (HR_CONTEXT + 2 * HR_HIGH_PASS_PADDING)
#define LAST (HR_CONTEXT - 1)

/* A symmetric kernel on a context, which is mirrored at its ends. */
void hr_convolve_mirrored(const float *x, const float *kernel, int taps, float *y) {
    for (int n = 0; n < HR_CONTEXT; n++) {
        float sum = 0;
        for (int tap = 0; tap < taps; tap++) {
            int at = n + tap - taps / 2;
            if (at < 0) at = -1 - at;
            if (at > LAST) at = 2 * LAST + 1 - at;
            sum += kernel[tap] * x[at];
        }
        y[n] = sum;
    }
}

static void high_pass(float *x, int first, int direction) {
    hr_section section = hr_design_section(HR_HIGH_PASS_GAIN, HR_HIGH_PASS_DAMPING);
    hr_section_state state = {0, 0};
    float start = x[first];
    float low;
    for (int n = first; n >= 0 && n < PADDED; n += direction) {
        x[n] = hr_high_and_low(&section, &state, x[n] - start, &low);
    }
}

/* A high-pass each way, and then the pre-emphasis. */
static void detrend(float *x, float *padded) {
    float *middle = padded + HR_HIGH_PASS_PADDING;
    for (int n = 0; n < HR_CONTEXT; n++) middle[n] = x[n];
    for (int n = 1; n <= HR_HIGH_PASS_PADDING; n++) {
        middle[-n] = 2 * x[0] - x[n];
        middle[LAST + n] = 2 * x[LAST] - x[LAST - n];
    }
    high_pass(padded, 0, 1);
    high_pass(padded, PADDED - 1, -1);
    hr_convolve_mirrored(middle, hr_pre_emphasis, HR_PRE_EMPHASIS_TAPS, x);
}

/* Detrend some columns, and scale their windows together to unit power. No signal gives zeros. */
static void detrended(const hr_column *columns, int count, float (*x)[HR_CONTEXT], float *padded) {
    float largest = 0;
    for (int c = 0; c < count; c++) {
        const float *samples = columns[c].samples;
        int has_signal = hr_has_signal(&columns[c]);
        for (int n = 0; n < HR_CONTEXT; n++) {
            x[c][n] = has_signal ? samples[n] - samples[LAST] : 0;
            largest = hr_max(largest, fabsf(x[c][n]));
        }
    }
    if (largest == 0) return;

    float squares = 0;
    for (int c = 0; c < count; c++) {
        for (int n = 0; n < HR_CONTEXT; n++) x[c][n] /= largest;
        detrend(x[c], padded);
        for (int n = HR_PAST; n < HR_CONTEXT; n++) squares += x[c][n] * x[c][n];
    }
    float rms = sqrtf(squares / (count * HR_WINDOW)) + HR_TINY;
    for (int c = 0; c < count; c++) {
        for (int n = 0; n < HR_CONTEXT; n++) x[c][n] /= rms;
    }
}

static void find_envelope(const float *x, hr_feature_work *work) {
    float *squares = work->padded;
    float *level = work->envelope;
    for (int n = 0; n < HR_CONTEXT; n++) squares[n] = x[n] * x[n];
    hr_convolve_mirrored(squares, hr_envelope_bell, HR_ENVELOPE_TAPS, level);
    for (int n = 0; n < HR_CONTEXT; n++) level[n] = sqrtf(level[n]);
    float least = HR_ENVELOPE_FLOOR * hr_sum(level, HR_CONTEXT) / HR_CONTEXT + HR_TINY;
    for (int n = 0; n < HR_CONTEXT; n++) level[n] += least;
}

static float dot(const float *a, const float *b) {
    float sum = 0;
    for (int n = 0; n < HR_CONTEXT; n++) sum += a[n] * b[n];
    return sum;
}

/* Gaussian elimination. The last column holds the right-hand side, and then the solution.
 * The matrix is positive definite, so it needs no pivoting.
 */
static void solve(float (*system)[HR_TAPS + 1]) {
    for (int pivot = 0; pivot < HR_TAPS; pivot++) {
        for (int row = 0; row < HR_TAPS; row++) {
            if (row == pivot) continue;
            float factor = system[row][pivot] / system[pivot][pivot];
            for (int c = pivot; c <= HR_TAPS; c++) system[row][c] -= factor * system[pivot][c];
        }
    }
    for (int row = 0; row < HR_TAPS; row++) system[row][HR_TAPS] /= system[row][row];
}

/* Subtract the weighted least-squares fit of delayed acceleration. */
static void cancel_motion(hr_feature_work *work) {
    for (int tap = 0; tap < HR_TAPS; tap++) {
        const float *axis = work->accel[tap % HR_AXES];
        for (int n = 0; n < HR_CONTEXT; n++) {
            int at = n + hr_lags[tap / HR_AXES];
            work->delayed[tap][n] = at >= 0 && at <= LAST ? axis[at] : 0;
        }
    }

    find_envelope(work->pulse, work);
    float *weighted = work->padded;
    float trace = 0;
    for (int row = 0; row < HR_TAPS; row++) {
        for (int n = 0; n < HR_CONTEXT; n++) {
            float recency = HR_OLDEST_WEIGHT + (1 - HR_OLDEST_WEIGHT) * n / LAST;
            weighted[n] = work->delayed[row][n] * recency / work->envelope[n];
        }
        for (int c = 0; c <= row; c++) {
            work->gram[row][c] = work->gram[c][row] = dot(weighted, work->delayed[c]);
        }
        work->gram[row][HR_TAPS] = dot(weighted, work->pulse);
        trace += work->gram[row][row];
    }
    float ridge = HR_RIDGE * trace / HR_TAPS + HR_TINY;
    for (int row = 0; row < HR_TAPS; row++) work->gram[row][row] += ridge;
    solve(work->gram);

    for (int tap = 0; tap < HR_TAPS; tap++) {
        float gain = work->gram[tap][HR_TAPS];
        for (int n = 0; n < HR_CONTEXT; n++) {
            work->motion_cancelled[n] -= gain * work->delayed[tap][n];
        }
    }
}

/* Fill in the signals of `work`, from `ppg` to `envelope_normalised`. */
void hr_clean(const hr_frontend *frontend, hr_feature_work *work) {
    const hr_column *axes = frontend->columns + HR_MOST_CHANNELS;
    for (int c = 0; c < HR_MOST_CHANNELS; c++) {
        detrended(&frontend->columns[c], 1, &work->ppg[c], work->padded);
    }
    detrended(axes, HR_AXES, work->accel, work->padded);

    for (int n = 0; n < HR_CONTEXT; n++) {
        work->pulse[n] = 0;
        for (int c = 0; c < HR_MOST_CHANNELS; c++) work->pulse[n] += work->ppg[c][n];
        work->motion_cancelled[n] = work->pulse[n];
    }
    int has_accel = hr_has_signal(&axes[0]) || hr_has_signal(&axes[1]) || hr_has_signal(&axes[2]);
    if (HR_CANCEL_MOTION && has_accel) cancel_motion(work);

    find_envelope(work->motion_cancelled, work);
    for (int n = 0; n < HR_CONTEXT; n++) {
        work->envelope_normalised[n] = work->motion_cancelled[n] / work->envelope[n];
    }
}
