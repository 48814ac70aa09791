"""Training signals with no pulse in them, each (count, 3, 200) at the tracker's rate."""

import numpy as np
from scipy import fft

from common.simulator import noise
from common.simulator.noise import Generator
from hr_tracker import waves
from hr_tracker.settings import CONTEXT, RATE_HZ

MARGIN = 20  # samples on each side, which a filter's edge may spoil
SAMPLES = CONTEXT + 2 * MARGIN
OVERSAMPLING = 4
SLOW_SENSOR_HZ = (1.0, 10.0)
BREATHS_A_MINUTE = (6, 31)
SHARES = (0.45, 0.35, 0.2)  # of the three kinds below


def draw(rng: Generator, count: int) -> np.ndarray:
    kinds = (_off_the_skin, _interpolated, _breathing)
    counts = rng.multinomial(count, SHARES)
    signals = [kind(rng, number) for kind, number in zip(kinds, counts, strict=True)]
    return rng.permutation(np.concatenate(signals))[..., MARGIN:-MARGIN]


def _low_passed(x: np.ndarray, rate_hz: float, cutoff_hz: np.ndarray) -> np.ndarray:
    hz = np.arange(x.shape[-1]) * rate_hz / (2 * x.shape[-1])
    return fft.idct(fft.dct(x) * (1 + (hz / cutoff_hz) ** 16) ** -0.5)


def _off_the_skin(rng: Generator, count: int) -> np.ndarray:
    """Noise behind a filter, or else the filter's edge would pass for a pulse."""
    raw = noise.pulseless(rng, 3 * count, SAMPLES, RATE_HZ).reshape(count, 3, SAMPLES)
    usual_hz = rng.uniform(3, 7.5, (count, 1, 1))
    narrow_hz = rng.uniform(0.6, 3, (count, 1, 1))
    cutoff_hz = np.where(rng.random((count, 1, 1)) < 0.7, usual_hz, narrow_hz)
    return _low_passed(raw, RATE_HZ, cutoff_hz)


def _interpolated(rng: Generator, count: int) -> np.ndarray:
    """Noise from a slow sensor, whose samples were joined by lines or held."""
    fine_hz = OVERSAMPLING * RATE_HZ
    slowest, fastest = np.log(SLOW_SENSOR_HZ)
    sensor_hz = np.exp(rng.uniform(slowest, fastest, (count, 1, 1)))
    place = np.arange(OVERSAMPLING * SAMPLES) * sensor_hz / fine_hz + rng.random((count, 1, 1))
    earlier = place.astype(int)
    samples = noise.white(rng, count, 3, SAMPLES)
    before = np.take_along_axis(samples, earlier, axis=2)
    after = np.take_along_axis(samples, earlier + 1, axis=2)
    is_joined = rng.random((count, 1, 1)) < 0.75
    fine = before + is_joined * (place - earlier) * (after - before)
    return _low_passed(fine, fine_hz, rng.uniform(4, 6, (count, 1, 1)))[..., ::OVERSAMPLING]


def _breathing(rng: Generator, count: int) -> np.ndarray:
    """A slow, smooth swing over noise."""
    breaths = waves.breaths(rng, count, BREATHS_A_MINUTE, SAMPLES)
    size = np.exp(rng.uniform(0, 8, (count, 1, 1)))
    return size * breaths + _off_the_skin(rng, count)
