"""What each beat's own shape tells: its exact time, and how like its neighbours it is."""

import numpy as np
from scipy import ndimage

from common.filters import interpolate
from hr_tracker.beats.wave import RATE_HZ, Wave

SMOOTHING_S = 0.045  # the SD of a Gaussian, which quietens the slope before its top is sought
REACH_S = 0.06  # how far that may move the top
SPAN = (-0.35, 0.55)  # of a shape, in intervals from the steepest point
LONGEST_SCALE_S = 1.0  # a slower heart pauses for longer, and its pulse is no wider
POINTS = 24  # of a shape
NEIGHBOURS = 31  # beats whose mean is the usual shape
# Against the ECG, beats' times are off by this many times what their shapes alone suggest.
JITTER_FACTOR = 2.0


def top_between_samples(x: np.ndarray, samples: np.ndarray, reach: int) -> np.ndarray:
    """The top of `x` within `reach` of each sample, by a parabola through three samples."""
    around = np.clip(samples[:, None] + np.arange(-reach, reach + 1), 1, len(x) - 2)
    top = around[np.arange(len(samples)), x[around].argmax(axis=1)]
    tilt = (x[top + 1] - x[top - 1]) / 2
    bend = 2 * x[top] - x[top - 1] - x[top + 1]
    shift = np.divide(tilt, bend, out=np.zeros(len(top)), where=bend > 0)
    return top + shift.clip(-1 / 2, 1 / 2)


def steepest_s(wave: Wave, samples: np.ndarray) -> np.ndarray:
    """The time of the steepest point of the rise at each of `samples`."""
    slope = ndimage.gaussian_filter1d(wave.slope, SMOOTHING_S * RATE_HZ)
    return top_between_samples(slope, samples, round(REACH_S * RATE_HZ)) / RATE_HZ


def likeness(x: np.ndarray, time_s: np.ndarray, expected_s: np.ndarray) -> np.ndarray:
    """The correlation of `x` around each beat with its mean around the neighbouring beats."""
    shapes = _standardised(_shapes(x, time_s, expected_s))
    usual = _standardised(_sum_of_neighbours(shapes))
    return (shapes * usual).sum(axis=1)


def jitter_s(
    wave: Wave, time_s: np.ndarray, expected_s: np.ndarray, is_clear: np.ndarray
) -> np.ndarray:
    """The SD to expect of the error in each beat's time.

    A beat is timed where the wave's curvature crosses zero. Noise in the curvature moves that
    crossing, and the further the gentler the crossing is. The noise is what remains of the beat's
    curvature without the usual shape, which is that of its clear neighbours.
    """
    curvature = ndimage.gaussian_filter1d(wave.height, SMOOTHING_S * RATE_HZ, order=2)
    shapes = _shapes(curvature, time_s, expected_s)
    usual = _unit_length(_sum_of_neighbours(shapes * is_clear[:, None]))
    sizes = (shapes * usual).sum(axis=1, keepdims=True)
    noise = (shapes - sizes * usual).std(axis=1)
    change_a_second = np.abs(interpolate(np.gradient(curvature), time_s * RATE_HZ)) * RATE_HZ
    return JITTER_FACTOR * np.divide(
        noise, change_a_second, out=np.ones(len(noise)), where=change_a_second > 0
    )


def _shapes(x: np.ndarray, time_s: np.ndarray, expected_s: np.ndarray) -> np.ndarray:
    """`x` around each beat: (beats, POINTS)."""
    scale_s = np.minimum(expected_s, LONGEST_SCALE_S)
    points_s = time_s[:, None] + scale_s[:, None] * np.linspace(*SPAN, POINTS)
    return interpolate(x, points_s * RATE_HZ)


def _sum_of_neighbours(shapes: np.ndarray) -> np.ndarray:
    sums = ndimage.convolve1d(shapes, np.ones(NEIGHBOURS), axis=0, mode="constant")
    return np.asarray(sums - shapes)  # no beat vouches for itself


def _standardised(rows: np.ndarray) -> np.ndarray:
    """Give each row a mean of 0 and a length of 1."""
    return _unit_length(rows - rows.mean(axis=1, keepdims=True))


def _unit_length(rows: np.ndarray) -> np.ndarray:
    length = np.linalg.norm(rows, axis=1, keepdims=True)
    return rows / np.where(length > 0, length, 1)
