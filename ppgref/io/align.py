"""Make each row one instant: of the PPG, and of signals that were sampled at other rates."""

import numpy as np

from common.errors import InputError
from ppgref.io.source import Column

_MIN_HOLES = 20
_MAX_RUN_ROWS = 4
_JUDGED_ROWS = 5000
_FULLY_TIMED = 0.9  # of the rows of such a table, more than this have a time
_LEAST_TIMES = 50  # to tell that signals take turns
_TURN_JUMP = 5  # from one signal to the next, in steps within a signal
_MOSTLY_KNOWN = 0.7  # of the rows; a signal with more has holes, and is not a slower one
_GAP_HOLES = 3  # a hole this many times the usual one is a gap
_CHUNK = 1 << 20


def drop_untimed_rows(columns: list[Column], stamps: Column, ppg: Column) -> None:
    """Drop rows with neither a time nor a sample, and a footer below a fully timed table."""
    is_timed = np.isfinite(stamps.values)
    if is_timed.all() or not is_timed.any():
        return
    keep = is_timed | np.isfinite(ppg.values)
    if is_timed[keep].mean() > _FULLY_TIMED:
        footer_rows = is_timed[::-1].argmax()
        keep[len(keep) - footer_rows :] = False
    keep_rows(columns, keep)


def keep_rows(columns: list[Column], keep: np.ndarray) -> None:
    """Keep some rows of the columns that are as long as `keep`."""
    count = np.count_nonzero(keep)
    rows = slice(count) if keep[:count].all() else keep  # a slice copies nothing
    for column in columns:
        if len(column.values) == len(keep):
            column.values = column.values[rows]


def check_one_signal(stamps: Column, ppg: Column) -> None:
    """Refuse a column in which several signals take turns, a row each for every time."""
    new_times = np.flatnonzero(np.diff(stamps.values[:_JUDGED_ROWS]))
    turns = int(np.median(np.diff(new_times))) if len(new_times) > _LEAST_TIMES else 1
    if turns == 1:
        return
    values = ppg.values[:_JUDGED_ROWS]
    step_to_next_turn = np.nanmean(np.abs(values[turns:] - values[:-turns]))
    step_to_next_row = np.nanmean(np.abs(np.diff(values)))
    if step_to_next_turn < step_to_next_row / _TURN_JUMP:
        raise InputError(
            f"Column {ppg.label} holds {turns} signals in turn, a row each; tag each row with a "
            "word such as ppg or acc, or save each signal as a column of its own."
        )


def can_align(column: Column, ppg: Column) -> bool:
    """Whether the file shows when this column's samples were taken."""
    return len(column.values) == len(ppg.values) or column.rate_hz is not None


def on_rows_of(column: Column, ppg: Column, rate_hz: float) -> np.ndarray:
    """The column's values at the rows of the PPG, whose rate in the file is `rate_hz`."""
    ratio = column.rate_hz / rate_hz if column.rate_hz else 1
    if ratio == 1 and len(column.values) == len(ppg.values):
        return column.values
    return resampled(column.values, len(ppg.values), ratio)


def resampled(values: np.ndarray, count: int, step: float, first: float = 0) -> np.ndarray:
    """`count` values from position `first` on, `step` samples apart. NaN beyond either end."""
    # A moving mean against aliasing, since a longer filter would spread missing samples.
    odd_width = int(step) | 1
    if 1 < odd_width < len(values):
        padded = np.pad(values, odd_width // 2, "edge")
        values = np.convolve(padded, np.ones(odd_width) / odd_width, "valid")
    rows = np.arange(len(values), dtype=np.float64)
    result = np.empty(count)
    for start in range(0, count, _CHUNK):
        positions = first + step * np.arange(start, min(start + _CHUNK, count))
        is_inside = (positions > -1) & (positions < len(values))
        result[start : start + _CHUNK] = np.where(
            is_inside, np.interp(positions, rows, values), np.nan
        )
    return result


def fill_interleaved(column: Column, notes: list[str]) -> None:
    """Interpolate a slower signal that a table gives only in every few rows."""
    is_known = np.isfinite(column.values)
    if np.count_nonzero(is_known) > _MOSTLY_KNOWN * len(is_known):
        return
    known = np.flatnonzero(is_known)
    steps = np.diff(known)
    holes = steps[steps > 1]
    if len(holes) < max(_MIN_HOLES, len(known) / _MAX_RUN_ROWS):
        return
    filled = np.interp(np.arange(len(is_known)), known, column.values[known], np.nan, np.nan)
    is_gap = steps > _GAP_HOLES * np.median(holes)
    for index in np.flatnonzero(is_gap):
        filled[known[index] + 1 : known[index + 1]] = np.nan
    column.values = filled
    column.rows_per_sample = float(steps[~is_gap].mean())
    notes.append(f"Column {column.label} has a value only every few rows, and was interpolated.")
