/* The network of network.py. Kernels are stored as Keras has them: (taps, inputs, outputs). */
#include "hr_steps.h"

#define TILE 4 /* bins, and as many outputs, whose sums stay in registers */
#define LONGEST_ROW (HR_PLANES > HR_WIDTH ? HR_PLANES : HR_WIDTH)

typedef struct {
    const float *x; /* (bins, inputs) */
    int inputs;
    const float *kernel, *bias;
    int taps, dilation;
} convolution;

/* The row that one tap of `bin` reads. */
static const float *tapped(const convolution *layer, int bin, int tap) {
    static const float zeros[LONGEST_ROW] = {0};
    int row = layer->dilation == HR_HARMONIC ? hr_harmonic_taps[bin * layer->taps + tap]
                                             : bin + (tap - layer->taps / 2) * layer->dilation;
    return row >= 0 && row < HR_INPUT_BINS ? layer->x + row * layer->inputs : zeros;
}

#define START(s) float s##0 = bias[0], s##1 = bias[1], s##2 = bias[2], s##3 = bias[3]
#define ADD(s, x) s##0 += (x) * w0, s##1 += (x) * w1, s##2 += (x) * w2, s##3 += (x) * w3
#define RELU(s, y) \
    (y)[0] = hr_max(s##0, 0), (y)[1] = hr_max(s##1, 0), (y)[2] = hr_max(s##2, 0), \
    (y)[3] = hr_max(s##3, 0)

/* Four outputs of four bins. Most of the tracker's time goes here, and each value that the inner
 * loop loads serves four multiply-adds.
 */
static void convolve_tile(const convolution *layer, int bin, int output, float (*y)[HR_WIDTH]) {
    const float *bias = layer->bias + output;
    START(a);
    START(b);
    START(c);
    START(d);
    for (int tap = 0; tap < layer->taps; tap++) {
        const float *row_a = tapped(layer, bin, tap), *row_b = tapped(layer, bin + 1, tap);
        const float *row_c = tapped(layer, bin + 2, tap), *row_d = tapped(layer, bin + 3, tap);
        const float *kernel = layer->kernel + tap * layer->inputs * HR_WIDTH + output;
        for (int n = 0; n < layer->inputs; n++) {
            const float *w = kernel + n * HR_WIDTH;
            float w0 = w[0], w1 = w[1], w2 = w[2], w3 = w[3];
            ADD(a, row_a[n]);
            ADD(b, row_b[n]);
            ADD(c, row_c[n]);
            ADD(d, row_d[n]);
        }
    }
    RELU(a, y[bin] + output);
    RELU(b, y[bin + 1] + output);
    RELU(c, y[bin + 2] + output);
    RELU(d, y[bin + 3] + output);
}

/* A convolution along the bins, and a ReLU. */
static void convolve(convolution layer, float (*y)[HR_WIDTH]) {
    for (int bin = 0; bin < HR_INPUT_BINS; bin += TILE) {
        for (int output = 0; output < HR_WIDTH; output += TILE) {
            convolve_tile(&layer, bin, output, y);
        }
    }
}

void hr_dense(const hr_layer *layer, const float *x, int inputs, int outputs, float *y) {
    for (int output = 0; output < outputs; output++) {
        float sum = layer->bias[output];
        for (int n = 0; n < inputs; n++) sum += x[n] * layer->kernel[n * outputs + output];
        y[output] = sum;
    }
}

/* From the tracker's `planes` to its `logits`. */
void hr_logits(hr_tracker *tracker, const hr_network *network) {
    hr_network_work *work = &tracker->work.network;
    const float *planes = (const float *)&tracker->planes;
    const float *x = (const float *)&work->x;

    const hr_layer *first = &network->first;
    convolve((convolution){planes, HR_PLANES, first->kernel, first->bias, 3, 1}, work->x);
    for (int n = 0; n < HR_BLOCKS; n++) {
        const hr_layer *block = &network->blocks[n];
        convolve((convolution){x, HR_WIDTH, block->kernel, block->bias, 3, hr_dilations[n]},
                 work->y);
        for (int bin = 0; bin < HR_INPUT_BINS; bin++) {
            for (int c = 0; c < HR_WIDTH; c++) work->x[bin][c] += work->y[bin][c];
        }
    }

    float mean[HR_WIDTH] = {0}, overall[HR_WIDTH], bias[HR_WIDTH];
    for (int bin = 0; bin < HR_INPUT_BINS; bin++) {
        for (int c = 0; c < HR_WIDTH; c++) mean[c] += work->x[bin][c];
    }
    for (int c = 0; c < HR_WIDTH; c++) mean[c] /= HR_INPUT_BINS;
    hr_dense(&network->pooled, mean, HR_WIDTH, HR_WIDTH, overall);
    for (int c = 0; c < HR_WIDTH; c++) {
        overall[c] = hr_max(overall[c], 0);
        bias[c] = overall[c] + network->mixing.bias[c];
    }
    convolve((convolution){x, HR_WIDTH, network->mixing.kernel, bias, 1, 1}, work->y);

    for (int bin = 0; bin < HR_INPUT_BINS; bin++) { /* two logits for each input bin */
        hr_dense(&network->binned, work->y[bin], HR_WIDTH, 2, tracker->logits + 2 * bin);
    }
    tracker->logits[HR_BINS + 1] = 0;
    hr_dense(&network->of_window, overall, HR_WIDTH, 1 + HR_JUDGE_RHYTHM, tracker->logits + HR_BINS);
}
