"""Mend the small faults of a signal, and leave real gaps open."""

from dataclasses import replace

import numpy as np

from ppgref.io import content
from ppgref.io.source import Column

_MENDED_SAMPLES = 2
_MENDED_S = 0.04  # at a high rate more samples may be missing, since a pulse hardly moves in this

_MOSTLY_KNOWN = 0.7  # of the rows; a signal with more has holes, and is not a slower one
_MIN_HOLES = 20
_MAX_RUN_ROWS = 4
_GAP_HOLES = 3  # a hole this many times the usual one is a gap

_JUDGED_ROWS = 200_000
_LEAST_MARKERS = 3
_NEIGHBOURS = 2  # on either side, from which a marker stands out
_SPIKE = 0.25  # by this much of the signal's range
_MARGIN = 0.2  # and it lies this much of the range outside it
_LEAST_LEVELS = 20  # a signal with fewer has no range that a marker could lie outside


def longest_hole(rate_hz: float) -> int:
    """How many samples in a row may be missing before they count as a gap."""
    return max(_MENDED_SAMPLES, int(_MENDED_S * rate_hz))


def mended(values: np.ndarray, rate_hz: float) -> np.ndarray:
    """(samples,) with a line across each small hole. What is not finite counts as missing."""
    is_missing = ~np.isfinite(values)
    if not is_missing.any():
        return values
    values = np.where(is_missing, np.nan, values)
    if is_missing.all():
        return values
    edges = np.flatnonzero(np.diff(is_missing, prepend=False, append=False))
    starts, ends = edges[::2], edges[1::2]
    is_small = ends - starts <= longest_hole(rate_hz)
    starts, ends = starts[is_small], ends[is_small]
    # A hole at either end of the signal has one neighbour, whose value it takes.
    before = values[np.where(starts > 0, starts - 1, ends)]
    after = values[np.where(ends < len(values), ends, starts - 1)]
    lengths = ends - starts
    for offset in range(lengths.max(initial=0)):
        line = before + (after - before) * (offset + 1) / (lengths + 1)
        is_inside = offset < lengths
        values[starts[is_inside] + offset] = line[is_inside]
    return values


def interleaved_filled(column: Column, notes: list[str]) -> Column:
    """Interpolate a slower signal that a table gives only in every few rows."""
    is_known = np.isfinite(column.values)
    if np.count_nonzero(is_known) > _MOSTLY_KNOWN * len(is_known):
        return column
    known = np.flatnonzero(is_known)
    steps = np.diff(known)
    holes = steps[steps > 1]
    if len(holes) < max(_MIN_HOLES, len(known) / _MAX_RUN_ROWS):
        return column
    filled = np.interp(np.arange(len(is_known)), known, column.values[known], np.nan, np.nan)
    is_gap = steps > _GAP_HOLES * np.median(holes)
    for index in np.flatnonzero(is_gap):
        filled[known[index] + 1 : known[index + 1]] = np.nan
    notes.append(f"Column {column.label} has a value only every few rows, and was interpolated.")
    return replace(column, values=filled, rows_per_sample=float(steps[~is_gap].mean()))


def marker_values(values: np.ndarray) -> list[float]:
    """Exact values that stand alone, again and again, far outside the range of the signal."""
    head = content.first_finite(values, _JUDGED_ROWS)
    if len(head) < _LEAST_LEVELS:
        return []
    neighbourhoods = np.lib.stride_tricks.sliding_window_view(head, 2 * _NEIGHBOURS + 1)
    local_median = np.median(neighbourhoods, axis=1)
    middles = head[_NEIGHBOURS:-_NEIGHBOURS]
    is_spike = np.abs(middles - local_median) > _SPIKE * np.ptp(local_median)
    levels, counts = np.unique(middles[is_spike], return_counts=True)
    is_repeated = counts >= _LEAST_MARKERS

    others = head[~np.isin(head, levels[is_repeated])]
    if not is_repeated.any() or content.count_levels(others) < _LEAST_LEVELS:
        return []
    margin = _MARGIN * np.ptp(others)
    is_outside = (levels < others.min() - margin) | (levels > others.max() + margin)
    return levels[is_repeated & is_outside].tolist()


def without_markers(
    values: np.ndarray, markers: list[float], inserted: tuple[float, ...]
) -> np.ndarray:
    """A marker stands in place of a sample, unless it is known to be `inserted` between two."""
    is_marker = np.isin(values, markers)
    if set(markers) <= set(inserted):
        return values[~is_marker]
    return np.where(is_marker, np.nan, values)
