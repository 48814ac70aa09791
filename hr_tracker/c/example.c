/* The tracker on a computer. Leave this file out of your firmware.
 *
 *     cc -std=c99 -Wall -Werror *.c -lm -o track
 *     ./track RATE CHANNELS < samples.csv
 *
 * A row has the PPG's channels, and then three axes if there are any, with commas between them.
 * An empty cell is a missing value. The first row may be a header.
 */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "hr_tracker.h"

#define LONGEST_LINE 1024
#define BYTE_ORDER_MARK "\xEF\xBB\xBF"
#define AROUND_A_NUMBER " \t\r\n\""
#define NOT_NUMBERS (-1)

/* Returns how many cells the line has, of which the first HR_COLUMNS are put in `values`. */
static int read_cells(const char *line, double *values) {
    for (int count = 0;; line++) {
        char *end;
        line += strspn(line, AROUND_A_NUMBER);
        double value = strtod(line, &end);
        if (count < HR_COLUMNS) values[count] = end == line ? NAN : value;
        count++;
        line = end + strspn(end, AROUND_A_NUMBER);
        if (*line == '\0') return count;
        if (*line != ',') return NOT_NUMBERS;
    }
}

static void print_cell(float value) {
    if (!isnan(value)) printf("%.2f", value);
    putchar(',');
}

/* The last column is the clock time, which these rows do not have. */
static void print_row(const hr_estimate *estimate) {
    printf("%lu.00,%lu.00,", estimate->start_s, estimate->start_s + HR_WINDOW_S);
    print_cell(estimate->hr_bpm);
    print_cell(estimate->confidence);
    print_cell(estimate->low_bpm);
    print_cell(estimate->high_bpm);
    printf("%d,\n", estimate->irregular);
    fflush(stdout);
}

static int start(hr_tracker *tracker, int argc, char **argv, int *channels) {
    double rate_hz;
    char rest;
    return argc == 3 && sscanf(argv[1], "%lf%c", &rate_hz, &rest) == 1 &&
           sscanf(argv[2], "%1d%c", channels, &rest) == 1 &&
           hr_tracker_init(tracker, rate_hz, *channels);
}

int main(int argc, char **argv) {
    static hr_tracker tracker;
    int channels;
    if (!start(&tracker, argc, argv, &channels)) {
        fputs("Run: track RATE CHANNELS < samples.csv, with 5 Hz or more and 1 to 3 channels.\n",
              stderr);
        return 2;
    }

    char line[LONGEST_LINE];
    double first[HR_MOST_CHANNELS] = {NAN, NAN, NAN};
    int columns = 0, has_a_window = 0;
    for (unsigned long number = 1; fgets(line, sizeof line, stdin); number++) {
        const char *text = line;
        if (strncmp(text, BYTE_ORDER_MARK, 3) == 0) text += 3;
        if (text[strspn(text, "\r\n")] == '\0' && columns != 1) continue; /* else a missing value */

        double values[HR_COLUMNS];
        int count = read_cells(text, values);
        if (count == NOT_NUMBERS && number == 1) continue;
        if (!columns && (count == channels || count == channels + HR_AXES)) columns = count;
        if (count != columns) {
            fprintf(stderr, "Line %lu is not %d numbers, or %d with the axes, and commas between.\n",
                    number, channels, channels + HR_AXES);
            return 2;
        }

        /* A float has seven digits, so a large offset comes off the PPG first. */
        float sample[HR_COLUMNS];
        for (int n = 0; n < count; n++) {
            if (n < channels && !isfinite(first[n])) first[n] = values[n];
            sample[n] = (float)(n < channels ? values[n] - first[n] : values[n]);
        }
        hr_estimate estimate;
        const float *accel = count > channels ? sample + channels : NULL;
        if (hr_tracker_push(&tracker, sample, accel, &estimate)) {
            if (!has_a_window) puts("start_s,end_s,hr_bpm,confidence,low_bpm,high_bpm,irregular,time");
            has_a_window = 1;
            print_row(&estimate);
        }
    }
    if (has_a_window) return 0;
    fputs("The samples last under 8 s; record for longer, or check the rate.\n", stderr);
    return 2;
}
