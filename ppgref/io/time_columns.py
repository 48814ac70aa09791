"""Tell which columns hold times or counters, in which unit, and from when."""

from collections.abc import Iterable

import numpy as np

from ppgref.io.content import count_levels, finite_sample
from ppgref.io.names import (
    SECONDS_PER_UNIT,
    Role,
    names_counter,
    names_rate,
    names_time,
    role_of,
    time_unit_in,
)
from ppgref.io.source import Column, Source, Start
from ppgref.io.stamps import direction

USUAL_UNITS = ("s", "ms", "us", "ns")
_EPOCH_S = (1e9, 4.2e9)  # the years 2001 to 2103
SPREADSHEET_EPOCH_DAYS = 25_569
DAY_S = 86_400
_JUDGED_ROWS = 20_000
_COUNTED_SHARE = 0.85  # of a counter's steps, at least, are 1
_COUNTED_ROWS = 5000
_LONGEST_PERIOD_S = 5
_CLOCKS_AGREE_S = 2.0  # a phone stamps what a sensor sends within this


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
    steps = np.diff(column.values[:_COUNTED_ROWS])
    return len(steps) > 1 and bool(np.mean(steps == 1) > _COUNTED_SHARE)


def is_informative(stamps: Column) -> bool:
    """Whether times tell more than the row numbers do."""
    return bool(known_unit(stamps)) or not is_counter(stamps)


def known_unit(stamps: Column) -> str | None:
    """The unit that a column states, or in which its values are dates."""
    return stated_unit(stamps) or epoch_unit(stamps.values)


def unit_for_duration(stamps: Column, duration_s: float) -> str:
    """The unit in which the times last about as long as something else is known to."""
    span = np.nanmax(stamps.values) - np.nanmin(stamps.values)
    return min(
        USUAL_UNITS, key=lambda unit: abs(np.log(span * SECONDS_PER_UNIT[unit] / duration_s))
    )


def best_time(columns: list[Column]) -> Column | None:
    """Of the columns that hold times, the finest and steadiest one whose unit is known."""

    def merit(column: Column) -> tuple[bool, float, bool, float]:
        steps = np.abs(np.diff(column.values[:_JUDGED_ROWS]))
        steps = steps[np.isfinite(steps)]
        if not steps.any():
            return False, 0, False, 0
        unevenness = np.mean(np.abs(steps - np.median(steps))) / steps.mean()
        fineness = round(float(np.mean(steps > 0)), 1)
        return is_informative(column), fineness, bool(known_unit(column)), -round(unevenness, 3)

    return max(filter(is_time, columns), key=merit, default=None)


def counter_among(columns: list[Column]) -> Column | None:
    """The first column that numbers the samples."""
    may_count = (column for column in columns if not column.name or names_counter(column.name))
    return next(filter(is_counter, may_count), None)


def stamps_of(column: Column, source: Source) -> Column | None:
    """The times of a column's rows, if any of the others tells more than the row numbers."""
    stamps = best_time(source.beside(column))
    return stamps if stamps and is_informative(stamps) else None


def stated_rate_hz(column: Column, source: Source) -> float | None:
    """The column's own rate, the file's, or one that another column repeats on every row."""
    if column.rate_hz or source.rate_hz is not None:
        return column.rate_hz or source.rate_hz
    for other in source.columns:
        if names_rate(other.name):
            rates_hz = np.unique(finite_sample(other.values))
            if len(rates_hz) == 1:
                return float(rates_hz[0])
    return None


def fault_of_times(source: Source, ppg: Column) -> str | None:
    """What is wrong with a column that is named as a time, and is no use as one."""
    for column in source.columns:
        if column is ppg or not (column.is_clock or names_time(column.name)):
            continue
        if not column.has_numbers:
            return f"The times in column {column.label} are in no known form"
        if len(column.values) != len(ppg.values):
            return f"Column {column.label} is not as long as the PPG"
        if count_levels(column.values) == 1:
            return f"The time in column {column.label} never changes"
        return f"The times in column {column.label} are out of order"
    return None


def stated_unit(column: Column) -> str | None:
    return "s" if column.is_clock else time_unit_in(column.unit) or time_unit_in(column.name)


def wall_start(column: Column, stamp: float, unit: str | None) -> Start:
    """One of a column's stamps as a start, which is empty if the column counts elapsed time."""
    if unit == "d":
        stamp -= SPREADSHEET_EPOCH_DAYS
    seconds = float(stamp * SECONDS_PER_UNIT[unit]) if unit else 0
    if column.is_clock:
        return Start(seconds, column.utc_offset_s) if seconds > 0 else Start()
    if not _EPOCH_S[0] < seconds < _EPOCH_S[1]:
        return Start()
    return Start(seconds, utc_offset_s=None if unit == "d" else 0.0)


def start_of(source: Source, columns: Iterable[Column]) -> Start:
    """The start by the first of the columns that holds dates or times of day, or as stated."""
    for column in filter(is_time, columns):
        start = wall_start(column, min(column.values[0], column.values[-1]), known_unit(column))
        if start.wall_s:
            return start
    return source.start


def lag_s(start: Start, ppg_start: Start) -> float | None:
    """How long after the PPG another file starts, if their clocks tell.

    A timer that both files share is finer than a wall clock, unless each file has restarted it.
    """
    by_timer_s = None
    if start.timer is not None and start.timer == ppg_start.timer:
        by_timer_s = start.timer_s - ppg_start.timer_s
    if start.wall_s is None or ppg_start.wall_s is None:
        return by_timer_s
    by_wall_s = _seconds_after(start.wall_s, ppg_start.wall_s)
    if by_timer_s is not None and abs(by_timer_s - by_wall_s) < _CLOCKS_AGREE_S:
        return by_timer_s
    return by_wall_s


def _seconds_after(start_s: float, other_start_s: float) -> float:
    """How much later one start is than another. If either lacks a date, within half a day."""
    difference_s = start_s - other_start_s
    if min(start_s, other_start_s) > 2 * DAY_S:
        return difference_s
    return (difference_s + DAY_S / 2) % DAY_S - DAY_S / 2


def epoch_unit(stamps: np.ndarray, period: float = 0) -> str | None:
    """The unit in which the stamps are a date of this century, with rows close together."""
    for unit in USUAL_UNITS:
        tick_s = SECONDS_PER_UNIT[unit]
        is_date = _EPOCH_S[0] < stamps[len(stamps) // 2] * tick_s < _EPOCH_S[1]
        if is_date and period * tick_s < _LONGEST_PERIOD_S:
            return unit
    return None
