"""Cues for the calibration from the top of the spectrum, which the network's planes show badly.

The planes end with the bins, and their untapered spectra leak more than a narrow filter does.
"""

import numpy as np

from hr_tracker.features import FFT_SAMPLES, TINY, tapered_power
from hr_tracker.settings import BPM, RATE_HZ, Settings

HIGH_BAND_HZ = 4.0  # and above, where a narrow filter leaves nothing
LEAST_HIGH_BAND = 1e-5  # the smallest share of the power there that is told apart
TOP_BIN_HZ = BPM[-1] / 60
APART_HZ = 0.15  # a peak this far from a harmonic is no part of it
NOISE_SHARE = 0.06  # which the tallest peak of white noise seldom passes

# Where each band starts in the spectrum.
_HZ = np.fft.rfftfreq(FFT_SAMPLES, 1 / RATE_HZ)
HIGH_BAND = int(np.searchsorted(_HZ, HIGH_BAND_HZ))
ABOVE_RANGE = int(np.searchsorted(_HZ, TOP_BIN_HZ))
TOP_OCTAVE = int(np.searchsorted(_HZ, TOP_BIN_HZ / 2))


def level(power: np.ndarray) -> np.ndarray:
    """log10 of the share of each window's power above `HIGH_BAND_HZ`.

    A wave with no harmonics may be steps, unless the sensor's filter passes no harmonics at all.
    """
    share = power[:, HIGH_BAND:].sum(axis=1) / (power.sum(axis=1) + TINY)
    return np.asarray(np.log10(share + LEAST_HIGH_BAND))


def peak_above_range(power: np.ndarray, hr_bpm: np.ndarray) -> np.ndarray:
    """How far the tallest peak above the bins stands out, unless it is a harmonic of `hr_bpm`.

    It does where the pulse is too fast for the bins, and `hr_bpm` is the rate of the breathing.
    """
    above_range = power[:, ABOVE_RANGE:]
    least = LEAST_HIGH_BAND * power.sum(axis=1) + TINY  # or rounding would make the peak
    share = above_range.max(axis=1) / (power[:, TOP_OCTAVE:].sum(axis=1) + least)

    peak_hz = _HZ[ABOVE_RANGE + above_range.argmax(axis=1)]
    rate_hz = hr_bpm / 60
    harmonic_hz = rate_hz * np.floor(peak_hz / rate_hz + 0.5)
    apart = np.minimum(np.abs(peak_hz - harmonic_hz) / APART_HZ, 1)
    return np.asarray(np.maximum(share * apart**2 - NOISE_SHARE, 0))


def cue_count(settings: Settings) -> int:
    return settings.sense_bandwidth + settings.sense_above_range


def cues(settings: Settings, ppg: np.ndarray, hr_bpm: np.ndarray) -> list[np.ndarray]:
    """Those that a model was calibrated with, from contexts and each one's likeliest rate."""
    power = tapered_power(ppg)
    found = []
    if settings.sense_bandwidth:
        found.append(level(power))
    if settings.sense_above_range:
        found.append(peak_above_range(power, hr_bpm))
    return found
