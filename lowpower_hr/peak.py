"""The baseline: the highest peak of the PPG's spectrum."""

import numpy as np
from scipy import signal

from common.windows import cut


def highest_peak(ppg: np.ndarray, rate_hz: float) -> np.ndarray:
    """The strongest whole bpm from 40 to 199 in each window of `ppg` (samples,)."""
    power = np.abs(np.fft.rfft(signal.detrend(cut(ppg, rate_hz)), round(60 * rate_hz)))
    return 40.0 + power[:, 40:200].argmax(axis=1)
