"""One PPG channel, made ready for finding beats: filtered, finely sampled and upright."""

from typing import NamedTuple

import numpy as np
from scipy import ndimage

from common.filters import bandpass, bridge_gaps, resample

RATE_HZ = 125.0  # every recording is brought to this rate
BAND_HZ = (0.5, 8.0)
FILTER_ORDER = 2
FLAT_S = 1.0  # a signal that stands still for this long is missing
POLARITY_PIECE_S = 4.0


class Wave(NamedTuple):
    """Three arrays at `RATE_HZ`, and the rate that they came from."""

    height: np.ndarray
    slope: np.ndarray  # the change of height from one sample to the next
    is_missing: np.ndarray
    recorded_hz: float


def upright_wave(channel: np.ndarray, rate_hz: float) -> Wave:
    """Filter one channel (samples,), and turn it so that each beat begins with a rise."""
    is_missing = np.isnan(channel) | _is_flat(channel, rate_hz)
    bridged = bridge_gaps(np.where(is_missing, np.nan, channel))
    height = bandpass(resample(bridged, rate_hz, RATE_HZ), RATE_HZ, BAND_HZ, FILTER_ORDER)
    slope = np.gradient(height)
    is_missing = _at_wave_rate(is_missing, rate_hz, len(height))
    sign = _polarity(np.where(is_missing, 0, slope))
    return Wave(sign * height, sign * slope, is_missing, rate_hz)


def _is_flat(channel: np.ndarray, rate_hz: float) -> np.ndarray:
    repeats = np.append(False, channel[1:] == channel[:-1])
    return ndimage.grey_opening(repeats, size=round(FLAT_S * rate_hz))  # keeps the long runs


def _at_wave_rate(flags: np.ndarray, rate_hz: float, samples: int) -> np.ndarray:
    """Flag each sample of the wave that is the nearest to a flagged one, or the other way round."""
    nearest_flags = np.round(np.arange(samples) * rate_hz / RATE_HZ).astype(int)
    flagged = flags[nearest_flags.clip(max=len(flags) - 1)]
    nearest_samples = np.round(np.flatnonzero(flags) * RATE_HZ / rate_hz).astype(int)
    flagged[nearest_samples.clip(max=samples - 1)] = True
    return flagged


def _polarity(slope: np.ndarray) -> int:
    """1 or -1. A pulse rises faster than it falls, so its slope is skewed towards the rise.

    Each piece of the recording has a vote, so that a burst of movement cannot outweigh the rest.
    """
    length = round(POLARITY_PIECE_S * RATE_HZ)
    pieces = slope[: len(slope) // length * length].reshape(-1, length)
    votes = np.sign((pieces**3).sum(axis=1))
    return 1 if votes.sum() >= 0 else -1
