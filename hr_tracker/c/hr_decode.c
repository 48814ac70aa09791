/* The Markov models of decode.py, and the cues that inference.py takes from them. */
#include "hr_steps.h"

#define LOWEST_EDGE_BPM (HR_LOWEST_BPM - 0.5f)

void hr_belief_init(hr_belief *belief) {
    for (int bin = 0; bin < HR_BINS; bin++) belief->bins[bin] = 1.0f / HR_BINS;
    belief->pulse = belief->uneven = 0;
}

void hr_softmax(const float *logits, int count, float *chances) {
    float highest = hr_highest(logits, count);
    for (int n = 0; n < count; n++) chances[n] = expf(logits[n] - highest);
    float total = hr_sum(chances, count);
    for (int n = 0; n < count; n++) chances[n] /= total;
}

static float logistic(float log_odds) { return 1 / (1 + expf(-log_odds)); }

static float log_odds_of(float chance) {
    chance = hr_clip(chance, 1 - HR_HIGHEST_PROBABILITY, HR_HIGHEST_PROBABILITY);
    return logf(chance / (1 - chance));
}

/* What the window says of itself. One that is not usable says nothing. */
static void find_evidence(const float *logits, int is_usable, hr_belief *own) {
    if (!is_usable) {
        hr_belief_init(own);
        return;
    }
    hr_softmax(logits, HR_BINS, own->bins);
    float log_total = hr_highest(logits, HR_BINS) - logf(hr_highest(own->bins, HR_BINS));
    float pulse = log_total - logits[HR_BINS] - HR_DOUBT;
    own->pulse = hr_clip(pulse, -HR_LARGEST_LOG_ODDS, HR_LARGEST_LOG_ODDS);
    own->uneven = hr_clip(logits[HR_BINS + 1], -HR_LARGEST_LOG_ODDS, HR_LARGEST_LOG_ODDS);
}

/* The earlier windows choose the peak, and the window itself says where exactly it lies. */
static void find_posterior(const hr_belief *own, const hr_belief *earlier, float *posterior) {
    for (int bin = 0; bin < HR_BINS; bin++) {
        float blurred = hr_blur[0] * earlier->bins[bin];
        for (int apart = 1; apart < HR_BLUR_TAPS; apart++) {
            if (bin - apart >= 0) blurred += hr_blur[apart] * earlier->bins[bin - apart];
            if (bin + apart < HR_BINS) blurred += hr_blur[apart] * earlier->bins[bin + apart];
        }
        posterior[bin] = blurred * (own->bins[bin] + HR_LEAST_PROBABILITY);
    }
    float total = hr_sum(posterior, HR_BINS);
    for (int bin = 0; bin < HR_BINS; bin++) posterior[bin] /= total;
}

static float quantile(const float *posterior, float level) {
    int bin = 0;
    float below = 0;
    while (bin < HR_BINS - 1 && below + posterior[bin] < level) below += posterior[bin++];
    return LOWEST_EDGE_BPM + bin + (level - below) / posterior[bin];
}

static float mass_below(const float *posterior, float limit_bpm) {
    return hr_sum(posterior, (int)hr_clip(rintf(limit_bpm - LOWEST_EDGE_BPM), 0, HR_BINS));
}

static float share_near(const float *bins, float hr_bpm) {
    float near = 0;
    for (int bin = 0; bin < HR_BINS; bin++) {
        float apart_bpm = fabsf(HR_LOWEST_BPM + bin - hr_bpm);
        near += bins[bin] * hr_clip(HR_NEAR_BPM + 0.5f - apart_bpm, 0, 1);
    }
    return near / hr_sum(bins, HR_BINS);
}

/* What each input plane shows at the rates that the network believes in, and over all rates. */
static void find_plane_cues(const hr_tracker *tracker, const float *bins, float *cues) {
    for (int plane = 0; plane < HR_PLANES; plane++) {
        float believed = 0, everywhere = 0;
        for (int bin = 0; bin < HR_INPUT_BINS; bin++) {
            believed += (bins[2 * bin] + bins[2 * bin + 1]) * tracker->planes[bin][plane];
            everywhere += tracker->planes[bin][plane];
        }
        cues[plane] = believed;
        cues[HR_PLANES + plane] = everywhere / HR_INPUT_BINS;
    }
}

static float forward_two_states(float earlier, float own) {
    float chance = logistic(earlier + own * HR_EVIDENCE);
    return log_odds_of(HR_SWITCH_PROBABILITY + (1 - 2 * HR_SWITCH_PROBABILITY) * chance);
}

/* Carry the belief on to the next window. A Laplace step is one decay upwards and one downwards,
 * so it needs no matrix.
 */
static void forward(hr_belief *belief, const hr_belief *own, float *joint) {
    for (int bin = 0; bin < HR_BINS; bin++) {
        float likelihood = powf(own->bins[bin], HR_EVIDENCE * HR_DAMPING) + HR_LEAST_PROBABILITY;
        joint[bin] = belief->bins[bin] * likelihood;
    }
    float total = hr_sum(joint, HR_BINS);
    for (int bin = 0; bin < HR_BINS; bin++) joint[bin] /= total * hr_step_totals[bin];

    float from_below = 0, from_above = 0;
    for (int bin = 0; bin < HR_BINS; bin++) {
        from_below = from_below * HR_STEP_DECAY + joint[bin];
        belief->bins[bin] = from_below + HR_JUMP / HR_BINS;
    }
    for (int bin = HR_BINS - 1; bin >= 0; bin--) {
        belief->bins[bin] += from_above;
        from_above = (from_above + joint[bin]) * HR_STEP_DECAY;
    }
    belief->pulse = forward_two_states(belief->pulse, own->pulse);
    belief->uneven = forward_two_states(belief->uneven, own->uneven);
}

/* Estimate from the tracker's `logits`, fill in the cues that they give, and move on. */
hr_decoded hr_decode(hr_tracker *tracker, int is_usable) {
    hr_decode_work *work = &tracker->work.decode;
    hr_belief *own = &work->own, *earlier = &tracker->earlier;
    float *posterior = work->posterior;
    find_evidence(tracker->logits, is_usable, own);
    find_posterior(own, earlier, posterior);

    hr_decoded decoded;
    float hr_bpm = decoded.hr_bpm = quantile(posterior, 0.5f);
    decoded.pulse_probability = is_usable * logistic(earlier->pulse + own->pulse * HR_EVIDENCE);

    float *cue = work->cues;
    *cue++ = log_odds_of(mass_below(posterior, hr_bpm + HR_NEAR_BPM) -
                         mass_below(posterior, hr_bpm - HR_NEAR_BPM));
    *cue++ = log_odds_of(share_near(own->bins, hr_bpm));
    *cue++ = log_odds_of(share_near(earlier->bins, hr_bpm));
    *cue++ = logf(quantile(posterior, 0.95f) - quantile(posterior, 0.05f));
    *cue++ = own->pulse;
    *cue++ = 1; /* live */
    if (HR_JUDGE_RHYTHM) {
        *cue++ = own->uneven;
        *cue++ = earlier->uneven;
    }
    find_plane_cues(tracker, own->bins, cue);

    forward(earlier, own, work->joint);
    return decoded;
}
