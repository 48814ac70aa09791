"""The clock and the grid of a stream: a file's steps, on the latest rows.

A row is given out once no later row can move it. That is at once, unless it follows a step of the
clock that may be a loss, a delay or a corrupt stamp, which only the rows after it tell apart.
"""

from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np

from ppgref.io import holes
from ppgref.io.clock import Clock, clock_of_rows
from ppgref.io.roles import Roles
from ppgref.io.source import Column, Source
from ppgref.io.spacing import CATCH_UP_PACKETS, CATCH_UP_S, Spacing, rough_period

CONTEXT_S = 20  # of rows that are kept, on which the clock is fitted with the new ones
LEAST_NEW_S = 0.1  # between two fits
DOUBTFUL_STEP = 1.3  # times the usual one
PIECE = 1 << 16  # samples given at once, however long a gap is


class SlidingGrid:
    def __init__(self, roles: Roles, clock: Clock) -> None:
        """`roles` and `clock` are those of the first rows."""
        self._roles = roles
        self._clock = clock
        self._timers = [column for column in (clock.stamps, roles.counter) if column]
        self._hole = holes.longest_hole(clock.rate_hz)
        self._rows = np.empty((0, len(roles.source.columns)))
        self._fitted = 0  # of those rows
        self._given = 0  # samples, from the first of those rows
        self._markers: dict[int, list[float]] = {wave.index: [] for wave in roles.ppg}

    def pieces(self, blocks: Iterable[Source]) -> Iterator[np.ndarray]:
        """Every column on even samples, (samples, columns), as the blocks of rows come."""
        least_new = LEAST_NEW_S * self._clock.rate_hz if self._timers else 0
        for block in blocks:
            self._add(block)
            settled = self._settled()
            if settled - self._fitted > least_new:
                yield from self._give(settled)
        if len(self._rows) > self._fitted:
            yield from self._give(len(self._rows))

    def _add(self, block: Source) -> None:
        rows = np.column_stack([column.values for column in block.columns])
        if self._timers:  # a line of words has neither a time nor a sample
            told = [column.index for column in (*self._timers, self._roles.lead)]
            rows = rows[np.isfinite(rows[:, told]).any(axis=1)]
        is_first = not len(self._rows)
        self._rows = np.vstack([self._rows, rows])
        if is_first:
            self._find_markers()
        inserted = block.inserted_markers if len(block.columns) == 1 else ()
        for index, markers in self._markers.items():
            cleaned = holes.without_markers(self._rows[:, index], markers, inserted)
            self._rows = self._rows[: len(cleaned)]
            self._rows[:, index] = cleaned

    def _find_markers(self) -> None:
        for index, markers in self._markers.items():
            markers += holes.marker_values(self._rows[:, index])

    def _settled(self) -> int:
        """How many rows come before any that is still in doubt."""
        count = len(self._rows)
        for timer in self._timers:
            count = min(count, self._before_doubt(self._rows[:, timer.index]))
        # A hole at the end may yet turn out small enough to mend.
        waves = self._rows[:count, list(self._markers)][-self._hole - 1 :]
        whole_rows = np.flatnonzero(np.isfinite(waves).all(axis=1))
        return count - (len(waves) - 1 - whole_rows[-1] if len(whole_rows) else 0)

    def _before_doubt(self, stamps: np.ndarray) -> int:
        steps = np.diff(stamps)
        period = rough_period(stamps[np.isfinite(stamps)])
        usual_step = np.median(steps[steps > period / 2])  # of a row, or of a packet of rows
        catch_up = max(CATCH_UP_PACKETS * usual_step / period, CATCH_UP_S * self._clock.rate_hz)
        is_usual = (steps >= 0) & (steps <= DOUBTFUL_STEP * usual_step)
        first_recent = max(len(steps) - round(catch_up), 0)
        doubtful = first_recent + np.flatnonzero(~is_usual[first_recent:])
        return int(doubtful[0]) + 1 if len(doubtful) else len(stamps)

    def _give(self, count: int) -> Iterator[np.ndarray]:
        rows = self._rows[:count]
        clock = self._fit(rows)
        in_time = rows if clock.order is None else rows[clock.order]
        columns = [holes.mended(values, clock.rate_hz) for values in in_time.T]
        spacing = clock.spacing or Spacing.of_even_rows()
        positions = np.arange(count) if spacing.positions is None else spacing.positions
        end = round(positions[-1]) + 1
        for first in range(self._given, end, PIECE):
            yield self._samples(spacing, columns, first, min(first + PIECE, end))
        self._given = max(self._given, end)
        self._fitted = count

        context = round(CONTEXT_S * clock.rate_hz)
        if count > 2 * context:
            self._find_markers()
            self._rows = self._rows[count - context :]
            self._given -= round(positions[count - context])
            self._fitted = context

    @np.errstate(all="ignore")
    def _fit(self, rows: np.ndarray) -> Clock:
        def latest(column: Column | None) -> Column | None:
            return column and replace(column, values=rows[:, column.index])

        stamps = latest(self._clock.stamps)
        roles = replace(self._roles, stamps=stamps, counter=latest(self._roles.counter), spare=[])
        return clock_of_rows(roles, self._clock.rate_hz, self._clock.unit)

    def _samples(
        self, spacing: Spacing, columns: list[np.ndarray], first: int, end: int
    ) -> np.ndarray:
        """Some samples, mended with enough of their neighbours to tell a hole from a gap."""
        start = max(first - self._hole - 1, 0)
        stretch = slice(start, end + self._hole + 1)
        placed = [spacing.place(values, stretch) for values in columns]
        mended = [holes.mended(values, self._clock.rate_hz) for values in placed]
        return np.column_stack(mended)[first - start : end - start]
