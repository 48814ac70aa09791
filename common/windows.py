"""Cutting a signal into the overlapping windows that every paper works on."""

import numpy as np

WINDOW_S = 8.0
STEP_S = 2.0


def window_starts(
    samples: int, rate_hz: float, window_s: float = WINDOW_S, step_s: float = STEP_S
) -> np.ndarray:
    """The first sample of every whole window, from the first sample of the signal."""
    starts = np.round(np.arange(int(samples / rate_hz / step_s) + 1) * step_s * rate_hz)
    return starts[starts + round(window_s * rate_hz) <= samples].astype(int)


def take(signal: np.ndarray, starts: np.ndarray, length: int) -> np.ndarray:
    """Copy windows out of `signal` (samples, ...): (windows, length, ...)."""
    if not len(starts):
        return np.empty((0, length, *signal.shape[1:]), signal.dtype)
    views = np.lib.stride_tricks.sliding_window_view(signal, length, axis=0)
    return np.moveaxis(views, -1, 1)[starts]


def cut(
    signal: np.ndarray, rate_hz: float, window_s: float = WINDOW_S, step_s: float = STEP_S
) -> np.ndarray:
    """Every whole window of `signal` (samples, ...): (windows, length, ...)."""
    starts = window_starts(len(signal), rate_hz, window_s, step_s)
    return take(signal, starts, round(window_s * rate_hz))


def zscore(x: np.ndarray, axis: int = 1) -> np.ndarray:
    """Zero mean and unit variance along `axis`. A flat signal becomes zeros."""
    spread = x.std(axis, keepdims=True)
    return (x - x.mean(axis, keepdims=True)) / np.where(spread > 0, spread, 1)


def touches(mask: np.ndarray, starts: np.ndarray, length: int) -> np.ndarray:
    """Whether each window holds a sample at which `mask` is True."""
    places = np.flatnonzero(mask)
    return np.searchsorted(places, starts + length) > np.searchsorted(places, starts)
