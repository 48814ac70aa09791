/* From samples at any rate to windows at 12.5 Hz, as frontend.py and windows.py do it. */
#include "hr_steps.h"

#define PI 3.14159265f
#define LARGEST_VALUE 1e15f /* a larger one counts as missing, since a float must hold its square */

enum { HR_GAP = 1, HR_CHANGE = 2 };

hr_section hr_design_section(float gain, float damping) {
    hr_section section = {gain, damping, 1 / (1 + gain * (gain + damping))};
    return section;
}

/* Filter one sample. Returns the high-pass output, and sets the low-pass one. */
float hr_high_and_low(const hr_section *section, hr_section_state *state, float x, float *low) {
    float gain = section->gain;
    float high = (x - (section->damping + gain) * state->band - state->low) * section->scale;
    float band = state->band + gain * high;
    *low = state->low + gain * band;
    state->band = band + gain * high;
    state->low = *low + gain * band;
    return high;
}

/* A slow signal is read a little late, so that no window needs a sample from after its end. */
static void place_next_sample(hr_frontend *frontend) {
    double delay = frontend->ratio < 2 ? 2 - frontend->ratio : 0;
    double place = frontend->given * frontend->ratio - delay;
    frontend->next_place = place > 0 ? place : 0;
}

static void place_window_end(hr_frontend *frontend) {
    double end_s = (double)frontend->windows * HR_STEP_S + HR_WINDOW_S;
    frontend->taken_at_window_end = end_s * frontend->rate_hz - 0.5;
}

void hr_frontend_init(hr_frontend *frontend, double rate_hz, int channels) {
    *frontend = (hr_frontend){0};
    frontend->rate_hz = rate_hz;
    frontend->ratio = rate_hz / (double)HR_RATE_HZ;
    frontend->channels = channels;
    frontend->kept = HR_PAST;
    frontend->is_filtered = (float)rate_hz > HR_FILTERED_ABOVE_HZ;
    float edge = hr_min(HR_STOP_HZ / (float)rate_hz, HR_HIGHEST_STOP); /* cycles a sample */
    for (int n = 0; n < HR_SECTIONS; n++) {
        float gain = tanf(PI * edge) * hr_low_pass_poles[n];
        frontend->low_pass[n] = hr_design_section(gain, hr_low_pass_damping[n]);
    }
    for (int n = 0; n < HR_COLUMNS; n++) frontend->columns[n].origin = NAN;
    place_next_sample(frontend);
    place_window_end(frontend);
}

/* One column's next sample, filtered. A missing value holds the last one. */
static float take(const hr_frontend *frontend, hr_column *column, float value) {
    if (fabsf(value) < LARGEST_VALUE) { /* and not NaN */
        if (isnan(column->origin)) column->origin = value;
        if (value - column->origin != column->last_input) column->pending |= HR_CHANGE;
        column->last_input = value - column->origin;
    } else {
        column->pending |= HR_GAP;
    }
    float x = column->last_input;
    for (int n = 0; frontend->is_filtered && n < HR_SECTIONS; n++) {
        float low;
        float high = hr_high_and_low(&frontend->low_pass[n], &column->low_pass[n], x, &low);
        x = low + hr_low_pass_zeros[n] * high;
    }
    return x;
}

/* Returns 1 if this sample completes a window. */
int hr_frontend_push(hr_frontend *frontend, const float *ppg, const float *accel) {
    float filtered[HR_COLUMNS] = {0};
    for (int n = 0; n < frontend->channels; n++) {
        filtered[n] = take(frontend, &frontend->columns[n], ppg[n]);
    }
    for (int n = HR_MOST_CHANNELS; n < HR_COLUMNS; n++) {
        float value = accel ? accel[n - HR_MOST_CHANNELS] : NAN;
        filtered[n] = take(frontend, &frontend->columns[n], value);
    }

    while (frontend->next_place <= frontend->taken) {
        float back = (float)(frontend->taken - frontend->next_place); /* of one sample in */
        for (int n = 0; n < HR_COLUMNS; n++) {
            hr_column *column = &frontend->columns[n];
            float step = column->last_output - filtered[n];
            column->samples[frontend->kept] = filtered[n] + back * step;
            column->flags[frontend->kept] = column->pending;
            column->pending = 0;
        }
        frontend->kept++;
        frontend->given++;
        place_next_sample(frontend);
    }
    for (int n = 0; n < HR_COLUMNS; n++) frontend->columns[n].last_output = filtered[n];
    frontend->taken++;
    return frontend->kept >= HR_CONTEXT && frontend->taken >= frontend->taken_at_window_end;
}

/* Whether the window has no gap in this column, and is not flat. */
int hr_has_signal(const hr_column *column) {
    int flags = 0;
    for (int n = HR_PAST + 1; n < HR_CONTEXT; n++) flags |= column->flags[n];
    return flags == HR_CHANGE;
}

void hr_next_window(hr_frontend *frontend) {
    frontend->kept -= HR_STEP;
    for (int c = 0; c < HR_COLUMNS; c++) {
        hr_column *column = &frontend->columns[c];
        for (int n = 0; n < frontend->kept; n++) {
            column->samples[n] = column->samples[n + HR_STEP];
            column->flags[n] = column->flags[n + HR_STEP];
        }
    }
    frontend->windows++;
    place_window_end(frontend);
}
