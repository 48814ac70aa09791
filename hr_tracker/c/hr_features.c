/* The network's input planes, in the order of `input_planes` in features.py.
 *
 * Each spectrum comes from Goertzel's recurrence, which needs one constant a bin and no matrix.
 */
#include "hr_steps.h"

#define HALF (HR_WINDOW / 2)

/* Where the next plane goes. */
typedef struct {
    float (*planes)[HR_PLANES];
    int next;
} writer;

static float goertzel_power(float twice_cosine, float last, float before) {
    return hr_max(last * last + before * before - twice_cosine * last * before, 0);
}

/* Add the power of `count` samples, an even number, at each bin. `twice_cosines` has 2 cos(w) for
 * each. Four bins share each load of a sample, and two steps a turn save swapping their states.
 */
static void add_power(const float *x, int count, const float *twice_cosines, int bins,
                      float *power) {
    for (int bin = 0; bin < bins; bin += 4) {
        const float *c = twice_cosines + bin;
        float c0 = c[0], c1 = c[1], c2 = c[2], c3 = c[3];
        float a0 = 0, a1 = 0, a2 = 0, a3 = 0, b0 = 0, b1 = 0, b2 = 0, b3 = 0;
        for (int n = 0; n < count; n += 2) {
            float even = x[n], odd = x[n + 1];
            a0 = even - a0 + c0 * b0, b0 = odd - b0 + c0 * a0;
            a1 = even - a1 + c1 * b1, b1 = odd - b1 + c1 * a1;
            a2 = even - a2 + c2 * b2, b2 = odd - b2 + c2 * a2;
            a3 = even - a3 + c3 * b3, b3 = odd - b3 + c3 * a3;
        }
        power[bin] += goertzel_power(c0, b0, a0);
        power[bin + 1] += goertzel_power(c1, b1, a1);
        power[bin + 2] += goertzel_power(c2, b2, a2);
        power[bin + 3] += goertzel_power(c3, b3, a3);
    }
}

/* The summed power of consecutive contexts, each over `count` samples from `first`. */
static void find_power(const float *x, int signals, int first, int count,
                       const hr_grid *grid, float *power) {
    for (int bin = 0; bin < HR_INPUT_BINS; bin++) power[bin] = 0;
    for (int n = 0; n < signals; n++) {
        add_power(x + n * HR_CONTEXT + first, count, grid->twice_cosines, HR_INPUT_BINS, power);
    }
    for (int bin = grid->below_nyquist; bin < HR_INPUT_BINS; bin++) power[bin] = 0;
}

static float peak_of(const float *power) { return hr_highest(power, HR_INPUT_BINS) + HR_TINY; }

static void put_amplitudes(writer *out, const float *power, float peak) {
    for (int bin = 0; bin < HR_INPUT_BINS; bin++) {
        out->planes[bin][out->next] = sqrtf(hr_min(power[bin] / peak, HR_HIGHEST_POWER));
    }
    out->next++;
}

static void put_constant(writer *out, float value) {
    for (int bin = 0; bin < HR_INPUT_BINS; bin++) out->planes[bin][out->next] = value;
    out->next++;
}

/* Returns the spectrum's peak, to which the plane is scaled. */
static float put_spectrum(writer *out, const float *x, int signals, int first, int count,
                          float *power) {
    find_power(x, signals, first, count, &hr_at_the_rate, power);
    float peak = peak_of(power);
    put_amplitudes(out, power, peak);
    return peak;
}

/* The window's spectrum, and then the same at twice and at half each bin's frequency. */
static void put_harmonics(writer *out, const float *x, int signals, float *power) {
    float peak = put_spectrum(out, x, signals, HR_PAST, HR_WINDOW, power);
    find_power(x, signals, HR_PAST, HR_WINDOW, &hr_at_double, power);
    put_amplitudes(out, power, peak);
    find_power(x, signals, HR_PAST, HR_WINDOW, &hr_at_half, power);
    put_amplitudes(out, power, peak);
}

static void put_weakest_channel(writer *out, const hr_column *columns, hr_feature_work *work) {
    int found = 0;
    for (int bin = 0; bin < HR_INPUT_BINS; bin++) work->power[bin] = 0;
    for (int c = 0; c < HR_MOST_CHANNELS; c++) {
        if (!hr_has_signal(&columns[c])) continue;
        find_power(work->ppg[c], 1, HR_PAST, HR_WINDOW, &hr_at_the_rate, work->other_power);
        for (int bin = 0; bin < HR_INPUT_BINS; bin++) {
            float power = work->other_power[bin];
            work->power[bin] = found ? hr_min(work->power[bin], power) : power;
        }
        found++;
    }
    put_amplitudes(out, work->power, peak_of(work->power));
}

/* How well the context repeats at each bin's period: a cosine series, by Clenshaw's recurrence. */
static void put_autocorrelation(writer *out, hr_feature_work *work) {
    const int bins = HR_FFT_SAMPLES / 2 + 1;
    float *power = work->fft_power;
    for (int k = 0; k < HR_FFT_BINS; k++) power[k] = 0;
    add_power(work->motion_cancelled, HR_CONTEXT, hr_fft_twice_cosines, HR_FFT_BINS, power);
    float total = hr_sum(power, bins) + HR_TINY;
    for (int bin = 0; bin < HR_INPUT_BINS; bin++) {
        float cosine = hr_period_cosines[bin];
        float last = 0, before = 0;
        for (int k = bins - 1; k > 0; k--) {
            float now = power[k] + 2 * cosine * last - before;
            before = last;
            last = now;
        }
        out->planes[bin][out->next] = (power[0] + cosine * last - before) / total;
    }
    out->next++;
}

/* A bump at the rate of the counted beats, and how uneven they are. */
static void put_count(writer *out, const float *slope, float share) {
    float hr_bpm, unevenness;
    hr_count_rises(slope, share, &hr_bpm, &unevenness);
    for (int bin = 0; bin < HR_INPUT_BINS; bin++) {
        float apart = (hr_grid_bpm[bin] - hr_bpm) / HR_COUNT_SD_BPM;
        out->planes[bin][out->next] = 1 / (1 + apart * apart);
    }
    out->next++;
    put_constant(out, sqrtf(unevenness));
}

/* How hard the wrist moves beside gravity: 0 to 1, and 0 with no sensor. */
static float motion_level(const hr_column *axes) {
    float movement = 0, gravity = 0;
    for (int c = 0; c < HR_AXES; c++) {
        if (!hr_has_signal(&axes[c])) continue;
        const float *window = axes[c].samples + HR_PAST;
        movement = hypotf(movement, sqrtf(hr_variance(window, HR_WINDOW)));
        gravity = hypotf(gravity, axes[c].origin + hr_sum(window, HR_WINDOW) / HR_WINDOW);
    }
    if (movement == 0) return 0;
    float level = hr_clip(log10f(movement) - log10f(gravity), HR_LOWEST_LEVEL, HR_HIGHEST_LEVEL);
    return (level - HR_LOWEST_LEVEL) / (HR_HIGHEST_LEVEL - HR_LOWEST_LEVEL);
}

/* The window's power spectrum under a Hann taper. It follows hr_input_planes. */
void hr_tapered_power(hr_feature_work *work, float *power) {
    float *tapered = work->padded;
    for (int n = 0; n < HR_WINDOW; n++) tapered[n] = work->pulse[HR_PAST + n] * hr_taper[n];
    for (int k = 0; k < HR_FFT_BINS; k++) power[k] = 0;
    add_power(tapered, HR_WINDOW, hr_fft_twice_cosines, HR_FFT_BINS, power);
}

void hr_input_planes(hr_tracker *tracker) {
    hr_feature_work *work = &tracker->work.features;
    const hr_column *columns = tracker->frontend.columns;
    const float *normalised = work->envelope_normalised;
    const float *accel = (const float *)&work->accel;
    float *power = work->power;
    writer out = {tracker->planes, 0};
    hr_clean(&tracker->frontend, work);

    put_spectrum(&out, work->pulse, 1, HR_PAST, HR_WINDOW, power);
    put_weakest_channel(&out, columns, work);
    put_spectrum(&out, work->motion_cancelled, 1, HR_PAST, HR_WINDOW, power);
    put_spectrum(&out, work->pulse, 1, 0, HR_PAST, power);
    put_spectrum(&out, normalised, 1, 0, HR_CONTEXT, power);
    put_spectrum(&out, normalised, 1, 0, HR_PAST, power);
    put_spectrum(&out, normalised, 1, HR_PAST, HALF, power);
    put_spectrum(&out, normalised, 1, HR_PAST + HALF, HALF, power);
    put_spectrum(&out, accel, HR_AXES, 0, HR_PAST, power);
    put_harmonics(&out, normalised, 1, power);
    put_harmonics(&out, accel, HR_AXES, power);

    for (int bin = 0; bin < HR_INPUT_BINS; bin++) { /* which bin this is */
        out.planes[bin][out.next] = 2.0f * bin / (HR_INPUT_BINS - 1) - 1;
    }
    out.next++;
    float left = sqrtf(hr_variance(work->motion_cancelled + HR_PAST, HR_WINDOW));
    float before = sqrtf(hr_variance(work->pulse + HR_PAST, HR_WINDOW));
    put_constant(&out, 1 - hr_min(left / (before + HR_TINY), 1)); /* the share that was motion */

    float *slope = work->padded;
    if (HR_COUNT_BEATS) {
        put_autocorrelation(&out, work);
        put_constant(&out, hr_upright_slope(work->motion_cancelled + HR_PAST, slope) / 2);
        for (int n = 0; n < HR_RISE_SHARES; n++) put_count(&out, slope, hr_rise_shares[n]);
    }
    if (HR_JUDGE_RHYTHM) {
        float *smoothed = work->envelope;
        hr_convolve_mirrored(normalised, hr_count_kernel, HR_COUNT_TAPS, smoothed);
        hr_upright_slope(smoothed + HR_PAST, slope);
        put_count(&out, slope, HR_SMOOTH_RISE_SHARE);
    }
    if (HR_SENSE_MOTION) put_constant(&out, motion_level(columns + HR_MOST_CHANNELS));
}
