"""Read a file of beat intervals or beat times."""

from os import PathLike
from pathlib import Path

import numpy as np

from common.errors import InputError
from ppgref.io.content import count_levels, in_bpm_range
from ppgref.io.errors import BeatListError
from ppgref.io.formats.table import load
from ppgref.io.names import (
    SECONDS_PER_UNIT,
    Role,
    names_counter,
    names_time,
    role_of,
    time_unit_in,
)
from ppgref.io.source import Column, Key, Request, Source, Start, listing, plain, quoted_name
from ppgref.io.stamps import direction, in_file_order
from ppgref.io.time_columns import USUAL_UNITS, is_counter, stated_unit, wall_start

_USUAL_INTERVAL_S = (0.27, 2.5)
_DROPOUT_S = 2.0
_CATCH_UP_BEATS = 5  # within which stamps that were only late are on time again
_SAME_TIME_S = 0.005
_FEW_BEATS = 20
_MOST_BEATS = 2_000_000  # two weeks' worth
_LEAST_ROUGHNESS = 0.1  # the SD of the changes between intervals, over their own
_MOST_PERSISTENCE = 0.7  # the correlation of each such change with the next
_LEAST_PULSE_ROWS = 16
_LEAST_REPEAT = 0.6  # of their autocorrelation
_JUDGED_ROWS = 2000
_RATES_AGREE = 0.04  # the relative difference between beats' intervals and the rates beside them
_PACKET_ROWS = 4  # several intervals may arrive with one stamp
_INTERVALS_A_ROW = (0.5, 10)
_QUARTILES = (0.25, 0.5, 0.75)
_EPOCH_S = 1e8
_ELAPSED_CLOCK_S = 60  # a clock that starts below this shows elapsed time


@np.errstate(all="ignore")  # cells may be infinite
def read_beats(
    path: str | PathLike[str], *, column: Key | None = None, unit: str | None = None
) -> np.ndarray:
    """Beat times in seconds from the start of the recording, (beats,).

    Values that rise are times, and others are intervals. Elapsed times are kept as they are.
    Intervals without them, and dates or times of day, put the first beat at 0.

    Args:
        path: A file of beat intervals or beat times, in any format that a recording may have.
        column: Their column's name or index from 0, where the file leaves it open.
        unit: "s" or "ms". By default it is the one that gives a heart's pace.

    Example:
        >>> ppgref.read_beats("ibi.csv")[:3]  # doctest: +SKIP
        array([0.   , 0.812, 1.607])
    """
    beats_s, _start = read_beat_list(Path(path), column, unit)
    return beats_s


def read_beat_list(path: Path, column: Key | None, unit: str | None) -> tuple[np.ndarray, Start]:
    """The same beats, and the time of their 0 s."""
    if unit is not None and not time_unit_in(unit):
        raise InputError(f"'{plain(unit)}' is no unit of time; give `unit` s or ms.")
    source = load(path, Request())
    chosen = _choose(source) if column is None else source.find_one(column, "column")
    beats_s, start = beats_in(source, chosen, unit)
    if column is None and holds_times(chosen):
        _check_against_rates(source, beats_s)
    return beats_s, start


def beats_in(source: Source, column: Column, unit: str | None) -> tuple[np.ndarray, Start]:
    """A column's beats as `read_beats` gives them, and the time of their 0 s."""
    if np.count_nonzero(np.isfinite(column.values)) < 2:
        raise InputError(
            f"Column {column.label} holds fewer than two beats; name another with `column`."
        )
    if holds_times(column):
        return _beat_times_s(column, unit, source.start)
    intervals_s = column.values * _unit_s(column, column.values, unit)
    stamps_s, start = _row_times(source, column, intervals_s)
    return _from_intervals(column, intervals_s, stamps_s), start


def refuse_beat_list(source: Source, file: Path, rate_hz: float | None) -> None:
    """Raise `BeatListError` if a file holds intervals and no wave."""
    values = [c for c in source.columns if c.has_numbers and not direction(c.values)]
    named = [column for column in values if role_of(column) is Role.INTERVAL]
    others = [c for c in values if role_of(c) is Role.UNKNOWN and count_levels(c.values) > 2]
    is_timed = rate_hz or source.rate_hz or any(column.rate_hz for column in values)
    is_bare = len(source.columns) == 1 and len(others) == 1 and not is_timed
    if (named and not others) or (is_bare and _look_like_intervals(others[0].values)):
        raise BeatListError(
            f"{quoted_name(file)} holds beat intervals and no PPG; give it to ppgref beats or as "
            "a reference, or give `rate_hz` and `columns` if it is a waveform."
        )


def _look_like_intervals(values: np.ndarray) -> bool:
    """They have a heart's pace, and change from row to row as no wave does."""
    intervals = values[np.isfinite(values)]
    usual = np.median(intervals)
    low_s, high_s = _USUAL_INTERVAL_S
    is_paced = any(low_s <= usual * unit_s <= high_s for unit_s in (1, 1e-3))
    if not is_paced or intervals.min() <= 0 or not 3 < len(intervals) <= _MOST_BEATS:
        return False
    changes = np.diff(intervals)
    is_rough = changes.std() > _LEAST_ROUGHNESS * intervals.std()
    keeps_its_slope = changes[1:] @ changes[:-1] > _MOST_PERSISTENCE * (changes @ changes)
    return bool(is_rough and not keeps_its_slope and not _repeats_slowly(intervals))


def _repeats_slowly(values: np.ndarray) -> bool:
    """Whether they repeat as a noisy pulse does, over more rows than a breath has beats."""
    swings = values[:_JUDGED_ROWS] - values[:_JUDGED_ROWS].mean()
    likeness = np.correlate(swings, swings, "full")[len(swings) - 1 :] / (swings @ swings)
    unlike = np.flatnonzero(likeness < 0)
    if not len(unlike) or unlike[0] < _LEAST_PULSE_ROWS / 4:
        return False
    return bool(likeness[unlike[0] :].max() > _LEAST_REPEAT)


def holds_times(column: Column) -> bool:
    values = column.values[np.isfinite(column.values)]
    if direction(values) <= 0:
        return False
    if column.is_clock or names_time(column.name):
        return True
    # A few intervals may rise by chance, but not by as much as their own size.
    return len(values) > _FEW_BEATS or bool(values[-1] >= 2 * values[0])


def _choose(source: Source) -> Column:
    filled = [column for column in source.columns if column.has_numbers]
    usable = [column for column in filled if not is_counter(column)] or filled
    intervals = [column for column in usable if role_of(column) is Role.INTERVAL]
    times = [column for column in usable if holds_times(column)]
    nameless = [c for c in usable if not c.name and c not in times and count_levels(c.values) > 2]
    times_with_unit = [column for column in times if stated_unit(column)]
    for found in (intervals, nameless, times_with_unit, times, usable):
        if len(found) == 1:
            return found[0]
        if found:
            raise InputError(
                f"The beats could be column {listing(found, 'or')}; name one with `column`."
            )
    raise InputError("The file holds no numbers; give a file of beat intervals or beat times.")


def refuse_empty_log(source: Source) -> None:
    """The times of a log whose values are all missing are no beats."""
    for column in source.columns:
        if role_of(column) is Role.HEART_RATE and not column.has_numbers:
            raise InputError(
                f"Column {column.label} holds no heart rates; export the log again, or name the "
                "beats with `column`."
            )


def _check_against_rates(source: Source, beats_s: np.ndarray) -> None:
    """Refuse the times of a heart-rate log, which come about once a second like beats."""
    refuse_empty_log(source)
    for column in source.columns:
        if role_of(column) is not Role.HEART_RATE or not in_bpm_range(column.values):
            continue
        found_s = np.quantile(np.diff(beats_s), _QUARTILES)
        expected_s = np.quantile(60 / column.values[column.values > 0], _QUARTILES)
        if not np.allclose(found_s, expected_s, rtol=_RATES_AGREE):
            raise InputError(
                f"Column {column.label} holds heart rates, and its rows are not single beats; "
                "export the beat intervals, or name the beats with `column`."
            )


def _unit_s(column: Column, intervals: np.ndarray, unit: str | None) -> float:
    """Seconds a unit: the given one, the stated one, or the one that gives a heart's pace."""
    intervals = intervals[intervals > 0]
    usual = float(np.median(intervals)) if len(intervals) else 0
    unit = time_unit_in(unit) if unit else stated_unit(column)
    units = [unit] if unit else list(USUAL_UNITS)
    if not unit and names_counter(column.name):  # sample numbers can pass for milliseconds
        units = []
    for name in units:
        if _USUAL_INTERVAL_S[0] <= usual * SECONDS_PER_UNIT[name] <= _USUAL_INTERVAL_S[1]:
            return SECONDS_PER_UNIT[name]
    raise InputError(
        f"Column {column.label} does not hold beats in {unit or 's or ms'}, as they would be "
        f"{usual:.4g} apart; convert bpm values or sample numbers to seconds, or give "
        "`column` or `unit`."
    )


def _beat_times_s(column: Column, unit: str | None, stated: Start) -> tuple[np.ndarray, Start]:
    values = column.values[np.isfinite(column.values)]
    if np.any(np.diff(values) < 0) or values[0] < 0:
        raise InputError(
            f"The beat times in column {column.label} are negative or run backwards; sort them, "
            "or name another column with `column`."
        )
    unit_s = _unit_s(column, np.diff(values), unit)
    steps_s = np.diff(values) * unit_s
    if not unit and len(steps_s) > _FEW_BEATS and np.allclose(steps_s, round(steps_s[0])):
        raise InputError(
            f"Column {column.label} steps by exactly {steps_s[0]:g} s, as a log's clock does; give "
            "a file with its heart rates or beats, or `unit` if these are beats."
        )
    return _from_start(column, np.unique(values), unit_s, stated)


def _from_start(
    column: Column, stamps: np.ndarray, unit_s: float, stated: Start
) -> tuple[np.ndarray, Start]:
    """Elapsed times as they are, and dates or times of day from the first one."""
    if stamps[0] * unit_s > (_ELAPSED_CLOCK_S if column.is_clock else _EPOCH_S):
        return (stamps - stamps[0]) * unit_s, wall_start(column, stamps[0] * unit_s, "s")
    return stamps * unit_s, stated if stated.timer else stated._replace(timer=column.name or None)


def _row_times(
    source: Source, intervals: Column, intervals_s: np.ndarray
) -> tuple[np.ndarray | None, Start]:
    """The times in the column that advances as fast as the intervals add up, and their start."""
    for column in source.beside(intervals):
        if is_counter(column) or direction(column.values) <= 0:
            continue
        stamps = _never_falling(column)
        rows = min(_PACKET_ROWS, len(stamps) - 1)
        pace = np.median(stamps[rows:] - stamps[:-rows]) / rows
        for unit in USUAL_UNITS:
            unit_s = SECONDS_PER_UNIT[unit]
            intervals_a_row = pace * unit_s / np.nanmedian(intervals_s)
            if _INTERVALS_A_ROW[0] < intervals_a_row < _INTERVALS_A_ROW[1]:
                return _from_start(column, stamps, unit_s, source.start)
    return None, source.start


def _never_falling(column: Column) -> np.ndarray:
    """Each row's stamp, less strays. The rows keep their order, which is that of the beats."""
    return np.maximum.accumulate(in_file_order(column))


def _from_intervals(
    column: Column, intervals_s: np.ndarray, stamps_s: np.ndarray | None
) -> np.ndarray:
    from scipy.ndimage import minimum_filter1d  # slow to import

    is_valid = np.isfinite(intervals_s) & (intervals_s > 0)
    if stamps_s is None:
        if not is_valid.all():
            raise InputError(
                f"Interval {is_valid.argmin() + 1} in column {column.label} is missing or not "
                "positive, so later beats cannot be timed; mend it, or give beat times."
            )
        return np.append(0, intervals_s.cumsum())
    steps_s = np.diff(stamps_s)
    for neighbours_s in (intervals_s[1:], intervals_s[:-1]):
        are_the_beats = np.mean(np.abs(steps_s - neighbours_s) < _SAME_TIME_S) > 0.5
        # A step that is shorter than its interval shows a clock that was set back.
        if are_the_beats and not np.any(steps_s < neighbours_s / 2):
            return np.unique(stamps_s)
    # The stamps tell only when the intervals arrived, but they show where some were lost.
    stamps_s, intervals_s = stamps_s[is_valid], intervals_s[is_valid]
    delay_s = stamps_s - intervals_s.cumsum()
    lasting_s = minimum_filter1d(delay_s, _CATCH_UP_BEATS, origin=-(_CATCH_UP_BEATS // 2))
    lost_s = np.diff(lasting_s)
    follows_invalid = np.diff(np.flatnonzero(is_valid)) > 1
    lost_s = np.where((lost_s > _DROPOUT_S) | follows_invalid, np.maximum(lost_s, 0), 0)
    return stamps_s[0] + np.append(0, np.cumsum(intervals_s[1:] + lost_s))
