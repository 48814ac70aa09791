"""Tell which columns hold times or counters, in which unit, and from when."""

import numpy as np

from ppgref.io.content import (
    count_levels,
)
from ppgref.io.names import (
    SECONDS_PER_UNIT,
    Role,
    names_counter,
    names_time,
    role_of,
    time_unit_in,
)
from ppgref.io.source import Column
from ppgref.io.stamps import direction

USUAL_UNITS = ("s", "ms", "us", "ns")
_EPOCH_S = (1e9, 4.2e9)  # the years 2001 to 2103
_SPREADSHEET_EPOCH_DAYS = 25_569
_DAY_S = 86_400
_JUDGED_ROWS = 20_000
_COUNTED_SHARE = 0.85  # of a counter's steps, at least, are 1
_COUNTED_ROWS = 5000
_LONGEST_PERIOD_S = 5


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


def stamps_of(column: Column, columns: list[Column]) -> Column | None:
    """The times of a column's rows, if any of the others tells more than the row numbers."""
    beside = [c for c in columns if c is not column and len(c.values) == len(column.values)]
    stamps = best_time(beside)
    return stamps if stamps and is_informative(stamps) else None


def fault_of_times(columns: list[Column], ppg: Column) -> str | None:
    """What is wrong with a column that is named as a time, and is no use as one."""
    for column in columns:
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


def first_stamp_s(column: Column) -> float | None:
    """The column's start in seconds, if it is a date or a time of day."""
    stamp = min(column.values[0], column.values[-1])
    return as_wall_clock_s(stamp, known_unit(column), column.is_clock)


def wall_clock_start_s(columns: list[Column]) -> float | None:
    """The start of the first of these columns that holds dates or times of day."""
    starts_s = (first_stamp_s(column) for column in columns if is_time(column))
    return next(filter(None, starts_s), None)


def spreadsheet_date_s(days: float) -> float | None:
    """A date that is counted in days, as spreadsheets count them, as a Unix time."""
    return as_wall_clock_s(days, "d", is_clock=False)


def seconds_after(start_s: float, other_start_s: float) -> float:
    """How much later one start is than another. If either lacks a date, within half a day."""
    difference_s = start_s - other_start_s
    if min(start_s, other_start_s) > 2 * _DAY_S:
        return difference_s
    return (difference_s + _DAY_S / 2) % _DAY_S - _DAY_S / 2


def as_wall_clock_s(stamp: float, unit: str | None, is_clock: bool) -> float | None:
    """A stamp in seconds if it is a date or a time of day, and None if it is elapsed time."""
    if unit == "d":
        stamp -= _SPREADSHEET_EPOCH_DAYS
    seconds = float(stamp * SECONDS_PER_UNIT[unit]) if unit else 0
    is_date = _EPOCH_S[0] < seconds < _EPOCH_S[1]
    return seconds if is_date or (is_clock and seconds > 0) else None


def epoch_unit(stamps: np.ndarray, period: float = 0) -> str | None:
    """The unit in which the stamps are a date of this century, with rows close together."""
    for unit in USUAL_UNITS:
        tick_s = SECONDS_PER_UNIT[unit]
        is_date = _EPOCH_S[0] < stamps[len(stamps) // 2] * tick_s < _EPOCH_S[1]
        if is_date and period * tick_s < _LONGEST_PERIOD_S:
            return unit
    return None
