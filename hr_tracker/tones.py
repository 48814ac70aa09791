"""A steady tone counts as a pulse, whatever the network says.

The network knows a slow pulse from slow noise by its harmonics. A narrow filter removes those, and
a sine that someone makes to try the tracker has none.
"""

import numpy as np

from hr_tracker.inference import Decoded
from hr_tracker.settings import CONTEXT, RATE_HZ, WINDOW
from hr_tracker.windows import Windows

TONES_BPM = (35, 250)  # a slower one may be breathing
SEARCHED_BPM = np.linspace(-2, 2, 9)  # around the estimate
# The share of the power that one sinusoid must hold, in so many samples. Noise from a slow sensor
# can look like a tone for a short while, so the window alone needs more than its whole context.
LEAST_SHARE = {CONTEXT: 0.8, WINDOW: 0.97}
IN_DOUBT_BELOW = 0.99  # chance of a pulse
TINY = 1e-30


def accept_tones(decoded: Decoded, windows: Windows, first: int = 0) -> Decoded:
    """`decoded` has the `windows` from `first` on."""
    hr_bpm = decoded.estimates[0]
    is_in_range = (hr_bpm >= TONES_BPM[0]) & (hr_bpm <= TONES_BPM[1])
    in_doubt = np.flatnonzero(is_in_range & (decoded.pulse_probability < IN_DOUBT_BELOW))
    if not len(in_doubt):
        return decoded

    ppg, _ = windows.contexts(first + in_doubt)
    pulse_probability = decoded.pulse_probability.copy()
    for samples, least in LEAST_SHARE.items():
        is_a_tone = _share_of_a_sinusoid(ppg[..., -samples:], hr_bpm[in_doubt]) >= least
        pulse_probability[in_doubt[is_a_tone]] = 1
    return decoded._replace(pulse_probability=pulse_probability)


def _share_of_a_sinusoid(ppg: np.ndarray, hr_bpm: np.ndarray) -> np.ndarray:
    """Of the power of windows (n, channels, samples), near `hr_bpm` and in the best channel."""
    samples = ppg.shape[-1]
    minutes = np.arange(samples) / RATE_HZ / 60
    ppg = ppg - ppg.mean(axis=-1, keepdims=True)
    shifted = ppg * np.exp(-2j * np.pi * hr_bpm[:, None, None] * minutes)
    amplitudes = shifted @ np.exp(-2j * np.pi * minutes[:, None] * SEARCHED_BPM)
    power_of_line = 2 * np.abs(amplitudes).max(axis=-1) ** 2 / samples
    return np.asarray((power_of_line / (np.sum(ppg**2, axis=-1) + TINY)).max(axis=1))
