"""HeartPy and NeuroKit2 on the tracker's windows. They need the `baselines` extra."""

import warnings

import numpy as np

from common.beats import heart_rate
from common.windows import window_starts


def _heartpy(ppg: np.ndarray, rate_hz: float) -> np.ndarray:
    import heartpy

    band = heartpy.filter_signal(ppg, [0.7, 3.5], rate_hz, order=3, filtertype="bandpass")
    try:
        work, _ = heartpy.process(heartpy.scale_data(band), rate_hz, bpmmax=220)
    except heartpy.exceptions.BadSignalWarning:
        return np.empty(0)
    return np.asarray(work["peaklist"])


def _neurokit(ppg: np.ndarray, rate_hz: float) -> np.ndarray:
    import neurokit2

    clean = neurokit2.ppg_clean(ppg, sampling_rate=rate_hz)
    return np.asarray(neurokit2.ppg_findpeaks(clean, sampling_rate=rate_hz)["PPG_Peaks"])


def run(library: str, rate_hz: float, **records: np.ndarray) -> dict[str, np.ndarray]:
    """Each window's rate from the peaks that `library` finds in one PPG channel, or NaN."""
    find = {"heartpy": _heartpy, "neurokit2": _neurokit}[library]
    found = {}
    for name, ppg in records.items():
        with warnings.catch_warnings(action="ignore"):
            beats_s = find(ppg, rate_hz) / rate_hz
        found[name] = heart_rate(beats_s, window_starts(len(ppg), rate_hz) / rate_hz)
    return found
