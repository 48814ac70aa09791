"""R peaks from an ECG, and heart rate from beats."""

import numpy as np
from scipy import ndimage, signal

from common.filters import bandpass, bridge_gaps
from common.windows import WINDOW_S

REFRACTORY_S = 0.2
T_WAVE_S = 0.36


def pan_tompkins(ecg: np.ndarray, rate_hz: float) -> np.ndarray:
    """Beat times in seconds (Pan and Tompkins, IEEE TBME 32(3), 1985), filtered both ways."""
    band = bandpass(bridge_gaps(ecg), rate_hz, (5, 15), 2)
    slope = np.gradient(band)
    width = round(0.15 * rate_hz)
    energy = ndimage.uniform_filter1d(slope**2, width)
    peaks = signal.find_peaks(energy, distance=round(REFRACTORY_S * rate_hz))[0]
    if not len(peaks):
        return np.empty(0)
    steepest = ndimage.maximum_filter1d(np.abs(slope), width)[peaks]
    beats = _adaptive_threshold(*(v.tolist() for v in (peaks / rate_hz, energy[peaks], steepest)))
    return _refine(np.abs(band), peaks[beats], width // 2) / rate_hz


def _adaptive_threshold(times: list[float], heights: list[float], slopes: list[float]) -> list[int]:
    """Sort peaks into beats and noise, searching back when a beat is overdue."""
    level, noise = np.percentile(heights[:40], [85, 25]).tolist()
    beats: list[int] = []
    usual_s = 1.0

    def is_t_wave(peak: int) -> bool:
        last = beats[-1]
        return times[peak] - times[last] < T_WAVE_S and slopes[peak] < slopes[last] / 2

    for peak, height in enumerate(heights):
        threshold = noise + (level - noise) / 4
        if beats and times[peak] - times[beats[-1]] > 1.66 * usual_s:
            passed = [p for p in range(max(beats[-1] + 1, peak - 12), peak) if not is_t_wave(p)]
            best = max(passed, key=heights.__getitem__, default=None)
            if best is not None and heights[best] > threshold / 2:
                beats.append(best)
                level += (heights[best] - level) / 4
            elif times[peak] - times[beats[-1]] > 3:
                level /= 2  # an artefact has lifted the level above every beat
        if height > threshold and not (beats and is_t_wave(peak)):
            beats.append(peak)
            level += (height - level) / 8
            recent = beats[-9:]
            if len(recent) > 1:
                usual_s = (times[peak] - times[recent[0]]) / (len(recent) - 1)
        else:
            noise += (height - noise) / 8
    return beats


def cwt_beats(ecg: np.ndarray, rate_hz: float) -> np.ndarray:
    """Beat times in seconds: modulus maxima of a Mexican-hat transform at the scales of a QRS."""
    x = bridge_gaps(ecg)
    x = x - x.mean()
    # The Mexican hat is a Gaussian's second derivative. These scales centre on 22 and 15 Hz.
    sigmas = np.array([0.010, 0.015]) * rate_hz
    modulus = sum(np.abs(ndimage.gaussian_filter1d(x, s, order=2)) * s**2 for s in sigmas)
    peaks = signal.find_peaks(modulus, distance=round(0.25 * rate_hz))[0]
    if not len(peaks):
        return np.empty(0)
    # Any 2 s hold a beat, and the median over neighbouring peaks passes over artefacts.
    tallest = ndimage.maximum_filter1d(modulus, round(2 * rate_hz))[peaks]
    return peaks[np.asarray(modulus)[peaks] > 0.45 * ndimage.median_filter(tallest, 31)] / rate_hz


def _refine(x: np.ndarray, peaks: np.ndarray, reach: int) -> np.ndarray:
    around = np.clip(peaks[:, None] + np.arange(-reach, reach + 1), 0, len(x) - 1)
    return np.unique(around[np.arange(len(peaks)), x[around].argmax(axis=1)])


def heart_rate(beats_s: np.ndarray, starts_s: np.ndarray, steady: bool = False) -> np.ndarray:
    """The mean rate in bpm of the beats in each 8 s window, or NaN with fewer than three.

    With `steady`, a window in which a beat seems missed or doubled is NaN too.
    """
    firsts, stops = (np.searchsorted(beats_s, starts_s + shift) for shift in (0, WINDOW_S))
    rates = np.full(len(starts_s), np.nan)
    whole = stops - firsts >= 3
    first, last = firsts[whole], stops[whole] - 1
    rates[whole] = 60 * (last - first) / (beats_s[last] - beats_s[first])
    for window in np.flatnonzero(whole) if steady else ():
        intervals = np.diff(beats_s[firsts[window] : stops[window]])
        usual = np.median(intervals)
        covered = intervals.sum() > WINDOW_S - 3 * usual
        if not covered or intervals.max() > 1.6 * usual or intervals.min() < 0.6 * usual:
            rates[window] = np.nan
    return rates


def matched(found_s: np.ndarray, true_s: np.ndarray, tolerance_s: float = 0.15) -> int:
    """How many true beats have a detection of their own within `tolerance_s`."""
    count = place = 0
    for beat in true_s:
        while place < len(found_s) and found_s[place] < beat - tolerance_s:
            place += 1
        if place < len(found_s) and found_s[place] <= beat + tolerance_s:
            count, place = count + 1, place + 1
    return count
