"""From samples at any rate to 12.5 Hz, causally and in chunks of any size."""

from typing import NamedTuple

import numpy as np

from common.filters import interpolate
from hr_tracker import iir
from hr_tracker.settings import RATE_HZ

# Anything above this would fold back among the heart rates; the flicker of lamps does so.
STOP_HZ = 8.5
STOP_DB = 60
ORDER = 6
HIGHEST_STOP = 0.45  # of the sampling rate
FILTERED_ABOVE_HZ = 1.1 * RATE_HZ
ROUNDING = 1e-12  # a sample that differs from the last by less than this share has not changed


class Decimated(NamedTuple):
    """New samples at 12.5 Hz, with two counts of the input up to each. All are (n, columns)."""

    samples: np.ndarray
    gaps: np.ndarray  # missing values
    changes: np.ndarray  # values that differ from the one before


class LowPass:
    """An anti-alias filter that keeps its state. A signal already near 12.5 Hz passes as it is."""

    def __init__(self, rate_hz: float) -> None:
        self._filter = None
        if rate_hz > FILTERED_ABOVE_HZ:
            stop_hz = min(STOP_HZ, HIGHEST_STOP * rate_hz)
            self._filter = iir.chebyshev2_low_pass(ORDER, STOP_DB, stop_hz, rate_hz)

    def __call__(self, x: np.ndarray) -> np.ndarray:
        return x if self._filter is None else self._filter(x)


class Decimator:
    """Filters and samples several columns. A missing value holds the last one, and is counted."""

    def __init__(self, rate_hz: float, columns: int) -> None:
        self._ratio = rate_hz / RATE_HZ
        self._filter = LowPass(rate_hz)
        self.origin = np.full(columns, np.nan)  # each column's first value
        self._last_input = np.zeros((1, columns))
        self._last_output = np.zeros((1, columns))
        self._gaps = np.zeros(columns, int)  # so far
        self._changes = np.zeros(columns, int)
        self._given = 0
        self.taken = 0

    def push(self, x: np.ndarray) -> Decimated:
        places = self._next_places(len(x))
        known = np.isfinite(x)
        x = self._hold_over_gaps(self._from_origin(x, known), known)
        change = np.diff(x, axis=0, prepend=self._last_input)
        has_changed = np.abs(change) > ROUNDING * np.abs(x + self.origin)
        gaps, self._gaps = _running_counts(~known, self._gaps, places)
        changes, self._changes = _running_counts(has_changed, self._changes, places)
        y = np.vstack([self._last_output, self._filter(x)])
        self._last_input = x[-1:].copy()
        self._last_output = y[-1:].copy()
        return Decimated(interpolate(y, places + 1), gaps, changes)

    def _next_places(self, count: int) -> np.ndarray:
        """Take `count` samples, and say where among them the new output samples lie."""
        before = self.taken
        self.taken += count
        places = np.arange(self._given, (self.taken + 2) / self._ratio) * self._ratio
        # A slow signal is read a little late, so that no window needs a sample from after its end.
        delay = max(2 - self._ratio, 0)
        places = np.maximum(places - delay, 0)
        places = places[places <= self.taken - 1]
        self._given += len(places)
        return places - before

    def _from_origin(self, x: np.ndarray, known: np.ndarray) -> np.ndarray:
        """Start each column at zero, so that its offset does not make the filter ring."""
        for column in np.flatnonzero(np.isnan(self.origin)):
            if known[:, column].any():
                self.origin[column] = x[known[:, column].argmax(), column]
        return x - self.origin

    def _hold_over_gaps(self, x: np.ndarray, known: np.ndarray) -> np.ndarray:
        if known.all():
            return x
        rows = np.arange(1, len(x) + 1)[:, None]  # row 0 is the last chunk's last sample
        latest_known = np.maximum.accumulate(np.where(known, rows, 0))
        return np.take_along_axis(np.vstack([self._last_input, x]), latest_known, axis=0)


def _running_counts(
    is_counted: np.ndarray, before: np.ndarray, places: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Each column's count up to each of the `places`, and up to the end."""
    if not is_counted.any():
        return np.tile(before, (len(places), 1)), before
    counts = np.cumsum(np.vstack([before, is_counted]), axis=0)
    return counts[np.ceil(places).astype(int) + 1], counts[-1].copy()
