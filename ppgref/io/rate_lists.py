"""Give a list of heart rates its times."""

from typing import NamedTuple

import numpy as np

from common.errors import InputError
from common.windows import STEP_S, WINDOW_S, window_starts
from ppgref.io import time_columns
from ppgref.io.names import (
    SECONDS_PER_UNIT,
    words,
)
from ppgref.io.recording import Recording
from ppgref.io.source import Column, Source, Start
from ppgref.io.stamps import in_file_order

_SPARE_WINDOWS = 2  # by which a list with a rate for each window may be too long or too short


class RateTimes(NamedTuple):
    time_s: np.ndarray | None  # (rates,), or None for a rate a window
    start: Start  # the time of 0 s
    origin: str  # how the times are known


def times_of(
    source: Source, column: Column, rate_hz: float | None, recording: Recording
) -> RateTimes:
    """The times from a column beside the rates, from a rate, or from how many there are."""
    rows = np.arange(len(column.values))
    duration_s = len(recording.ppg) / recording.rate_hz
    windows = len(window_starts(len(recording.ppg), recording.rate_hz))
    stamps = None if rate_hz else time_columns.stamps_of(column, source)
    rate_hz = rate_hz or time_columns.stated_rate_hz(column, source)

    if _has_our_windows(source):
        return RateTimes(None, source.start, "one for each window")
    if stamps:
        time_s, start = _elapsed_s(stamps, duration_s)
        if start.wall_s is None:
            wall = time_columns.start_of(source, source.columns)
            start = start._replace(wall_s=wall.wall_s, utc_offset_s=wall.utc_offset_s)
        return RateTimes(time_s, start, f"timed by column {stamps.label}")
    if rate_hz:
        return RateTimes(rows / rate_hz, source.start, f"at {rate_hz:.6g} Hz")
    if len(rows) == len(recording.ppg):
        return RateTimes(rows / recording.rate_hz, source.start, "one for each sample")
    if abs(len(rows) - windows) <= _SPARE_WINDOWS:
        return RateTimes(None, source.start, "taken to be one for each window")
    if abs(len(rows) - duration_s) <= WINDOW_S:
        return RateTimes(rows.astype(np.float64), source.start, "taken to be one a second")
    raise InputError(
        f"Its {len(rows):,} heart rates have no times, and are neither one a second nor one "
        f"for each of the {windows:,} windows; give `rate_hz`."
    )


def _has_our_windows(source: Source) -> bool:
    """Whether the rows are windows like those that `predict` writes."""
    starts = [column.values for column in source.columns if words(column.name) == "start s"]
    return bool(starts) and np.array_equal(starts[0], STEP_S * np.arange(len(starts[0])))


def _elapsed_s(stamps: Column, duration_s: float) -> tuple[np.ndarray, Start]:
    """Times from the file's start, and that start. A corrupt stamp does not move it."""
    mended = in_file_order(stamps)
    unit = time_columns.known_unit(stamps) or time_columns.unit_for_duration(stamps, duration_s)
    time_s = mended * SECONDS_PER_UNIT[unit]
    start = time_columns.wall_start(stamps, mended.min(), unit)
    is_from_zero = start.wall_s is None and time_s.min() < duration_s
    origin_s = 0.0 if is_from_zero else float(time_s.min())
    return time_s - origin_s, start._replace(timer=stamps.name or None, timer_s=origin_s)
