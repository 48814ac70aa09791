"""Cues for the calibration from the top of the spectrum, which the network's planes show badly.

The planes end with the bins, and their untapered spectra leak more than a narrow filter does.
"""

import numpy as np

from hr_tracker.features import FFT_SAMPLES, TINY, tapered_power
from hr_tracker.settings import BPM, RATE_HZ, Settings

HIGH_BAND_HZ = 4.0  # and above, where a narrow filter leaves nothing
LEAST_HIGH_BAND = 1e-5  # the smallest share of the power there that is told apart
TOP_BIN_HZ = BPM[-1] / 60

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


def peak_above_range(power: np.ndarray) -> np.ndarray:
    """The tallest peak above the bins, as a share of the power from their top octave upwards.

    It is large for a pulse too fast for the bins, whose breathing could pass for the pulse. It is
    small for noise, and for a harmonic, since the one before it counts in that power too.
    """
    peak = power[:, ABOVE_RANGE:].max(axis=1)
    beside_it = power[:, TOP_OCTAVE:].sum(axis=1)
    floor = LEAST_HIGH_BAND * power.sum(axis=1) + TINY  # or rounding would make the peak
    return np.asarray(peak / (beside_it + floor))


def cue_count(settings: Settings) -> int:
    return settings.sense_bandwidth + settings.sense_above_range


def cues(settings: Settings, ppg: np.ndarray) -> list[np.ndarray]:
    """Those that a model of these `settings` was calibrated with, from contexts."""
    power = tapered_power(ppg)
    found = []
    if settings.sense_bandwidth:
        found.append(level(power))
    if settings.sense_above_range:
        found.append(peak_above_range(power))
    return found
