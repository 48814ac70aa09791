"""Each way of finding the breathing rate, and the chest's own, for every minute of one record."""

import warnings
from typing import Any

import numpy as np
from scipy import signal

from common.archive import Arrays
from common.filters import bandpass, bridge_gaps
from hr_tracker.beats.finding import find_beats
from hr_tracker.breathing import track_breathing

MINUTE_S = 60
OURS = "ours"
BAND_HZ = (4 / 60, 1.0)
FILTER_ORDER = 2
LEAST_DEPTH = 0.3  # of a breath, over the third quartile of all swings' depths
AGREEMENT_PER_MIN = 2.0
SPECTRUM_S = 600  # padded to this length, a spectrum has a bin every 0.1 a minute


def run(settings: dict[str, Any], rate_hz: float, ppg: np.ndarray, chest: np.ndarray) -> Arrays:
    """Breaths a minute: the `reference`, and a column for each method."""
    beats = find_beats(ppg, rate_hz)
    ours = track_breathing(ppg[:, beats.channel], rate_hz, beats)
    starts_s = MINUTE_S * np.arange(len(ppg) / rate_hz // MINUTE_S)
    minutes = [slice(round(s * rate_hz), round((s + MINUTE_S) * rate_hz)) for s in starts_s]

    chest = bandpass(bridge_gaps(chest), rate_hz, BAND_HZ, FILTER_ORDER)
    columns = {
        "reference": [reference_per_min(chest[minute], rate_hz) for minute in minutes],
        OURS: [ours.between(start_s, start_s + MINUTE_S) for start_s in starts_s],
    }
    pulse = bridge_gaps(ppg[:, 0])
    with warnings.catch_warnings(action="ignore"):
        for name in settings["rivals"]:
            columns[name] = [RIVALS[name](pulse[minute], rate_hz) for minute in minutes]
    return {name: np.array(rates, float) for name, rates in columns.items()}


def reference_per_min(chest: np.ndarray, rate_hz: float) -> float:
    """The rate of counted breaths, or NaN unless the spectrum's peak agrees with it."""
    _, swings = signal.find_peaks(chest, prominence=0)
    if not len(swings["prominences"]):
        return np.nan
    least_depth = LEAST_DEPTH * np.percentile(swings["prominences"], 75)
    breaths, _ = signal.find_peaks(chest, prominence=least_depth)
    if len(breaths) < 3:
        return np.nan
    counted = MINUTE_S * rate_hz / np.diff(breaths).mean()

    hz, power = signal.periodogram(chest, rate_hz, "hann", round(SPECTRUM_S * rate_hz))
    spectral = MINUTE_S * hz[power.argmax()]
    return float(counted) if abs(counted - spectral) <= AGREEMENT_PER_MIN else np.nan


def _heartpy(ppg: np.ndarray, rate_hz: float) -> float:
    import heartpy

    try:
        _, measures = heartpy.process(heartpy.scale_data(ppg), rate_hz)
    except heartpy.exceptions.BadSignalWarning:
        return np.nan
    return float(MINUTE_S * measures["breathingrate"])


def _neurokit(ppg: np.ndarray, rate_hz: float) -> float:
    import neurokit2

    try:
        pulse, _ = neurokit2.ppg_process(ppg, sampling_rate=rate_hz)
        chest = neurokit2.ecg_rsp(pulse["PPG_Rate"].to_numpy(), sampling_rate=rate_hz)
        return float(np.mean(neurokit2.rsp_rate(chest, sampling_rate=rate_hz)))
    except (IndexError, ValueError):  # too few beats or breaths
        return np.nan


RIVALS = {"HeartPy": _heartpy, "NeuroKit2": _neurokit}
