"""A reference of any kind as heart rates in time, and from those a rate for each window."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from common import signals
from common.beats import cwt_beats, heart_rate
from common.errors import InputError
from common.windows import STEP_S, WINDOW_S


class BeatTimes(NamedTuple):
    time_s: np.ndarray  # in order

    def in_windows(self, starts_s: np.ndarray) -> np.ndarray:
        """NaN where a beat seems missed or doubled."""
        return heart_rate(self.time_s, starts_s, steady=True)


class RateLog(NamedTuple):
    time_s: np.ndarray  # in order
    hr_bpm: np.ndarray

    def in_windows(self, starts_s: np.ndarray) -> np.ndarray:
        """The mean of the rates within each window."""
        running_sum = np.append(0, self.hr_bpm.cumsum())
        firsts = np.searchsorted(self.time_s, starts_s)
        ends = np.searchsorted(self.time_s, starts_s + WINDOW_S)
        counts = np.where(ends > firsts, ends - firsts, np.nan)
        return (running_sum[ends] - running_sum[firsts]) / counts


class WindowRates(NamedTuple):
    hr_bpm: np.ndarray  # of the PPG's windows, from the first on

    @property
    def time_s(self) -> np.ndarray:
        return STEP_S * np.arange(len(self.hr_bpm))

    def in_windows(self, starts_s: np.ndarray) -> np.ndarray:
        windows = np.round(starts_s / STEP_S).astype(int)
        is_listed = (windows >= 0) & (windows < len(self.hr_bpm))
        return np.append(self.hr_bpm, np.nan)[np.where(is_listed, windows, -1)]


Truth = BeatTimes | RateLog | WindowRates


def of_ecg(ecg: ArrayLike, rate_hz: float, start_s: float) -> BeatTimes:
    signals.check_rate(rate_hz)
    lead = _vector(ecg, "ECG")
    return of_beats(cwt_beats(lead, rate_hz) + start_s if len(lead) else lead)


def of_beats(beats_s: ArrayLike) -> BeatTimes:
    time_s = _vector(beats_s, "beat times")
    return BeatTimes(np.unique(time_s[np.isfinite(time_s)]))


def of_log(hr_bpm: ArrayLike, time_s: ArrayLike) -> RateLog:
    hr_bpm = _vector(hr_bpm, "heart rates")
    time_s = _vector(time_s, "heart rates' times")
    if len(hr_bpm) != len(time_s):
        raise InputError(
            f"There are {len(hr_bpm):,} heart rates and {len(time_s):,} times; give one of each."
        )
    known = np.flatnonzero(np.isfinite(hr_bpm) & np.isfinite(time_s))
    in_order = known[np.argsort(time_s[known])]
    return RateLog(time_s[in_order], hr_bpm[in_order])


def of_windows(hr_bpm: ArrayLike, windows: int) -> WindowRates:
    hr_bpm = _vector(hr_bpm, "heart rates")
    if len(hr_bpm) > 2 * windows:
        raise InputError(
            f"There are {len(hr_bpm):,} heart rates for {windows:,} windows; give their times."
        )
    return WindowRates(hr_bpm)


def _vector(values: ArrayLike, name: str) -> np.ndarray:
    vector = signals.columns(values, name)
    if vector.shape[1] != 1:
        raise InputError(f"The shape of the {name} is {vector.shape}; give one column.")
    return vector[:, 0]
