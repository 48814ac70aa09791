"""Settle the sampling rate and the rows' grid, from timestamps or from a stated rate."""

from dataclasses import dataclass

import numpy as np

from common.errors import InputError
from ppgref.io.content import (
    NO_PULSE,
    finite_sample,
    first_finite,
    pulse_score,
)
from ppgref.io.grid import Grid, fit_grid, rough_period
from ppgref.io.names import (
    SECONDS_PER_UNIT,
    names_counter,
    names_rate,
)
from ppgref.io.source import Column, Source
from ppgref.io.stamps import in_order
from ppgref.io.time_columns import (
    USUAL_UNITS,
    as_wall_clock_s,
    epoch_unit,
    is_counter,
    stated_unit,
)
from ppgref.io.time_columns import best_time as best_time
from ppgref.io.time_columns import first_stamp_s as first_stamp_s
from ppgref.io.time_columns import is_informative as is_informative

# Release 0.1 had these here.
from ppgref.io.time_columns import is_time as is_time

UNEVEN_NOTE = "The rows are unevenly spaced, and were interpolated onto an even grid."

_PLAUSIBLE_HZ = (8, 20_000)
_USUAL_MAX_HZ = 250
_SAME_RATE = 1e-3  # a stated rate this near to the timestamps' is the exact one
_NOTED_DIFFERENCE = 0.01
_JUDGED_ROWS = 2_000_000
_USABLE_PERIOD = (1e-12, 1e15)  # in any unit
_RIVAL_SCORE = 0.6  # of the best unit's pulse score


@dataclass
class Timing:
    """The rate of a recording, and how its rows map to samples."""

    rate_hz: float
    grid: Grid | None = None
    rows: slice | np.ndarray | None = None
    start_s: float | None = None
    # The file's own clock, by which another file of the session can be aligned.
    time_index: int | None = None
    time_name: str | None = None
    time_unit: str | None = None
    first_stamp_s: float = 0.0
    stamped_hz: float | None = None

    @property
    def period_s(self) -> float:
        """The time from one sample to the next, by the file's timestamps if it has any."""
        return 1 / (self.stamped_hz or self.rate_hz)

    def place(self, values: np.ndarray) -> np.ndarray:
        """(rows,) values as (samples,)."""
        return values if self.grid is None else self.grid.place(values[self.rows])


def stated_rate_hz(source: Source) -> float | None:
    """The rate in the file's header, or in a column that repeats it on every row."""
    for column in source.columns:
        if source.rate_hz is None and names_rate(column.name):
            rates_hz = np.unique(finite_sample(column.values))
            if len(rates_hz) == 1:
                return float(rates_hz[0])
    return source.rate_hz


def from_rate(
    columns: list[Column], given_hz: float | None, stated_hz: float | None, notes: list[str]
) -> Timing:
    """The timing of rows without timestamps. A counter among `columns` shows lost rows."""
    rate_hz = given_hz or stated_hz
    if rate_hz is None:
        raise InputError(
            "The file has neither a sampling rate nor times that give one; give it with --rate."
        )
    notes.append(_rate_note(rate_hz, "from --rate" if given_hz else "as the file states"))
    if given_hz and stated_hz and abs(given_hz / stated_hz - 1) > _NOTED_DIFFERENCE:
        notes.append(f"The rate that the file states, {stated_hz:.6g} Hz, was overridden.")
    for column in columns:
        if (not column.name or names_counter(column.name)) and is_counter(column):
            if grid := _counted(column.values):
                notes.append(f"Column {column.label} counts the samples, and skips some.")
                return Timing(rate_hz, grid, slice(None))
            break
    return Timing(rate_hz)


def _counted(counts: np.ndarray) -> Grid | None:
    steps = np.nan_to_num(np.diff(counts), nan=1)
    steps[steps < 0] += np.nanmax(counts) - np.nanmin(counts) + 1
    if (steps <= 1).all() or steps.sum() > 2 * len(counts):
        return None
    return fit_grid(np.append(0, steps.cumsum()), 1, 1)


def from_stamps(
    column: Column,
    waves: list[Column],
    unit: str | None,
    given_hz: float | None,
    stated_hz: float | None,
    notes: list[str],
) -> Timing:
    """The timing of rows with timestamps. A given rate overrides their pace, not their gaps.

    `waves` are the columns that may be the PPG.
    """
    if len(np.unique(first_finite(column.values, _JUDGED_ROWS))) < 2:
        raise InputError(f"Column {column.label} holds no times; name another with --time.")
    stamps, rows = in_order(column, notes)
    if len(stamps) > 2 and np.count_nonzero(stamps[1:] > stamps[:-1]) < 2:
        if not (given_hz or stated_hz):
            raise InputError(
                f"The time in column {column.label} changes only once, which is too coarse to "
                "give a sampling rate; give it with --rate."
            )
        return from_rate([], given_hz, stated_hz, notes)
    period = rough_period(stamps)
    if not _USABLE_PERIOD[0] < period < _USABLE_PERIOD[1]:
        raise InputError(f"Column {column.label} holds no usable times; name another with --time.")
    unit = unit or stated_unit(column) or epoch_unit(stamps, period)
    is_guess = unit is None
    if unit is None and not (given_hz or stated_hz):
        unit = _only_plausible_unit(column, period, waves)
    tick_s = SECONDS_PER_UNIT[unit] if unit else 1 / (period * (given_hz or stated_hz or 1))
    grid = fit_grid(stamps, period, 1 / (period * tick_s))
    stamped_hz = 1 / (grid.period * tick_s)

    notes.append(_time_note(column, unit, is_guess))
    measured_hz = _tidied(stamped_hz, len(stamps)) if unit else None
    rate_hz = _settle_rate(given_hz, measured_hz, stated_hz, notes)
    if grid.interpolates:
        notes.append(UNEVEN_NOTE)
    timing = Timing(rate_hz, grid, rows, as_wall_clock_s(stamps[0], unit, column.is_clock))
    timing.time_index = column.index
    if unit:
        timing.time_name = column.name
        timing.time_unit = unit
        timing.first_stamp_s = float(stamps[0] * tick_s)
        timing.stamped_hz = stamped_hz
    return timing


def _time_note(column: Column, unit: str | None, is_guess: bool) -> str:
    note = f"Time is column {column.label}"
    if unit and not column.is_clock:
        note += f", in {unit}"
        if is_guess:
            note += ", the only unit that gives a plausible rate (--time-unit overrides it)"
    return f"{note}."


def _settle_rate(
    given_hz: float | None, measured_hz: float | None, stated_hz: float | None, notes: list[str]
) -> float:
    """The user's rate wins over the timestamps', and that over the one that the file states."""
    if given_hz:
        rate_hz, origin = given_hz, "from --rate"
    elif stated_hz and (not measured_hz or abs(stated_hz / measured_hz - 1) < _SAME_RATE):
        rate_hz, origin = stated_hz, "as the file states"
    else:
        assert measured_hz is not None
        rate_hz, origin = measured_hz, "from the timestamps"
    notes.append(_rate_note(rate_hz, origin))
    for other_hz, whose in ((measured_hz, "timestamps give"), (stated_hz, "file states")):
        if other_hz and abs(other_hz / rate_hz - 1) > _NOTED_DIFFERENCE:
            notes.append(f"The rate that the {whose}, {other_hz:.6g} Hz, was overridden.")
    return rate_hz


def _rate_note(rate_hz: float, origin: str) -> str:
    return f"The rate is {rate_hz:.6g} Hz, {origin}."


def _only_plausible_unit(column: Column, period: float, waves: list[Column]) -> str:
    low_hz, high_hz = _PLAUSIBLE_HZ
    rate_in = {unit: 1 / (period * SECONDS_PER_UNIT[unit]) for unit in (*USUAL_UNITS, "d")}
    units = [unit for unit, rate_hz in rate_in.items() if low_hz <= rate_hz <= high_hz]
    # The ticks of a device's timer pass for micro- or nanoseconds at a high rate.
    if any(unit in ("us", "ns") and rate_in[unit] > _USUAL_MAX_HZ for unit in units):
        scores = {
            unit: max(pulse_score(wave.values, rate_in[unit]) for wave in waves) for unit in units
        }
        least_score = max(NO_PULSE, _RIVAL_SCORE * max(scores.values()))
        units = [unit for unit in units if scores[unit] > least_score]
    if len(units) != 1 or period == 1:  # steps of 1 may only count the rows
        raise InputError(
            f"The times in column {column.label} rise by {period:.3g} a row in an unknown unit; "
            "give --time-unit or --rate."
        )
    return units[0]


def _tidied(rate_hz: float, samples: int) -> float:
    """A whole number, if that moves the last sample by less than half a sample."""
    is_whole = abs(round(rate_hz) / rate_hz - 1) < min(0.5 / samples, _SAME_RATE)
    return float(round(rate_hz)) if is_whole else float(f"{rate_hz:.9g}")
