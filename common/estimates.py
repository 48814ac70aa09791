"""Which windows of a recording no model can read."""

import numpy as np

from common.windows import WINDOW_S, touches, window_starts


def has_gap(ppg: np.ndarray, rate_hz: float) -> np.ndarray:
    """Whether each window of one channel (samples,) lacks a sample."""
    starts = window_starts(len(ppg), rate_hz)
    return touches(np.isnan(ppg), starts, round(WINDOW_S * rate_hz))


def readable(ppg: np.ndarray, rate_hz: float) -> np.ndarray:
    """Whether each window of one channel (samples,) has no gap and is not flat."""
    starts = window_starts(len(ppg), rate_hz)
    steps_a_window = round(WINDOW_S * rate_hz) - 1
    changes = ppg[1:] != ppg[:-1]
    varies = np.array([changes[start : start + steps_a_window].any() for start in starts], bool)
    return varies & ~has_gap(ppg, rate_hz)
