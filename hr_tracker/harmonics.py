"""Which bins lie an octave apart, for the block that sets a rate beside its harmonics.

A dilation reaches a fixed number of bins, but a harmonic is further off the faster the pulse is.
"""

import functools

import numpy as np

from hr_tracker.settings import bins_of

MULTIPLES = (0.5, 1, 2)  # of a bin's rate, one for each tap
OUTSIDE = -1


@functools.cache
def taps(input_bins: int) -> np.ndarray:
    """For each input bin, the bins nearest to `MULTIPLES` of its rate, or `OUTSIDE`: (bins, 3)."""
    grid_bpm = bins_of(2 * input_bins)[::2] + 0.5
    spacing_bpm = grid_bpm[1] - grid_bpm[0]
    nearest = np.round((np.outer(grid_bpm, MULTIPLES) - grid_bpm[0]) / spacing_bpm).astype(int)
    return np.where((nearest >= 0) & (nearest < input_bins), nearest, OUTSIDE)
