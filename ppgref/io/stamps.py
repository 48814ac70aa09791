"""Repair a column of timestamps so that it never runs backwards."""

import numpy as np

from common.errors import InputError
from ppgref.io.source import Column

# Values at which clocks and counters start again from zero.
_WRAPS = np.array([60, 3600, 43_200, 86_400, 6e4, 864e5, 2**16, 2**24, 2**32])
_MAX_OVERLAP_STEPS = 64
_JUDGED_ROWS = 500_000
_ONE_WAY = 5  # steps in a column's direction for each one against it
_STEPS_A_REVERSAL = 500  # with fewer, a column must also make headway
_SORTED_STEP = 0.75  # of the usual step; rows that sort closer than this overlap
_WRAP_STEPS = 10  # a smaller fall is no wrap
_WRAP_SLACK_STEPS = 3
_DAY_S = 86_400
_HHMMSS = (100, 240_000)  # the range of the latest such stamp


def direction(values: np.ndarray) -> int:
    """1 if the values nearly always rise, -1 if they nearly always fall, otherwise 0."""
    values = values[:_JUDGED_ROWS]
    values = values[np.isfinite(values)]
    steps = np.diff(values)
    rises, falls = np.count_nonzero(steps > 0), np.count_nonzero(steps < 0)
    if max(rises, falls) <= _ONE_WAY * min(rises, falls):
        return 0
    sign = 1 if rises > falls else -1
    # A sawtooth also rises most of the time, but it gets nowhere.
    moves = sign * steps[steps != 0]
    is_rarely_reversed = min(rises, falls) <= 1 + len(moves) / _STEPS_A_REVERSAL
    return sign if is_rarely_reversed or moves.mean() > 0.5 * np.median(moves) else 0


def in_order(column: Column, notes: list[str]) -> tuple[np.ndarray, slice | np.ndarray]:
    """Finite timestamps that never fall, (rows,), and the order of the rows that they go with."""
    stamps = column.values
    rows = slice(None)
    if not column.is_clock and _is_hhmmss(stamps):
        notes.append("The times were read as hours, minutes and seconds without colons.")
        stamps = _hhmmss_as_seconds(stamps)
    if np.all(stamps[1:] >= stamps[:-1]) and not _starts_apart(stamps):
        return stamps, rows
    if direction(stamps) < 0:
        notes.append("The rows run from newest to oldest, and were reversed.")
        rows = slice(None, None, -1)
    stamps = stamps[rows].copy()
    known = np.flatnonzero(np.isfinite(stamps))
    steps = np.diff(stamps[known[:_JUDGED_ROWS]])
    step = float(np.median(steps[steps > 0]))
    known = known[~_strays(stamps[known], step)]
    stamps[known] = _unwrapped(stamps[known], step, column.is_clock)
    if len(known) < len(stamps):
        notes.append(f"Rows without a usable time ({len(stamps) - len(known):,}) kept their place.")
        stamps = _filled(stamps, known)
    if np.all(stamps[1:] >= stamps[:-1]):
        return stamps, rows
    order = np.argsort(stamps, kind="stable")
    if np.diff(stamps[order]).min() > _SORTED_STEP * step:
        notes.append("The rows were sorted by time.")
        return stamps[order], np.arange(len(stamps))[rows][order]
    latest = np.maximum.accumulate(stamps)
    setback = latest - stamps
    if setback.max() > min(_MAX_OVERLAP_STEPS * step, np.ptp(stamps) / 10):
        raise InputError(
            f"The time in column {column.label} runs backwards at sample {setback.argmax():,}; "
            "split the file there, or give `time='none'` and `rate_hz`."
        )
    return latest, rows


def in_file_order(column: Column) -> np.ndarray:
    """The stamps that `in_order` gives, each back in its own row."""
    stamps, order = in_order(column, [])
    by_row = np.empty(len(stamps))
    by_row[order] = stamps
    return by_row


def counted_samples(counts: np.ndarray) -> np.ndarray | None:
    """Each row's sample by a counter that may wrap, (rows,), or None if it skips none."""
    steps = np.nan_to_num(np.diff(counts), nan=1)
    steps[steps < 0] += np.nanmax(counts) - np.nanmin(counts) + 1
    if (steps <= 1).all() or steps.sum() > 2 * len(counts):
        return None
    return np.append(0, steps.cumsum())


def _is_hhmmss(stamps: np.ndarray) -> bool:
    """Whether the stamps go from 59 straight to the next hundred, and never lie between."""
    head = stamps[:1_000_000]
    if np.nanmin(head) < 0 or not _HHMMSS[0] <= np.nanmax(head) < _HHMMSS[1]:
        return False
    seconds = head % 100
    if np.any(seconds >= 60):
        return False
    return bool(np.any((seconds[:-1] >= 59) & (seconds[1:] < 1)))


def _hhmmss_as_seconds(stamps: np.ndarray) -> np.ndarray:
    hours, mmss = np.divmod(stamps, 10_000)
    minutes, seconds = np.divmod(mmss, 100)
    return 3600 * hours + 60 * minutes + seconds


def _starts_apart(stamps: np.ndarray) -> bool:
    """Whether the first stamp is far too early, as when a log starts in the middle of a line."""
    rest = np.ptp(stamps[1:])
    return bool(rest > 0 and len(stamps) > 20 and stamps[1] - stamps[0] > 10 * rest)


def _strays(stamps: np.ndarray, step: float) -> np.ndarray:
    """Single stamps far from both neighbours, and zeros that stand in for an epoch time."""
    far = _MAX_OVERLAP_STEPS * step
    strays = (stamps == 0) & (np.median(stamps[:: len(stamps) // 1000 + 1]) > 1e6 * far)
    before, middle, after = stamps[:-2], stamps[1:-1], stamps[2:]
    strays[1:-1] |= (before <= after) & ((middle < before - far) | (middle > after + far))
    strays[0] |= stamps[0] > stamps[1] + far or _starts_apart(stamps)
    strays[-1] |= stamps[-1] < stamps[-2] - far
    return strays


def _unwrapped(stamps: np.ndarray, step: float, is_clock: bool) -> np.ndarray:
    falls = np.flatnonzero(stamps[1:] < stamps[:-1] - _WRAP_STEPS * step)
    added = np.zeros(len(stamps))
    drops = stamps[falls] - stamps[falls + 1]
    for wrap in _WRAPS:
        slack = wrap / 4 if is_clock and wrap == _DAY_S else _WRAP_SLACK_STEPS * step
        added[falls[(drops <= wrap) & (drops >= wrap - slack)] + 1] = wrap
    return stamps + added.cumsum(out=added)


def _filled(stamps: np.ndarray, known: np.ndarray) -> np.ndarray:
    """Stamps for the other rows, on straight lines through the known ones."""
    values = stamps[known]
    count = min(len(known), 1000)
    pace = np.median(np.diff(values[:count]) / np.diff(known[:count]))
    missing = np.ones(len(stamps), bool)
    missing[known] = False
    rows = np.flatnonzero(missing)
    beyond = rows - np.clip(rows, known[0], known[-1])
    stamps[rows] = np.interp(rows, known, values) + pace * beyond
    return stamps
