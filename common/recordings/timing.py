"""Settle the time column, its unit and the sampling rate."""

from dataclasses import dataclass

import numpy as np

from common.errors import InputError
from common.recordings.content import NO_PULSE, pulse_score
from common.recordings.grid import Grid, fit_grid, rough_period
from common.recordings.names import (
    SECONDS_PER_UNIT,
    Role,
    names_counter,
    names_rate,
    names_time,
    role_of,
    time_unit_in,
)
from common.recordings.source import Column, Source
from common.recordings.stamps import direction, in_order

_PLAUSIBLE_HZ = (8, 20_000)
_USUAL_MAX_HZ = 250
_EPOCH_S = (1e9, 4.2e9)  # the years 2001 to 2103
_SPREADSHEET_EPOCH_DAYS = 25_569


@dataclass
class Timing:
    """The rate of a recording, and how its rows map to samples."""

    rate_hz: float
    grid: Grid | None = None
    rows: slice | np.ndarray | None = None
    start_s: float | None = None

    def place(self, values: np.ndarray) -> np.ndarray:
        """(rows,) values as (samples,)."""
        return values if self.grid is None else self.grid.place(values[self.rows])


def is_time(column: Column) -> bool:
    """Whether a column holds times, by its name and its values or by its values alone."""
    if column.rate_hz is not None or not direction(column.values):
        return False
    if column.is_clock or names_time(column.name):
        return True
    is_anonymous = role_of(column) is Role.UNKNOWN and not names_counter(column.name)
    return is_anonymous and direction(column.values) > 0 and not is_counter(column)


def is_counter(column: Column) -> bool:
    """Whether a column numbers the rows, perhaps starting again now and then."""
    return len(column.values) > 2 and np.mean(np.diff(column.values[:5000]) == 1) > 0.85


def is_informative(stamps: Column) -> bool:
    """Whether times tell more than the row numbers do."""
    return _has_unit(stamps) or not is_counter(stamps)


def _has_unit(stamps: Column) -> bool:
    return bool(stated_unit(stamps) or _epoch_unit(stamps.values))


def best_time(columns: list[Column]) -> Column | None:
    """Of the columns that hold times, the finest and steadiest one whose unit is known."""

    def merit(column: Column) -> tuple[bool, float, bool, float]:
        steps = np.abs(np.diff(column.values[:20_000]))
        steps = steps[np.isfinite(steps)]
        if not steps.any():
            return False, 0, False, 0
        unevenness = np.mean(np.abs(steps - np.median(steps))) / steps.mean()
        fineness = round(float(np.mean(steps > 0)), 1)
        return is_informative(column), fineness, _has_unit(column), -round(unevenness, 3)

    return max(filter(is_time, columns), key=merit, default=None)


def stated_unit(column: Column) -> str | None:
    return "s" if column.is_clock else time_unit_in(column.unit) or time_unit_in(column.name)


def stated_rate_hz(source: Source) -> float | None:
    """The rate in the file's header, or in a column that repeats it on every row."""
    for column in source.columns:
        if source.rate_hz is None and names_rate(column.name):
            rates_hz = np.unique(column.values[np.isfinite(column.values)])
            if len(rates_hz) == 1:
                return float(rates_hz[0])
    return source.rate_hz


def from_rate(
    columns: list[Column], given_hz: float | None, stated_hz: float | None, notes: list[str]
) -> Timing:
    """The timing of rows without timestamps. A counter among `columns` shows lost rows."""
    rate_hz = given_hz or stated_hz
    if rate_hz is None:
        raise InputError("The file does not give one sampling rate; give it with --rate.")
    notes.append(_rate_note(rate_hz, "from --rate" if given_hz else "as the file states"))
    if given_hz and stated_hz and abs(given_hz / stated_hz - 1) > 0.01:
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
    if len(np.unique(column.values[np.isfinite(column.values)][:2_000_000])) < 2:
        raise InputError(f"Column {column.label} holds no times; name another with --time.")
    stamps, rows = in_order(column, notes)
    if len(stamps) > 2 and np.count_nonzero(stamps[1:] > stamps[:-1]) < 2:
        return from_rate([], given_hz, stated_hz, notes)  # one tick of a clock measures nothing
    period = rough_period(stamps)
    if not 1e-12 < period < 1e15:
        raise InputError(f"Column {column.label} holds no usable times; name another with --time.")
    unit = unit or stated_unit(column) or _epoch_unit(stamps, period)
    is_guess = unit is None
    if unit is None and not (given_hz or stated_hz):
        unit = _only_plausible_unit(column, period, waves)
    tick_s = SECONDS_PER_UNIT[unit] if unit else 1 / (period * (given_hz or stated_hz or 1))
    grid = fit_grid(stamps, period, 1 / (period * tick_s))
    measured_hz = _tidied(1 / (grid.period * tick_s), len(stamps))

    remark = ", the only unit that gives a plausible rate (--time-unit overrides it)" * is_guess
    remark = f", in {unit}{remark}" if unit and not column.is_clock else ""
    notes.append(f"Time is column {column.label}{remark}.")
    if given_hz:
        rate_hz, origin = given_hz, "from --rate"
    elif stated_hz and (not unit or abs(stated_hz / measured_hz - 1) < 1e-3):
        rate_hz, origin = stated_hz, "as the file states"
    else:
        rate_hz, origin = measured_hz, "from the timestamps"
    notes.append(_rate_note(rate_hz, origin))
    for other_hz, what in ((unit and measured_hz, "timestamps give"), (stated_hz, "file states")):
        if other_hz and abs(other_hz / rate_hz - 1) > 0.01:
            notes.append(f"The rate that the {what}, {other_hz:.6g} Hz, was overridden.")
    if grid.positions is not None and len(grid.positions) - 1 != _whole_steps(grid):
        notes.append("The rows are unevenly spaced, and were interpolated onto an even grid.")
    return Timing(rate_hz, grid, rows, _start_s(stamps[0], unit, column.is_clock))


def _whole_steps(grid: Grid) -> int:
    """How many steps between rows are exactly one sample, or a gap."""
    assert grid.positions is not None
    return int(np.count_nonzero(np.diff(grid.positions) == 1)) + len(grid.gaps)


def first_stamp_s(column: Column) -> float | None:
    """The column's start in seconds, if it is a date or a time of day."""
    stamp = min(column.values[0], column.values[-1])
    unit = stated_unit(column) or _epoch_unit(column.values)
    return _start_s(stamp, unit, column.is_clock)


def _start_s(stamp: float, unit: str | None, is_clock: bool) -> float | None:
    """A stamp in seconds if it is a date or a time of day, and None if it is elapsed time."""
    if unit == "d":
        stamp -= _SPREADSHEET_EPOCH_DAYS
    seconds = float(stamp * SECONDS_PER_UNIT[unit]) if unit else 0
    return seconds if (is_clock and seconds > 0) or _EPOCH_S[0] < seconds < _EPOCH_S[1] else None


def _rate_note(rate_hz: float, origin: str) -> str:
    return f"The rate is {rate_hz:.6g} Hz, {origin}."


def _epoch_unit(stamps: np.ndarray, period: float = 0) -> str | None:
    """The unit in which the stamps are a date of this century, with rows close together."""
    for unit in ("s", "ms", "us", "ns"):
        tick_s = SECONDS_PER_UNIT[unit]
        is_date = _EPOCH_S[0] < stamps[len(stamps) // 2] * tick_s < _EPOCH_S[1]
        if is_date and period * tick_s < 5:
            return unit
    return None


def _only_plausible_unit(column: Column, period: float, waves: list[Column]) -> str:
    low_hz, high_hz = _PLAUSIBLE_HZ
    rates_hz = {u: 1 / (period * SECONDS_PER_UNIT[u]) for u in ("s", "ms", "us", "ns", "d")}
    units = [unit for unit, rate_hz in rates_hz.items() if low_hz <= rate_hz <= high_hz]
    # The ticks of a device's own timer pass for micro- or nanoseconds at a high rate.
    if any(unit in ("us", "ns") and rates_hz[unit] > _USUAL_MAX_HZ for unit in units):
        scores = {u: max(pulse_score(wave.values, rates_hz[u]) for wave in waves) for u in units}
        units = [u for u in units if scores[u] > max(NO_PULSE, 0.6 * max(scores.values()))]
    if len(units) != 1 or period == 1:  # steps of 1 may only count the rows
        raise InputError(
            f"The times in column {column.label} rise by {period:.3g} a row in an unknown unit; "
            "give --time-unit or --rate."
        )
    return units[0]


def _tidied(rate_hz: float, samples: int) -> float:
    """A whole number, if that moves the last sample by less than half a sample."""
    is_whole = abs(round(rate_hz) / rate_hz - 1) < min(0.5 / samples, 1e-3)
    return float(round(rate_hz)) if is_whole else float(f"{rate_hz:.9g}")
