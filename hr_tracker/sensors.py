"""What a sensor and its site do to a pulse, for training. Contexts are (n, 3, 200)."""

import numpy as np
from scipy import fft

from common.simulator import noise
from common.simulator.noise import Generator
from hr_tracker import waves
from hr_tracker.settings import CONTEXT, RATE_HZ

NOISE_SD = (0.04, 1.3)  # beside a signal whose steps from sample to sample have an SD of 1
NOISE_CUTOFF_HZ = (4.0, 9.0)  # from the anti-alias filter; a sensor at 12.5 Hz passes none
COARSE_SHARE = 0.15
QUANTUM = (0.2, 1.5)
HIGHEST_CUTOFF_HZ = 6.0
LEAST_CUTOFF = 1.4  # times the pulse's frequency
NARROW_CUTOFF = (0.9, 1.6)  # the same, for a filter that leaves no harmonics
LOWEST_CUTOFF_HZ = 1.5
ECHO = (0.2, 0.7)  # of the beat's height
ECHO_DELAY_S = (0.2, 0.38)
BREATHS_A_MINUTE = (14, 38)
BREATH_SIZE = (0.2, 4.0)  # times the signal's SD
_DCT_HZ = np.arange(CONTEXT) * RATE_HZ / (2 * CONTEXT)


def _log_uniform(rng: Generator, limits: tuple[float, float], count: int) -> np.ndarray:
    lowest, highest = np.log(limits)
    return np.exp(rng.uniform(lowest, highest, (count, 1, 1)))


def _low_passed(x: np.ndarray, cutoff_hz: np.ndarray) -> np.ndarray:
    return np.asarray(fft.idct(fft.dct(x) / np.sqrt(1 + (_DCT_HZ / cutoff_hz) ** 8)))


def cheap(rng: Generator, ppg: np.ndarray) -> np.ndarray:
    """White noise, and at times a converter with few levels."""
    count = len(ppg)
    white = noise.white(rng, *ppg.shape)
    filtered = _low_passed(white, rng.uniform(*NOISE_CUTOFF_HZ, (count, 1, 1)))
    noisy = ppg + _log_uniform(rng, NOISE_SD, count) * filtered
    quantum = _log_uniform(rng, QUANTUM, count)
    is_coarse = rng.random((count, 1, 1)) < COARSE_SHARE
    return np.where(is_coarse, np.round(ppg / quantum) * quantum, noisy)


def smoothed(rng: Generator, ppg: np.ndarray, hr_bpm: np.ndarray) -> np.ndarray:
    """A low-pass filter, which at its narrowest leaves the pulse no harmonics."""
    lowest_hz = np.minimum(LEAST_CUTOFF * hr_bpm / 60, HIGHEST_CUTOFF_HZ).clip(LOWEST_CUTOFF_HZ)
    cutoff_hz = rng.uniform(lowest_hz, HIGHEST_CUTOFF_HZ)
    return _low_passed(ppg, cutoff_hz[:, None, None])


def narrowed(rng: Generator, ppg: np.ndarray, hr_bpm: np.ndarray) -> np.ndarray:
    """A low-pass filter at about the pulse's own frequency."""
    cutoff_hz = rng.uniform(*NARROW_CUTOFF, len(ppg)) * hr_bpm / 60
    return _low_passed(ppg, cutoff_hz.clip(LOWEST_CUTOFF_HZ)[:, None, None])


def with_breathing(rng: Generator, ppg: np.ndarray) -> np.ndarray:
    """A swing of the baseline, which can be as fast as a slow pulse."""
    count = len(ppg)
    breaths = waves.breaths(rng, count, BREATHS_A_MINUTE, CONTEXT)
    size = _log_uniform(rng, BREATH_SIZE, count) * ppg.std(axis=2, keepdims=True)
    return np.asarray(ppg + size * breaths)


def pre_emphasised(rng: Generator, ppg: np.ndarray) -> np.ndarray:
    """A high-pass filter, which at its strongest gives the pulse's slope."""
    previous = np.concatenate([ppg[..., :1], ppg[..., :-1]], axis=-1)
    return ppg - rng.uniform(0.5, 1, (len(ppg), 1, 1)) * previous


def with_echo(rng: Generator, ppg: np.ndarray) -> np.ndarray:
    """A later copy of each beat, which is how a tall dicrotic wave looks."""
    count = len(ppg)
    delay = rng.uniform(*ECHO_DELAY_S, (count, 1, 1)) * RATE_HZ
    mirrored = np.concatenate([ppg, ppg[..., ::-1]], axis=-1)
    turns = fft.rfftfreq(2 * CONTEXT) * delay
    echo = fft.irfft(fft.rfft(mirrored) * np.exp(-2j * np.pi * turns))[..., :CONTEXT]
    return ppg + rng.uniform(*ECHO, (count, 1, 1)) * echo
