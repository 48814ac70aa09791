"""Why the windows of a recording got no heart rate."""

import numpy as np

from common import estimates
from common.windows import WINDOW_S
from ppgref.io.content import pulse_score

_WRONG_RATE_FACTORS = (2, 4, 10, 1 / 2, 1 / 4, 1 / 10)
_CLEAR_PULSE = 0.7
_LEAST_HZ = 8


def why_no_rate(ppg: np.ndarray, rate_hz: float, is_answered: np.ndarray) -> str:
    """The commonest cause among the windows that are not answered, and its remedy."""
    windows = len(is_answered)
    has_gap = np.ones(windows, bool)
    is_unreadable = np.ones(windows, bool)
    for channel in ppg.T:  # one good channel is enough
        has_gap &= _padded(estimates.has_gap(channel, rate_hz), windows)
        is_unreadable &= _padded(~estimates.readable(channel, rate_hz), windows)
    gaps = np.count_nonzero(has_gap & ~is_answered)
    flat = np.count_nonzero(is_unreadable & ~has_gap & ~is_answered)
    others = np.count_nonzero(~is_unreadable & ~is_answered)

    if gaps > max(flat, others):
        return (
            f"{gaps:,} of {windows:,} windows touch a gap, and each needs {WINDOW_S:g} s without "
            "one. Check the sensor's connection, or give --time none if the timestamps are wrong."
        )
    if flat > others:
        return (
            f"The PPG is flat in {flat:,} of {windows:,} windows. Check that the sensor was on, "
            "was not saturated, and is the --column that was read."
        )
    if _repeats_at_another_rate(ppg[:, 0], rate_hz):
        return (
            f"At {rate_hz:.6g} Hz, the PPG rises and falls at a pace outside the range of heart "
            "rates. Check the sampling rate, and that --column is a PPG."
        )
    return (
        f"No pulse stands out from noise or movement in {others:,} of {windows:,} windows, or its "
        "rate is out of range. Check that --column is a raw PPG, and that the rate is right."
    )


def _padded(flags: np.ndarray, windows: int) -> np.ndarray:
    """Rounding can give a model one window more or less."""
    return np.append(flags, flags[-1:].repeat(windows))[:windows]


def _repeats_at_another_rate(channel: np.ndarray, rate_hz: float) -> bool:
    if pulse_score(channel, rate_hz) > _CLEAR_PULSE:
        return False
    rates_hz = [rate_hz * factor for factor in _WRONG_RATE_FACTORS]
    return any(pulse_score(channel, hz) > _CLEAR_PULSE for hz in rates_hz if hz >= _LEAST_HZ)
