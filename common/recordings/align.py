"""Make each row one instant: of the PPG, and of signals that were sampled at other rates."""

import numpy as np

from common.errors import InputError
from common.recordings.source import Column

_MIN_HOLES = 20
_MAX_RUN_ROWS = 4


def drop_untimed_rows(columns: list[Column], stamps: Column, ppg: Column) -> None:
    """Drop rows with neither a time nor a sample, and a footer below a fully timed table."""
    is_timed = np.isfinite(stamps.values)
    if is_timed.all() or not is_timed.any():
        return
    keep = is_timed | np.isfinite(ppg.values)
    if is_timed[keep].mean() > 0.9:
        keep[len(keep) - is_timed[::-1].argmax() :] = False
    for column in columns:
        if len(column.values) == len(keep):
            column.values = column.values[keep]


def check_one_signal(stamps: Column, ppg: Column) -> None:
    """Refuse a column in which several signals take turns, a row each for every time."""
    heads = np.flatnonzero(np.diff(stamps.values[:5000]))
    turns = int(np.median(np.diff(heads))) if len(heads) > 50 else 1
    values = ppg.values[:5000]
    if turns > 1:
        own, neighbour = (np.nanmean(np.abs(values[n:] - values[:-n])) for n in (turns, 1))
        if own < 0.2 * neighbour:
            raise InputError(
                f"Column {ppg.label} holds {turns} signals in turn, a row each; save each signal "
                "as a column of its own."
            )


def can_align(column: Column, ppg: Column) -> bool:
    """Whether the file shows when this column's samples were taken."""
    return len(column.values) == len(ppg.values) or column.rate_hz is not None


def on_rows_of(column: Column, ppg: Column, rate_hz: float) -> np.ndarray:
    """The column's values at the rows of the PPG, whose rate in the file is `rate_hz`."""
    values, rows = column.values, len(ppg.values)
    ratio = column.rate_hz / rate_hz if column.rate_hz else 1
    if ratio == 1 and len(values) == rows:
        return values
    # A moving mean against aliasing, since a longer filter would spread missing samples.
    if (width := int(ratio) | 1) > 1 and len(values) > width:
        values = np.convolve(np.pad(values, width // 2, "edge"), np.ones(width) / width, "valid")
    positions = np.arange(rows) * ratio
    aligned = np.interp(positions, np.arange(len(values)), values)
    aligned[positions >= len(values)] = np.nan
    return aligned


def fill_interleaved(column: Column, notes: list[str]) -> None:
    """Interpolate a slower signal that a table gives only in every few rows."""
    is_known = np.isfinite(column.values)
    if is_known.mean() > 0.7:
        return
    known = np.flatnonzero(is_known)
    steps = np.diff(known)
    holes = steps[steps > 1]
    if len(holes) < max(_MIN_HOLES, len(known) / _MAX_RUN_ROWS):
        return
    filled = np.interp(np.arange(len(is_known)), known, column.values[known], np.nan, np.nan)
    for index in np.flatnonzero(steps > 3 * np.median(holes)):
        filled[known[index] + 1 : known[index + 1]] = np.nan
    column.values = filled
    notes.append(f"Column {column.label} has a value only every few rows, and was interpolated.")
