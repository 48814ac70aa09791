"""From samples at any rate to 12.5 Hz, causally and in chunks of any size."""

import numpy as np
from scipy import signal

from common.filters import interpolate
from lowpower_hr.tracker.settings import RATE_HZ

CUTOFF_HZ = 5.0


class LowPass:
    """An anti-alias filter that keeps its state. A signal already near 12.5 Hz passes as it is."""

    def __init__(self, rate_hz: float) -> None:
        needed = rate_hz > 1.1 * RATE_HZ
        self._sections = signal.butter(4, CUTOFF_HZ, fs=rate_hz, output="sos") if needed else None
        self._state: np.ndarray | None = None

    def __call__(self, x: np.ndarray) -> np.ndarray:
        if self._sections is None:
            return x
        state = np.zeros((2, 2, x.shape[1])) if self._state is None else self._state
        y, self._state = signal.sosfilt(self._sections, x, axis=0, zi=state)
        return y


class Decimator:
    """Filters and samples several columns. A missing value holds the last one, and is counted."""

    def __init__(self, rate_hz: float, columns: int) -> None:
        self._rate_hz, self._filter = rate_hz, LowPass(rate_hz)
        self._origin = np.full(columns, np.nan)  # each column's first value
        self._held, self._last = np.zeros(columns), np.zeros((1, columns))
        self._counts = np.zeros((1, 2, columns))
        self.taken, self._given = 0, 0

    def push(self, x: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The new samples (n, columns), and running counts (n, 2, columns) of gaps and changes."""
        known = np.isfinite(x)
        for column in np.flatnonzero(np.isnan(self._origin) & known.any(axis=0)):
            self._origin[column] = x[known[:, column].argmax(), column]
        x = np.vstack([self._held, x - self._origin])
        if not known.all():
            latest = np.where(known, np.arange(1, len(x))[:, None], 0)
            x[1:] = np.take_along_axis(x, np.maximum.accumulate(latest), axis=0)
        y = np.vstack([self._last, self._filter(x[1:])])
        events = np.stack([~known, x[1:] != x[:-1]], axis=1)

        # Row 0 of `y` is the sample before this chunk. A slow signal is read a little late,
        # so that a window never needs a sample from after its end.
        ratio, before = self._rate_hz / RATE_HZ, self.taken - 1
        self.taken += len(known)
        places = np.arange(self._given, (self.taken + 2) / ratio) * ratio - max(2 - ratio, 0)
        places = np.maximum(places[places <= self.taken - 1], 0) - before
        counts = np.concatenate([self._counts, self._counts + np.cumsum(events, 0, "int32")])
        self._given += len(places)
        self._held, self._last, self._counts = x[-1], y[-1:], counts[-1:]
        return interpolate(y, places), counts[np.ceil(places).astype(int)]
