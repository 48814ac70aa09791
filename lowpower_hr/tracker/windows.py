"""Cutting a stream of samples into the network's contexts."""

from typing import NamedTuple

import numpy as np

from common.windows import STEP_S, WINDOW_S, take
from lowpower_hr.tracker.frontend import Decimator
from lowpower_hr.tracker.settings import CONTEXT, STEP, WINDOW


class Cut(NamedTuple):
    """Some consecutive windows. Columns are the PPG's channels, then three axes."""

    samples: np.ndarray  # (time, columns) at 12.5 Hz, from 8 s before the first window
    alive: np.ndarray  # (windows, columns): the column has no gap there, and is not flat

    def contexts(self, first: int, stop: int) -> tuple[np.ndarray, np.ndarray]:
        """The PPG and the acceleration of some windows, each (n, columns, 200)."""
        alive = self.alive[first:stop]
        x = take(self.samples, (first + np.arange(len(alive))) * STEP, CONTEXT).swapaxes(1, 2)
        x = np.multiply(x, alive[..., None], order="C")
        return x[:, :-3], x[:, -3:]

    def backwards(self) -> "Cut":
        """The same windows, last first, each with the 8 s that follow it as its context."""
        body = self.samples[CONTEXT - WINDOW :][: (len(self.alive) - 1) * STEP + WINDOW][::-1]
        return Cut(np.vstack([np.repeat(body[:1], CONTEXT - WINDOW, 0), body]), self.alive[::-1])

    @property
    def usable(self) -> np.ndarray:
        return np.asarray(self.alive[:, :-3].any(axis=1))


class Cutter:
    """Gives each window once, as soon as its last sample has come."""

    def __init__(self, rate_hz: float, columns: int) -> None:
        self._rate_hz, self._decimator = rate_hz, Decimator(rate_hz, columns)
        self._samples = np.zeros((CONTEXT - WINDOW, columns))
        self._counts = np.zeros((1, 2, columns))  # starts with the count before the next window
        self.given = 0

    def push(self, x: np.ndarray) -> Cut:
        if len(x):
            samples, counts = self._decimator.push(x)
            self._samples = np.vstack([self._samples, samples])
            self._counts = np.concatenate([self._counts, counts])
        seconds = (self._decimator.taken + 0.5) / self._rate_hz
        by_clock = int((seconds - WINDOW_S) // STEP_S) + 1 - self.given
        ready = max(min(by_clock, (len(self._samples) - CONTEXT) // STEP + 1), 0)
        starts = np.arange(ready) * STEP
        gaps = (
            self._counts[starts + WINDOW, 0]
            - self._counts[starts + 1, 0] * (starts + self.given > 0)[:, None]
        )
        changes = self._counts[starts + WINDOW, 1] - self._counts[starts + 1, 1]
        cut = Cut(self._samples, (gaps == 0) & (changes > 0))
        self._samples, self._counts = self._samples[ready * STEP :], self._counts[ready * STEP :]
        self.given += ready
        return cut
