"""WFPV, the Wiener filter and phase vocoder that CorNET compares with.

Written from the description in Temko, IEEE TBME 64(9), 2017. It uses the past only.
"""

import numpy as np
from scipy import signal

from common.filters import bridge_gaps, resample
from common.windows import STEP_S, cut, zscore

RATE_HZ, KEEP_EVERY, POINTS = 125.0, 5, 1024
HISTORY = 15  # earlier windows in a Wiener filter's mean


def estimate(
    ppg: np.ndarray, accel: np.ndarray | None, rate_hz: float, settling: int = 15
) -> np.ndarray:
    """Heart rate in bpm of each window, from PPG (samples, channels) and `accel` (samples, 3).

    The search range is fixed for the first `settling` windows: 30 on a treadmill, else 15.
    """
    pulse, hz = _spectra(zscore(_windows(ppg, rate_hz, 2)).mean(axis=2))
    magnitude = _to_peak(np.abs(pulse))
    noise = np.zeros_like(magnitude)
    if accel is not None:
        noise = _to_peak(np.abs(_spectra(_windows(accel, rate_hz, 10))[0])).mean(axis=2)
    return _track(_wiener(magnitude, noise), 60 * _vocoder(pulse, hz), settling)


def _windows(x: np.ndarray, rate_hz: float, offset_sds: float) -> np.ndarray:
    sections = signal.butter(4, (0.4, 4), "bandpass", fs=RATE_HZ, output="sos")
    windows = cut(resample(bridge_gaps(x), rate_hz, RATE_HZ), RATE_HZ)
    # The method filters each window from rest, which suits SPC's centred signals. Raw counts sit
    # far from zero, and the filter's answer to that step would drown everything else.
    level, spread = windows.mean(axis=1, keepdims=True), windows.std(axis=1, keepdims=True)
    return signal.sosfilt(sections, windows - level * (np.abs(level) > offset_sds * spread), 1)


def _spectra(windows: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    hz = np.fft.rfftfreq(POINTS, KEEP_EVERY / RATE_HZ)
    band = slice(np.abs(hz - 1).argmin(), np.abs(hz - 3).argmin() + 1)
    return np.fft.rfft(windows[:, ::KEEP_EVERY], POINTS, axis=1)[:, band], hz[band]


def _to_peak(x: np.ndarray, axis: int = 1) -> np.ndarray:
    return x / np.maximum(x.max(axis=axis, keepdims=True), 1e-30)


def _wiener(pulse: np.ndarray, noise: np.ndarray) -> np.ndarray:
    """The sum of the spectrum under each of the two gains: (windows, bins)."""
    cleaned, total = pulse.copy(), np.empty_like(pulse)
    for now in range(len(pulse)):
        recent = slice(max(now - HISTORY, 0), now + 1)
        gain = 1 - noise[now] / (_to_peak(pulse[recent].mean(axis=0), 0) + 1e-30)
        first = pulse[now] * np.where(gain < 0, -1, gain)
        level = _to_peak(cleaned[recent].mean(axis=0), 0)
        second = pulse[now] * level / (level + noise[now] + 1e-30)
        cleaned[now] = _to_peak(second, 0)
        total[now] = first / (first.std() + 1e-30) + second / (second.std() + 1e-30)
    return total


def _vocoder(spectra: np.ndarray, hz: np.ndarray) -> np.ndarray:
    """Each bin's frequency, moved to the nearest that fits its advance in phase."""
    turns = np.diff(np.angle(spectra), axis=0) / (2 * np.pi)
    moved = np.vstack([hz, (turns + np.round(hz * STEP_S - turns)) / STEP_S])
    moved[:, 1:-1] = (moved[:, :-2] + moved[:, 1:-1] + moved[:, 2:]) / 3
    return moved


def _track(power: np.ndarray, bpm: np.ndarray, settling: int) -> np.ndarray:
    bin_bpm = 60 * RATE_HZ / KEEP_EVERY / POINTS
    track, allowed = np.empty(len(power)), np.arange(power.shape[1])
    for now in range(len(power)):
        peak = allowed[power[now, allowed].argmax()]
        track[now] = bpm[now, peak]
        if now >= 5 and abs(track[now] - track[now - 1]) > 5:
            trend = np.polyval(np.polyfit(np.arange(5), track[now - 5 : now], 1), 5)
            track[now] = 0.8 * track[now] + 0.2 * trend
        steps = np.diff(track[: now + 1])
        track[now] += 0.1 * np.sign(steps[-7:]).sum()
        reach = round((np.abs(steps).max() + 5 if now >= settling else 25) / bin_bpm)
        allowed = np.arange(max(peak - reach, 0), min(peak + reach + 1, power.shape[1]))
    return track
