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
HARMONIC_GROWTH = 2.0  # a harmonic's power at most, over that of the taller of the two below it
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
    A harmonic lies at a multiple of the rate, and has lower harmonics under it.
    """
    windows = np.arange(len(power))
    peak = ABOVE_RANGE + power[:, ABOVE_RANGE:].argmax(axis=1)
    height = power[windows, peak]

    rate_hz = hr_bpm / 60
    order = np.floor(_HZ[peak] / rate_hz + 0.5).astype(int)
    apart = np.minimum(np.abs(_HZ[peak] - order * rate_hz) / APART_HZ, 1)
    off_a_multiple = height * apart**2

    one_below = power[windows, _lower_harmonic(peak, order, 1)]
    two_below = power[windows, _lower_harmonic(peak, order, 2)]  # a wave may lack the even ones
    above_the_series = height - HARMONIC_GROWTH * np.maximum(one_below, two_below)

    least = LEAST_HIGH_BAND * power.sum(axis=1) + TINY  # or rounding would make the peak
    unexplained = np.maximum(off_a_multiple, above_the_series)
    share = unexplained / (power[:, TOP_OCTAVE:].sum(axis=1) + least)
    return np.asarray(np.maximum(share - NOISE_SHARE, 0))


def _lower_harmonic(peak: np.ndarray, order: np.ndarray, below: int) -> np.ndarray:
    """The bin of the harmonic so many `below` the one at `peak`, or else of the fundamental."""
    lower_order = np.maximum(order - below, 1)
    return np.asarray((peak * lower_order + order // 2) // order)


def cue_count(settings: Settings) -> int:
    return settings.sense_bandwidth + settings.sense_above_range


def cues(settings: Settings, ppg: np.ndarray, hr_bpm: np.ndarray) -> list[np.ndarray]:
    """Those that a model was calibrated with, from contexts and each one's likeliest rate."""
    if not cue_count(settings):
        return []
    power = tapered_power(ppg)
    found = []
    if settings.sense_bandwidth:
        found.append(level(power))
    if settings.sense_above_range:
        found.append(peak_above_range(power, hr_bpm))
    return found
