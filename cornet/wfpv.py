"""WFPV, the Wiener filter and phase vocoder that CorNET compares with.

Written from the description in Temko, IEEE TBME 64(9), 2017. It uses the past only. It departs from
the original in one way: a window that lies far from zero is centred, so that raw counts work too.
"""

import numpy as np
from scipy import signal

from common.filters import bridge_gaps, resample
from common.windows import STEP_S, cut, zscore

RATE_HZ = 125.0
BAND_HZ = (0.4, 4.0)
FILTER_ORDER = 4
KEEP_EVERY = 5  # samples, which leaves 25 Hz
POINTS = 1024  # of each FFT
SEARCH_HZ = (1.0, 3.0)
HISTORY = 15  # earlier windows in a Wiener filter's mean

FIRST_REACH_BPM = 25  # how far from the last peak the next is sought, while the track settles
REACH_MARGIN_BPM = 5  # later it is the largest step so far, and this much more
JUMP_BPM = 5  # an estimate that moves further is mixed with the trend
TREND_WINDOWS = 5
ESTIMATE_SHARE = 0.8  # of that mixture
TREND_SHARE = 0.2
LAG_STEPS = 7  # each of the last steps pushes the estimate on in its direction,
LAG_BPM = 0.1  # by this much

PPG_OFFSET_SDS = 2  # a window's mean beyond this is an offset, and is removed
ACCEL_OFFSET_SDS = 10
TINY = 1e-30  # against division by zero


def estimate(
    ppg: np.ndarray, accel: np.ndarray | None, rate_hz: float, settling: int = 30
) -> np.ndarray:
    """Heart rate in bpm of each window, from PPG (samples, channels) and `accel` (samples, 3).

    The search range is fixed for the first `settling` windows. Its author has 30 on a treadmill and
    15 for arm exercises; with 15, a run that starts slowly can leave the range for good.
    """
    channels = zscore(_windows(ppg, rate_hz, PPG_OFFSET_SDS))
    spectra, hz = _spectra(channels.mean(axis=2))
    pulse = _to_peak(np.abs(spectra))
    noise = np.zeros_like(pulse)
    if accel is not None:
        axes, _ = _spectra(_windows(accel, rate_hz, ACCEL_OFFSET_SDS))
        noise = _to_peak(np.abs(axes)).mean(axis=2)
    return _track(_wiener(pulse, noise), 60 * _vocoder(spectra, hz), settling)


def _windows(x: np.ndarray, rate_hz: float, offset_sds: float) -> np.ndarray:
    windows = cut(resample(bridge_gaps(x), rate_hz, RATE_HZ), RATE_HZ)
    # The method filters each window from rest, which suits SPC's centred signals. Raw counts sit
    # far from zero, and the filter's answer to that step would drown everything else.
    level = windows.mean(axis=1, keepdims=True)
    is_offset = np.abs(level) > offset_sds * windows.std(axis=1, keepdims=True)
    sections = signal.butter(FILTER_ORDER, BAND_HZ, "bandpass", fs=RATE_HZ, output="sos")
    return signal.sosfilt(sections, windows - level * is_offset, axis=1)


def _spectra(windows: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Complex spectra over the search band, and the frequency of each bin."""
    hz = np.fft.rfftfreq(POINTS, KEEP_EVERY / RATE_HZ)
    lowest, highest = (np.abs(hz - edge).argmin() for edge in SEARCH_HZ)
    band = slice(lowest, highest + 1)
    return np.fft.rfft(windows[:, ::KEEP_EVERY], POINTS, axis=1)[:, band], hz[band]


def _to_peak(x: np.ndarray, axis: int = 1) -> np.ndarray:
    """Scale each spectrum to a maximum of 1."""
    return x / np.maximum(x.max(axis=axis, keepdims=True), TINY)


def _wiener(pulse: np.ndarray, noise: np.ndarray) -> np.ndarray:
    """The sum of the spectrum under each of the two gains: (windows, bins)."""
    cleaned = pulse.copy()
    total = np.empty_like(pulse)
    for now in range(len(pulse)):
        recent = slice(max(now - HISTORY, 0), now + 1)

        # The first gain is 1 - N / S, with S from the spectra as they were measured.
        measured_level = _to_peak(pulse[recent].mean(axis=0), axis=0)
        gain = 1 - noise[now] / (measured_level + TINY)
        first = pulse[now] * np.where(gain < 0, -1, gain)

        # The second is C / (C + N), with C from the spectra as this gain has cleaned them.
        clean_level = _to_peak(cleaned[recent].mean(axis=0), axis=0)
        second = pulse[now] * clean_level / (clean_level + noise[now] + TINY)
        cleaned[now] = _to_peak(second, axis=0)

        total[now] = first / (first.std() + TINY) + second / (second.std() + TINY)
    return total


def _vocoder(spectra: np.ndarray, hz: np.ndarray) -> np.ndarray:
    """Each bin's frequency, moved to the nearest that fits its advance in phase."""
    part_turns = np.diff(np.angle(spectra), axis=0) / (2 * np.pi)
    whole_turns = np.round(hz * STEP_S - part_turns)
    moved = np.vstack([hz, (part_turns + whole_turns) / STEP_S])
    moved[:, 1:-1] = (moved[:, :-2] + moved[:, 1:-1] + moved[:, 2:]) / 3
    return moved


def _track(power: np.ndarray, bpm: np.ndarray, settling: int) -> np.ndarray:
    """Follow the highest peak near the last one, and smooth the track."""
    bin_bpm = 60 * RATE_HZ / KEEP_EVERY / POINTS
    bins = power.shape[1]
    track = np.empty(len(power))
    allowed = np.arange(bins)
    for now in range(len(power)):
        peak = allowed[power[now, allowed].argmax()]
        track[now] = bpm[now, peak]
        if now >= TREND_WINDOWS and abs(track[now] - track[now - 1]) > JUMP_BPM:
            line = np.polyfit(np.arange(TREND_WINDOWS), track[now - TREND_WINDOWS : now], 1)
            track[now] = ESTIMATE_SHARE * track[now] + TREND_SHARE * np.polyval(line, TREND_WINDOWS)
        steps = np.diff(track[: now + 1])
        track[now] += LAG_BPM * np.sign(steps[-LAG_STEPS:]).sum()

        settled = now >= settling
        reach_bpm = np.abs(steps).max() + REACH_MARGIN_BPM if settled else FIRST_REACH_BPM
        reach = round(reach_bpm / bin_bpm)
        allowed = np.arange(max(peak - reach, 0), min(peak + reach + 1, bins))
    return track
