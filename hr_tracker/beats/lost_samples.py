"""Intervals from which the device has lost a sample, with no trace in its clock.

A sensor that runs a little faster than its recorder loses one every so often: GalaxyPPG's watch
about every 14 s. At 25 Hz each takes 40 ms from an interval, which is more than most hearts' RMSSD.
"""

import numpy as np
from scipy import ndimage, stats

from hr_tracker.variability import SPREAD_OF

SHORT_BY_SAMPLES = (0.5, 1.75)  # one sample, give or take the heart's own change
STANDS_OUT_SDS = 2.5  # of the rhythm's own changes
MEDIAN_SIZE_SDS = stats.norm.ppf(0.75)  # of a normal variable


def is_a_sample_short(intervals_s: np.ndarray, rate_hz: float) -> np.ndarray:
    """Whether each interval is a sample shorter than its neighbours, in a rhythm too even for that.

    In a rhythm that varies by more, a lost sample cannot be seen, and changes RMSSD little.
    """
    neighbours_s = ndimage.convolve1d(intervals_s, [0.5, 0, 0.5], mode="mirror")
    short_by_s = neighbours_s - intervals_s
    sd_s = ndimage.median_filter(np.abs(short_by_s), SPREAD_OF, mode="mirror") / MEDIAN_SIZE_SDS
    least_s, most_s = np.divide(SHORT_BY_SAMPLES, rate_hz)
    is_one_sample = (short_by_s > least_s) & (short_by_s < most_s)
    return is_one_sample & (short_by_s > STANDS_OUT_SDS * sd_s)
