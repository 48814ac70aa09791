"""Cutting a stream of samples into the network's contexts."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from common.windows import STEP_S, WINDOW_S, take
from hr_tracker.frontend import Decimated, Decimator
from hr_tracker.settings import CONTEXT, STEP, WINDOW

AXES = 3  # of the accelerometer, which are the last columns
PAST = CONTEXT - WINDOW  # samples of context before a window
STEPS_A_WINDOW = WINDOW // STEP


class Windows(NamedTuple):
    """Some consecutive windows. Columns are the PPG's channels, then three axes."""

    samples: np.ndarray  # (time, columns) at 12.5 Hz, from 8 s before the first window
    has_signal: np.ndarray  # (windows, columns): no gap there, and not flat
    origin: np.ndarray  # (columns,), which was subtracted from the samples

    def contexts(self, numbers: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The PPG and the acceleration of these windows, each (n, columns, 200)."""
        x = take(self.samples, numbers * STEP, CONTEXT).swapaxes(1, 2)
        x = np.array(x, order="C")
        x[:, -AXES:] += self.origin[-AXES:, None]  # which holds gravity
        x *= self.has_signal[numbers, :, None]
        return x[:, :-AXES], x[:, -AXES:]

    def has_accel(self, numbers: np.ndarray) -> np.ndarray:
        """Whether each of these windows has a signal on some axis of acceleration."""
        return np.asarray(self.has_signal[numbers, -AXES:].any(axis=1))

    def backwards(self) -> "Windows":
        """The same windows, last first, each with the 8 s that follow it as its context."""
        covered = (len(self.has_signal) - 1) * STEP + WINDOW
        body = self.samples[PAST : PAST + covered][::-1]
        lead_in = np.repeat(body[:1], PAST, axis=0)
        return Windows(np.vstack([lead_in, body]), self.has_signal[::-1], self.origin)

    @property
    def usable(self) -> np.ndarray:
        """Whether each window has a signal on some PPG channel."""
        return np.asarray(self.has_signal[:, :-AXES].any(axis=1))


class WindowCutter:
    """Gives each window once, as soon as its last sample has come."""

    def __init__(self, rate_hz: float, columns: int) -> None:
        self._rate_hz = rate_hz
        self._decimator = Decimator(rate_hz, columns)
        self._samples = np.zeros((PAST, columns))  # from the start of the next window's context
        self._gaps = np.zeros((0, columns), int)  # running counts, from the next window's start
        self._changes = np.zeros((0, columns), int)
        self.given = 0

    def push(self, pieces: Iterable[np.ndarray]) -> Windows:
        """Take consecutive pieces (samples, columns), and cut the windows that they complete."""
        samples = [self._samples]
        has_signal = [np.empty((0, self._samples.shape[1]), bool)]
        for piece in pieces:
            if len(piece):
                new = self._decimator.push(piece)
                samples.append(new.samples)
                has_signal.append(self._complete_windows(new))
        origin = np.nan_to_num(self._decimator.origin)
        return Windows(np.vstack(samples), np.vstack(has_signal), origin)

    def _complete_windows(self, new: Decimated) -> np.ndarray:
        """Move on past the windows that the new samples complete, and return their `has_signal`."""
        samples = np.vstack([self._samples, new.samples])
        gaps = np.vstack([self._gaps, new.gaps])
        changes = np.vstack([self._changes, new.changes])
        seconds = (self._decimator.taken + 0.5) / self._rate_hz
        ready_by_clock = int((seconds - WINDOW_S) // STEP_S) + 1 - self.given
        ready_by_samples = (len(samples) - CONTEXT) // STEP + 1
        ready = max(min(ready_by_clock, ready_by_samples), 0)

        self._samples = samples[ready * STEP :]
        self._gaps = gaps[ready * STEP :]
        self._changes = changes[ready * STEP :]
        self.given += ready

        firsts = np.arange(ready) * STEP
        lasts = firsts + WINDOW - 1
        has_no_gap = gaps[lasts] == gaps[firsts]
        varies = changes[lasts] > changes[firsts]
        return np.asarray(has_no_gap & varies)
