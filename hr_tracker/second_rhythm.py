"""With no accelerometer, a second steady rhythm lowers the chance that the first is the pulse.

Steps can look just like a pulse. The weaker rhythm beside them is then the only sign of it.
"""

import numpy as np

from hr_tracker.inference import Decoded
from hr_tracker.settings import CONTEXT, RATE_HZ
from hr_tracker.windows import Windows

GRID_BPM = np.arange(40, 250, 3)
APART_BPM = 24  # from every harmonic of the estimate; breathing puts lines nearer than that
# Of the validation people's resting fingers, about one window in a hundred has so strong a line.
LEAST_SHARE = 0.01  # of the highest peak's power
LEAST_SNR = 100
NOISE_QUANTILE = 0.25  # of the spectrum
HIGHEST_PROBABILITY = 0.7  # of a pulse, with a second rhythm; a clear window still gets its rate
TINY = 1e-30

_MINUTES = np.arange(CONTEXT - 1) / RATE_HZ / 60
_TAPERED_DFT = np.hanning(CONTEXT - 1)[:, None] * np.exp(-2j * np.pi * np.outer(_MINUTES, GRID_BPM))


def cap_probability(decoded: Decoded, windows: Windows, first: int = 0) -> Decoded:
    """`decoded` has the `windows` from `first` on."""
    has_accel = windows.has_accel(first + np.arange(len(decoded.pulse_probability)))
    rows = np.flatnonzero(~has_accel & (decoded.pulse_probability > HIGHEST_PROBABILITY))
    if not len(rows):
        return decoded

    ppg, _ = windows.contexts(first + rows)
    pulse_probability = decoded.pulse_probability.copy()
    has_a_second = _has_a_second_rhythm(ppg, decoded.estimates[0][rows])
    pulse_probability[rows[has_a_second]] = HIGHEST_PROBABILITY
    return decoded._replace(pulse_probability=pulse_probability)


def _has_a_second_rhythm(ppg: np.ndarray, hr_bpm: np.ndarray) -> np.ndarray:
    power = _power_of_the_slope(ppg)
    harmonic = np.maximum(np.round(GRID_BPM / hr_bpm[:, None]), 1)
    is_apart = np.abs(GRID_BPM - harmonic * hr_bpm[:, None]) >= APART_BPM
    second = np.max(power * is_apart, axis=1)
    noise = np.quantile(power, NOISE_QUANTILE, axis=1)
    is_strong = second > LEAST_SHARE * power.max(axis=1)
    return np.asarray(is_strong & (second > LEAST_SNR * noise))


def _power_of_the_slope(ppg: np.ndarray) -> np.ndarray:
    """From contexts (n, channels, samples) in any units to (n, `GRID_BPM`)."""
    slope = np.diff(ppg, axis=-1)
    slope = slope / (np.abs(slope).max(axis=-1, keepdims=True) + TINY)
    by_channel = np.abs(slope.reshape(-1, CONTEXT - 1) @ _TAPERED_DFT) ** 2
    return np.asarray(by_channel.reshape(*ppg.shape[:2], len(GRID_BPM)).sum(axis=1))
